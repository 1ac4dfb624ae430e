#include "app/export/export-dialog.h"

#include "app/common/dialogs.h"
#include "app/export/motion-form.h"
#include "app/export/paper-form.h"
#include "app/export/preview.h"
#include "app/export/style-form.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/figure-keys.h"

struct _TlExportDialog {
    AdwWindow parent_instance;
    GtkPicture *preview;
    GtkSpinner *spinner;
    GtkLabel *note;
    GtkGrid *file_page, *style_page, *labels_page;
    GtkWidget *export, *copy, *cancel;

    GtkCheckButton *checks[TL_MAX_PANELS], *transparent, *caption, *english;
    TlPaperForm paper_form;
    TlStyleForm style_form;
    TlMotionForm motion_form;

    TlSession *session;
    TlExporter *exporter;
    TlWorker *previewer; /* NULL until the fields are there, and once they go */
    TlScene *shown;
    TlExport request; /* as the fields have it */
    unsigned first_slots;
    char *name;
    bool is_reading;
};

G_DEFINE_FINAL_TYPE(TlExportDialog, tl_export_dialog, ADW_TYPE_WINDOW)

static unsigned selected_slots(const TlExportDialog *self) {
    unsigned slots = 0;
    for (size_t i = 0; i < self->shown->board->slot_count; i++)
        if (gtk_check_button_get_active(self->checks[i]) && self->shown->plots[i])
            slots |= 1U << i;
    return slots;
}

static char *check_request(const TlExport *request) {
    const TlExportChoices *choices = &request->choices;
    const TlPaper paper = tl_export_choices_paper(choices);
    const TlMotion *motion = &request->motion;
    g_autoptr(GError) error = NULL;
    const bool is_good = tl_paper_check(&paper, choices->format, &error) &&
                         tl_styled_limits_check(request->scene, request->slots, &error) &&
                         (!choices->is_animation ||
                          (tl_motion_suits(request->scene, request->slots, motion->kind, &error) &&
                           tl_motion_check(motion, request->scene->experiment, &error) &&
                           tl_movie_check(&paper, choices->format, motion->frame_rate, &error)));
    return is_good ? NULL : g_strdup(error->message);
}

/* Returns why nothing can be exported, or NULL. */
static char *read_fields(TlExportDialog *self) {
    TlExport *request = &self->request;
    TlExportChoices *choices = &request->choices;
    const TlPreset old_preset = choices->preset;
    request->slots = selected_slots(self);
    choices->is_transparent = gtk_check_button_get_active(self->transparent);
    choices->has_caption = gtk_check_button_get_active(self->caption);
    choices->is_translated = !gtk_check_button_get_active(self->english);
    const bool has_size =
        tl_paper_form_read(&self->paper_form, choices, __builtin_popcount(request->slots));
    if (choices->preset != old_preset && choices->preset != TL_PRESET_CUSTOM)
        gtk_check_button_set_active(self->style_form.headings,
                                    tl_preset_has_headings(choices->preset));
    choices->has_headings = gtk_check_button_get_active(self->style_form.headings);
    const bool has_motion =
        !choices->is_animation || tl_motion_form_read(&self->motion_form, &request->motion);
    g_clear_pointer(&request->scene, tl_scene_unref);
    request->scene = tl_scene_copy(self->shown);
    char *fault =
        tl_style_form_read(&self->style_form, self->shown->board, request->scene->experiment->view);
    if (fault)
        return fault;
    if (!has_size)
        return g_strdup(_("Sizes must be numbers above 0."));
    if (!has_motion)
        return g_strdup(_("The range needs two numbers, and the frames numbers above 0."));
    return request->slots == 0 ? g_strdup(_("Select at least one plot.")) : check_request(request);
}

static bool is_unfinished(const TlExport *request) {
    return !request->scene->is_complete && !request->choices.is_animation;
}

static char *describe_result(const TlExport *request) {
    const TlExportChoices *choices = &request->choices;
    if (is_unfinished(request))
        return g_strdup(
            _("The computation has not finished. The figure shows what there is so far."));
    const TlPaperSize metric = tl_paper_size_in(choices->size, TL_UNIT_MILLIMETRES);
    const TlPaperSize pixels = tl_paper_size_in(choices->size, TL_UNIT_PIXELS);
    const bool is_movie = tl_format_is_movie(choices->format);
    GString *text = g_string_new(NULL);
    if (choices->is_animation)
        g_string_printf(
            text, _("%s s"),
            tl_number_shown((double)request->motion.frame_count / request->motion.frame_rate, 3)
                .text);
    else
        g_string_printf(text, _("%s × %s mm"), tl_number_shown(metric.width, 4).text,
                        tl_number_shown(metric.height, 4).text);
    if (choices->format == TL_FORMAT_PNG || is_movie)
        g_string_append_printf(g_string_append(text, " · "), _("%s × %s pixels"),
                               tl_number_shown(pixels.width, 6).text,
                               tl_number_shown(pixels.height, 6).text);
    if (choices->is_animation && !is_movie)
        g_string_append_printf(text, " · %s", _("files numbered from 0"));
    else if (choices->format != TL_FORMAT_PDF && !is_movie)
        g_string_append_printf(text, " · %s", _("opens in Thetalag again"));
    return g_string_free(text, FALSE);
}

