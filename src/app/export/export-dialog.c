#include "app/export/export-dialog.h"

#include "app/common/dialogs.h"
#include "app/export/preview.h"
#include "base/i18n.h"
#include "base/number.h"

#include <math.h>

struct _TlExportDialog {
    AdwWindow parent_instance;
    GtkPicture *preview;
    GtkSpinner *spinner;
    GtkLabel *note;
    GtkBox *plots;
    GtkDropDown *format, *preset, *unit;
    GtkEditable *width, *height, *dpi, *font_size;
    GtkCheckButton *transparent, *caption, *english;
    GtkWidget *export, *copy;

    GtkCheckButton *checks[TL_MAX_PANELS];
    TlScene *scene;
    TlExporter *exporter;
    TlWorker *previewer;
    TlExportChoices choices;
    char *name;
    bool is_showing;
};

G_DEFINE_FINAL_TYPE(TlExportDialog, tl_export_dialog, ADW_TYPE_WINDOW)

static unsigned selected_slots(const TlExportDialog *self) {
    unsigned slots = 0;
    for (size_t i = 0; i < self->scene->board->slot_count; i++)
        if (gtk_check_button_get_active(self->checks[i]) && self->scene->plots[i])
            slots |= 1U << i;
    return slots;
}

static bool read_number(GtkEditable *field, double *value) {
    double typed = 0;
    const bool is_good = tl_number_parse_typed(gtk_editable_get_text(field), &typed) && typed > 0;
    (is_good ? gtk_widget_remove_css_class : gtk_widget_add_css_class)(GTK_WIDGET(field), "error");
    if (is_good)
        *value = typed;
    return is_good;
}

static bool read_numbers(TlExportDialog *self) {
    bool are_good = read_number(self->width, &self->choices.width);
    are_good &= read_number(self->height, &self->choices.height);
    are_good &= read_number(self->dpi, &self->choices.dpi);
    are_good &= read_number(self->font_size, &self->choices.font_size);
    return are_good;
}

/* Why the figure cannot be exported, or NULL. */
static char *find_obstacle(TlExportDialog *self) {
    if (!read_numbers(self))
        return g_strdup(_("Sizes must be numbers above 0."));
    if (selected_slots(self) == 0)
        return g_strdup(_("Select at least one plot."));
    const TlPaper paper = tl_export_choices_paper(&self->choices);
    g_autoptr(GError) error = NULL;
    return tl_paper_check(&paper, self->choices.format, &error) ? NULL : g_strdup(error->message);
}

static char *describe_size(const TlExportDialog *self) {
    if (!self->scene->is_complete)
        return g_strdup(
            _("The computation has not finished. The figure shows what there is so far."));
    TlExportChoices metric = self->choices, pixels = self->choices;
    tl_export_choices_convert(&metric, TL_UNIT_MILLIMETRES);
    tl_export_choices_convert(&pixels, TL_UNIT_PIXELS);
    GString *size = g_string_new(NULL);
    g_string_printf(size, _("%s × %s mm"), tl_number_shown(metric.width, 4).text,
                    tl_number_shown(metric.height, 4).text);
    if (self->choices.format == TL_FORMAT_PNG) {
        g_string_append(size, " · ");
        g_string_append_printf(size, _("%s × %s pixels"), tl_number_shown(pixels.width, 6).text,
                               tl_number_shown(pixels.height, 6).text);
    }
    if (self->choices.format != TL_FORMAT_PDF)
        g_string_append_printf(size, " · %s", _("opens in Thetalag again"));
    return g_string_free(size, FALSE);
}

static void draw_preview(TlExportDialog *self) {
    tl_worker_submit(self->previewer, tl_preview_task(self->preview, self->spinner, self->scene,
                                                      selected_slots(self), &self->choices));
}

