/* Actions that take figures and numbers out of the window. Those with a parameter take a slot's
 * name, or "" for all that is on show. */
#include "app/window/window-private.h"

#include "app/common/dialogs.h"
#include "app/common/toast.h"
#include "app/export/export-dialog.h"
#include "base/i18n.h"
#include "boards/figure-keys.h"

static unsigned slots_named(TlWindow *self, GVariant *name) {
    unsigned slots = 0;
    const TlBoard *board = tl_board_find(g_variant_get_string(name, NULL), &slots, NULL);
    return board == tl_board_view_scene(self->board)->board ? slots
                                                            : tl_board_view_slots(self->board);
}

/* The first of the named plots that has a table of its own, else just the first. */
static const TlPlot *plot_named(TlWindow *self, GVariant *name) {
    const TlScene *scene = tl_board_view_scene(self->board);
    const unsigned slots = slots_named(self, name);
    const TlPlot *found = NULL;
    for (size_t i = 0; i < TL_MAX_PANELS; i++)
        if ((slots >> i & 1) && scene->plots[i] &&
            (!found || (!found->table && scene->plots[i]->table)))
            found = scene->plots[i];
    return found;
}

static void open_dialog(TlWindow *self, unsigned slots, bool is_animation) {
    const TlExportSetup setup = {self->session, self->board,         self->exporter,
                                 slots,         self->document.name, is_animation};
    gtk_window_present(GTK_WINDOW(tl_export_dialog_new(&setup)));
}

static void export_figure(TL_ACTION_PARAMETERS) {
    open_dialog(window, slots_named(window, parameter), false);
}

static void export_animation(TL_ACTION_PARAMETERS) {
    open_dialog(window, tl_board_view_slots(TL_WINDOW(window)->board), true);
}

static void copy_figure(TL_ACTION_PARAMETERS) {
    TlWindow *self = window;
    TlExport request = {.slots = slots_named(self, parameter),
                        .choices = tl_export_choices_load(false)};
    tl_export_choices_apply_preset(&request.choices, __builtin_popcount(request.slots));
    g_autoptr(TlScene) scene = tl_scene_copy(tl_board_view_scene(self->board));
    TlView *view = scene->experiment->view;
    tl_figure_set_switch(view, "headings", tl_export_choices_headings(&request.choices, view));
    request.scene = scene;
    tl_exporter_write_figure(self->exporter, &request, NULL);
}

static void write_data(GtkWindow *window, const char *path) {
    TlWindow *self = TL_WINDOW(window);
    if (!path || !tl_board_view_scene(self->board))
        return;
    tl_exporter_write_data(self->exporter, tl_board_view_scene(self->board),
                           tl_board_view_slots(self->board), path);
}

static void export_data(TL_ACTION_PARAMETERS) {
    TlWindow *self = window;
    g_autofree char *name = g_strdup_printf("%s-%s.csv", self->document.name,
                                            tl_board_view_scene(self->board)->board->name);
    const TlFileKind kind = {_("CSV Tables"), (const char *[]){"csv", NULL}};
    tl_choose_file_to_save(window, _("Export Data"), name, &kind, write_data);
}

static void copy_csv(TL_ACTION_PARAMETERS) {
    const TlPlot *plot = plot_named(window, parameter);
    if (!plot)
        return;
    g_autofree char *csv = tl_plot_to_csv(plot);
    gdk_clipboard_set_text(gtk_widget_get_clipboard(window), csv);
    tl_toast(window, _("Copied the numbers as CSV."));
}

static void copy_latex(TL_ACTION_PARAMETERS) {
    const TlPlot *plot = plot_named(window, parameter);
    if (!plot || !plot->table)
        return;
    g_autofree char *latex = tl_plot_to_latex(plot);
    gdk_clipboard_set_text(gtk_widget_get_clipboard(window), latex);
    tl_toast(window, _("Copied the table as LaTeX."));
}

static void cancel_export(TL_ACTION_PARAMETERS) {
    tl_exporter_cancel(TL_WINDOW(window)->exporter);
}

static const GActionEntry scene_actions[] = {
    {.name = "export", .parameter_type = "s", .activate = export_figure},
    {.name = "export-animation", .activate = export_animation},
    {.name = "export-data", .activate = export_data},
    {.name = "copy-figure", .parameter_type = "s", .activate = copy_figure},
    {.name = "copy-csv", .parameter_type = "s", .activate = copy_csv},
    {.name = "copy-latex", .parameter_type = "s", .activate = copy_latex},
};

static void follow_scene(TlWindow *self) {
    const TlScene *scene = tl_board_view_scene(self->board);
    for (size_t i = 0; i < G_N_ELEMENTS(scene_actions); i++)
        tl_window_enable(self, scene_actions[i].name, scene != NULL);
    bool has_table = false;
    for (size_t i = 0; scene && i < TL_MAX_PANELS; i++)
        has_table |=
            scene->plots[i] && scene->plots[i]->table && scene->plots[i]->sheet.column_count > 0;
    gtk_widget_set_visible(self->table_button, has_table);
}

void tl_window_add_export_actions(TlWindow *self) {
    static const GActionEntry cancel = {.name = "cancel-export", .activate = cancel_export};
    g_action_map_add_action_entries(G_ACTION_MAP(self), &cancel, 1, self);
    g_action_map_add_action_entries(G_ACTION_MAP(self), scene_actions, G_N_ELEMENTS(scene_actions),
                                    self);
    g_signal_connect_object(self->board, "scene-changed", G_CALLBACK(follow_scene), self,
                            G_CONNECT_SWAPPED);
}