static void refresh(TlExportDialog *self) {
    if (!self->previewer || self->is_reading)
        return;
    self->is_reading = true;
    g_autofree char *obstacle = read_fields(self);
    self->is_reading = false;
    const TlExport *request = &self->request;
    tl_style_form_show(&self->style_form, self->shown, request->slots, &request->choices);
    gtk_widget_set_visible(GTK_WIDGET(self->transparent),
                           !tl_format_is_movie(request->choices.format));
    g_autofree char *result = obstacle ? NULL : describe_result(request);
    gtk_label_set_text(self->note, obstacle ? obstacle : result);
    const char *look = obstacle ? "error" : is_unfinished(request) ? "warning" : "dim-label";
    gtk_widget_set_css_classes(GTK_WIDGET(self->note), (const char *[]){look, NULL});
    gtk_widget_set_sensitive(self->export, !obstacle);
    gtk_widget_set_sensitive(self->copy, !obstacle);
    gtk_widget_set_opacity(GTK_WIDGET(self->preview), obstacle ? 0.3 : 1);
    if (!obstacle && gtk_widget_get_width(GTK_WIDGET(self->preview)) > 0)
        tl_worker_submit(self->previewer, tl_preview_task(self->preview, self->spinner, request));
}

void tl_export_dialog_write(TlExportDialog *self, const char *path) {
    TlExportChoices *choices = &self->request.choices;
    TlFormat format = choices->format;
    if (path && (!tl_format_of_path(path, &format) ||
                 (tl_format_is_movie(format) && !choices->is_animation))) {
        tl_alert(GTK_WINDOW(self), _("Could Not Export"),
                 choices->is_animation
                     ? _("The name must end in .gif, .mp4, .webm, .png, .svg or .pdf.")
                     : _("The name must end in .png, .svg or .pdf."));
        return;
    }
    choices->format = format;
    tl_exporter_write_figure(self->exporter, &self->request, path);
    gtk_window_close(GTK_WINDOW(self));
}

static void on_path_chosen(GtkWindow *window, const char *path) {
    if (path)
        tl_export_dialog_write(TL_EXPORT_DIALOG(window), path);
}

static void on_export(TlExportDialog *self) {
    const unsigned slots = self->request.slots;
    const TlBoard *board = self->shown->board;
    const char *subject =
        __builtin_popcount(slots) == 1 ? board->slots[__builtin_ctz(slots)].name : board->name;
    const char *extension = tl_format_extensions[self->request.choices.format];
    g_autofree char *name = g_strdup_printf("%s-%s.%s", self->name, subject, extension);
    const TlFileKind figures = {_("Figures"), (const char *[]){"png", "svg", "pdf", NULL}};
    const TlFileKind animations = {_("Animations"), (const char *[]){extension, NULL}};
    tl_choose_file_to_save(GTK_WINDOW(self), gtk_window_get_title(GTK_WINDOW(self)), name,
                           self->request.choices.is_animation ? &animations : &figures,
                           on_path_chosen);
}

static void on_copy(TlExportDialog *self) {
    tl_export_dialog_write(self, NULL);
}

/* Enter exports from any field, even from one that would take it to toggle or to open. */
static gboolean on_key(TlExportDialog *self, guint key) {
    GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(self));
    if ((key != GDK_KEY_Return && key != GDK_KEY_KP_Enter) || focus == self->cancel ||
        focus == self->copy || (focus && gtk_widget_get_ancestor(focus, GTK_TYPE_POPOVER)))
        return GDK_EVENT_PROPAGATE;
    if (gtk_widget_get_sensitive(self->export))
        on_export(self);
    return GDK_EVENT_STOP;
}

static void follow_scene(TlExportDialog *self, TlBoardView *board) {
    TlScene *scene = tl_board_view_scene(board);
    if (!self->previewer || !scene || scene->board != self->shown->board)
        return;
    tl_scene_unref(self->shown);
    self->shown = tl_scene_ref(scene);
    refresh(self);
}