static void refresh(TlExportDialog *self) {
    if (!self->previewer)
        return;
    g_autofree char *obstacle = find_obstacle(self);
    g_autofree char *size = obstacle ? NULL : describe_size(self);
    gtk_label_set_text(self->note, obstacle ? obstacle : size);
    gtk_widget_set_css_classes(GTK_WIDGET(self->note),
                               (const char *[]){obstacle ? "error" : "dim-label", NULL});
    gtk_widget_set_sensitive(self->export, !obstacle);
    gtk_widget_set_sensitive(self->copy, !obstacle);
    gtk_widget_set_opacity(GTK_WIDGET(self->preview), obstacle ? 0.3 : 1);
    if (!obstacle && gtk_widget_get_width(GTK_WIDGET(self->preview)) > 0)
        draw_preview(self);
}

static void show_choices(TlExportDialog *self) {
    const TlExportChoices *choices = &self->choices;
    tl_export_choices_apply_preset(&self->choices, __builtin_popcount(selected_slots(self)));
    self->is_showing = true;
    gtk_drop_down_set_selected(self->format, choices->format);
    gtk_drop_down_set_selected(self->preset, choices->preset);
    gtk_drop_down_set_selected(self->unit, choices->unit);
    gtk_editable_set_text(self->width, tl_number_exact(choices->width).text);
    gtk_editable_set_text(self->height, tl_number_exact(choices->height).text);
    gtk_editable_set_text(self->dpi, tl_number_exact(choices->dpi).text);
    gtk_editable_set_text(self->font_size, tl_number_exact(choices->font_size).text);
    gtk_check_button_set_active(self->transparent, choices->is_transparent);
    gtk_check_button_set_active(self->caption, choices->has_caption);
    gtk_check_button_set_active(self->english, !choices->is_translated);
    self->is_showing = false;
    refresh(self);
}

static void on_chosen(TlExportDialog *self) {
    if (self->is_showing || !self->previewer)
        return;
    TlExportChoices *choices = &self->choices;
    choices->format = gtk_drop_down_get_selected(self->format);
    choices->preset = gtk_drop_down_get_selected(self->preset);
    choices->is_transparent = gtk_check_button_get_active(self->transparent);
    choices->has_caption = gtk_check_button_get_active(self->caption);
    choices->is_translated = !gtk_check_button_get_active(self->english);
    const TlUnit unit = gtk_drop_down_get_selected(self->unit);
    if (unit != choices->unit) {
        tl_export_choices_convert(choices, unit);
        choices->preset = TL_PRESET_CUSTOM;
    }
    show_choices(self);
}

static void on_typed(TlExportDialog *self) {
    if (self->is_showing || !self->previewer)
        return;
    self->is_showing = true;
    self->choices.preset = TL_PRESET_CUSTOM;
    gtk_drop_down_set_selected(self->preset, TL_PRESET_CUSTOM);
    self->is_showing = false;
    refresh(self);
}

void tl_export_dialog_write(TlExportDialog *self, const char *path) {
    if (path)
        tl_format_of_path(path, &self->choices.format);
    tl_exporter_write_figure(self->exporter, self->scene, selected_slots(self), &self->choices,
                             path);
    gtk_window_close(GTK_WINDOW(self));
}

static void on_path_chosen(GtkWindow *window, const char *path) {
    if (path)
        tl_export_dialog_write(TL_EXPORT_DIALOG(window), path);
}

static void on_export(TlExportDialog *self) {
    const unsigned slots = selected_slots(self);
    const TlBoard *board = self->scene->board;
    const char *subject =
        __builtin_popcount(slots) == 1 ? board->slots[__builtin_ctz(slots)].name : board->name;
    const char *extension = tl_format_extension(self->choices.format);
    g_autofree char *name = g_strdup_printf("%s-%s.%s", self->name, subject, extension);
    const TlFileKind kind = {_("Figures"), (const char *[]){"png", "svg", "pdf", NULL}};
    tl_choose_file_to_save(GTK_WINDOW(self), _("Export Figure"), name, &kind, on_path_chosen);
}

static void on_copy(TlExportDialog *self) {
    tl_export_dialog_write(self, NULL);
}

static void follow_scene(TlExportDialog *self, TlBoardView *board) {
    TlScene *scene = tl_board_view_scene(board);
    if (!self->previewer || !scene || scene->board != self->scene->board)
        return;
    tl_scene_unref(self->scene);
    self->scene = tl_scene_ref(scene);
    refresh(self);
}

TlExportDialog *tl_export_dialog_new(TlBoardView *board, unsigned slots, TlExporter *exporter,
                                     const char *name) {
    TlExportDialog *self = g_object_new(TL_TYPE_EXPORT_DIALOG, "transient-for",
                                        gtk_widget_get_root(GTK_WIDGET(board)), NULL);
    self->scene = tl_scene_ref(tl_board_view_scene(board));
    gtk_widget_set_visible(GTK_WIDGET(self->english), tl_i18n_is_translating());
    self->exporter = exporter;
    self->name = g_strdup(name);
    self->choices = tl_export_choices_load();
    for (size_t i = 0; i < self->scene->board->slot_count; i++) {
        self->checks[i] = GTK_CHECK_BUTTON(
            gtk_check_button_new_with_label(_(self->scene->board->slots[i].title)));
        gtk_check_button_set_active(self->checks[i], (slots >> i & 1) != 0);
        g_signal_connect_swapped(self->checks[i], "toggled", G_CALLBACK(on_chosen), self);
        gtk_widget_set_visible(GTK_WIDGET(self->checks[i]),
                               tl_board_cell(self->scene->board, self->scene->experiment, i).width >
                                   0);
        gtk_box_append(self->plots, GTK_WIDGET(self->checks[i]));
    }
    self->previewer = tl_worker_new();
    g_signal_connect_object(board, "scene-changed", G_CALLBACK(follow_scene), self,
                            G_CONNECT_SWAPPED);
    show_choices(self);
    return self;
}

static gboolean tl_export_dialog_close_request(GtkWindow *window) {
    tl_export_choices_store(&TL_EXPORT_DIALOG(window)->choices);
    return GTK_WINDOW_CLASS(tl_export_dialog_parent_class)->close_request(window);
}

static gboolean refresh_next_frame(GtkWidget *dialog, GdkFrameClock *clock G_GNUC_UNUSED,
                                   gpointer data G_GNUC_UNUSED) {
    refresh(TL_EXPORT_DIALOG(dialog));
    return G_SOURCE_REMOVE;
}

static void tl_export_dialog_size_allocate(GtkWidget *widget, int width, int height, int baseline) {
    TlExportDialog *self = TL_EXPORT_DIALOG(widget);
    GtkWidget *preview = GTK_WIDGET(self->preview);
    const int old_width = gtk_widget_get_width(preview),
              old_height = gtk_widget_get_height(preview);
    GTK_WIDGET_CLASS(tl_export_dialog_parent_class)->size_allocate(widget, width, height, baseline);
    const bool is_resized =
        gtk_widget_get_width(preview) != old_width || gtk_widget_get_height(preview) != old_height;
    /* A widget that changes during allocation, as the spinner would, stays frozen under GL. */
    if (is_resized)
        gtk_widget_add_tick_callback(widget, refresh_next_frame, NULL, NULL);
}

static void tl_export_dialog_dispose(GObject *object) {
    TlExportDialog *self = TL_EXPORT_DIALOG(object);
    g_clear_pointer(&self->previewer, tl_worker_free);
    g_clear_pointer(&self->scene, tl_scene_unref);
    g_clear_pointer(&self->name, g_free);
    G_OBJECT_CLASS(tl_export_dialog_parent_class)->dispose(object);
}

static void tl_export_dialog_class_init(TlExportDialogClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = tl_export_dialog_dispose;
    GTK_WINDOW_CLASS(class)->close_request = tl_export_dialog_close_request;
    widget_class->size_allocate = tl_export_dialog_size_allocate;
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/thetalag/Thetalag/ui/export-dialog.ui");
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, preview);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, spinner);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, note);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, plots);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, format);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, preset);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, unit);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, width);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, height);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, dpi);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, font_size);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, transparent);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, caption);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, english);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, export);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, copy);
    gtk_widget_class_bind_template_callback(widget_class, on_chosen);
    gtk_widget_class_bind_template_callback(widget_class, on_typed);
    gtk_widget_class_bind_template_callback(widget_class, on_export);
    gtk_widget_class_bind_template_callback(widget_class, on_copy);
}

static void tl_export_dialog_init(TlExportDialog *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