static void add_plot_checks(TlExportDialog *self, TlForm *form, unsigned slots) {
    const TlBoard *board = self->shown->board;
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    for (size_t i = 0; i < board->slot_count; i++) {
        self->checks[i] =
            g_object_new(GTK_TYPE_CHECK_BUTTON, "name", board->slots[i].name, "label",
                         _(board->slots[i].title), "active", slots >> i & 1, "visible",
                         tl_board_cell(board, self->shown->experiment, i).width > 0, NULL);
        g_signal_connect_swapped(self->checks[i], "toggled", G_CALLBACK(refresh), self);
        gtk_box_append(GTK_BOX(box), GTK_WIDGET(self->checks[i]));
    }
    tl_form_add_row(form, _("Plots"), box, NULL);
}

static void add_fields(TlExportDialog *self, unsigned slots) {
    const TlExportChoices *choices = &self->request.choices;
    TlForm file = {self->file_page, 0, G_CALLBACK(refresh), self}, style = file, labels = file;
    style.grid = self->style_page;
    labels.grid = self->labels_page;
    if (choices->is_animation)
        self->motion_form = tl_motion_form_new(&file, self->shown, slots);
    add_plot_checks(self, &file, slots);
    self->paper_form = tl_paper_form_new(&file, choices);
    const TlView *view = self->shown->experiment->view;
    self->style_form =
        tl_style_form_new(&style, &labels, self->shown, tl_export_choices_headings(choices, view));
    self->transparent = tl_form_add_check(&style, "transparent", _("_Transparent background"),
                                          choices->is_transparent);
    self->caption = tl_form_add_check(&style, "caption", _("Caption with _equations and settings"),
                                      choices->has_caption);
    self->english =
        tl_form_add_check(&style, "english", _("Labels in En_glish"), !choices->is_translated);
    gtk_widget_set_visible(GTK_WIDGET(self->english), tl_i18n_is_translating());
}

TlExportDialog *tl_export_dialog_new(const TlExportSetup *setup) {
    TlExportDialog *self = g_object_new(
        TL_TYPE_EXPORT_DIALOG, "transient-for", gtk_widget_get_root(GTK_WIDGET(setup->board)),
        "title", setup->is_animation ? _("Export Animation") : _("Export Figure"), NULL);
    self->session = setup->session;
    self->exporter = setup->exporter;
    self->shown = tl_scene_ref(tl_board_view_scene(setup->board));
    self->name = g_strdup(setup->name);
    self->request.choices = tl_export_choices_load(setup->is_animation);
    gtk_widget_set_visible(self->copy, !setup->is_animation);
    const TlExperiment *experiment = tl_session_experiment(setup->session);
    const unsigned named = setup->slots & tl_figure_slots(experiment, self->shown->board);
    const bool is_whole = setup->slots == tl_board_placed_slots(self->shown->board, experiment);
    self->first_slots = is_whole && named ? named : setup->slots;
    if (!setup->is_animation)
        tl_export_choices_take_size(&self->request.choices, experiment->view,
                                    __builtin_popcount(self->first_slots));
    add_fields(self, self->first_slots);
    self->previewer = tl_worker_new();
    g_signal_connect_object(setup->board, "scene-changed", G_CALLBACK(follow_scene), self,
                            G_CONNECT_SWAPPED);
    refresh(self);
    gtk_window_set_focus(GTK_WINDOW(self), self->export);
    return self;
}

static gboolean tl_export_dialog_close_request(GtkWindow *window) {
    TlExportDialog *self = TL_EXPORT_DIALOG(window);
    tl_export_choices_store(&self->request.choices);
    g_clear_pointer(&self->previewer, tl_worker_free);
    /* A preset's headings are the user's habit, and no part of the model. */
    g_autoptr(TlExperiment) styled = tl_experiment_copy(self->request.scene->experiment);
    if (!tl_figure_option(self->shown->experiment->view, "headings", NULL))
        tl_figure_set_option(styled->view, "headings", NULL, NULL);
    const TlPaper paper = tl_export_choices_paper(&self->request.choices);
    if (!self->request.choices.is_animation && tl_figure_option(styled->view, "size", NULL))
        tl_figure_set_size(styled->view, &paper);
    if (self->request.slots != self->first_slots)
        tl_figure_set_slots(styled, self->shown->board, self->request.slots);
    tl_session_set_figure_options(self->session, styled->view);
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
    g_clear_pointer(&self->shown, tl_scene_unref);
    g_clear_pointer(&self->request.scene, tl_scene_unref);
    g_clear_pointer(&self->name, g_free);
    tl_motion_form_clear(&self->motion_form);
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
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, file_page);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, style_page);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, labels_page);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, export);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, copy);
    gtk_widget_class_bind_template_child(widget_class, TlExportDialog, cancel);
    gtk_widget_class_bind_template_callback(widget_class, on_export);
    gtk_widget_class_bind_template_callback(widget_class, on_copy);
    gtk_widget_class_bind_template_callback(widget_class, on_key);
}

static void tl_export_dialog_init(TlExportDialog *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
