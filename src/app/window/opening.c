/* Opening models, lessons and drafts. */
#include "app/window/window-private.h"

#include "app/common/dialogs.h"
#include "app/common/toast.h"
#include "app/files/pickers.h"
#include "base/i18n.h"
#include "document/open.h"
#include "model/diagnostic.h"
#include "model/gallery.h"

static void show_editor(TlWindow *self) {
    g_action_group_change_action_state(G_ACTION_GROUP(self), "edit", g_variant_new_boolean(TRUE));
}

static void start_text(TlWindow *self, const char *name, const char *text) {
    tl_window_set_lesson(self, NULL);
    tl_document_start(&self->document, name, text);
}

static void start_built_in(TlWindow *self, const char *name) {
    g_autofree char *text = tl_gallery_text(name);
    if (text)
        start_text(self, name, text);
}

static void start_new(TlWindow *self, const char *argument G_GNUC_UNUSED) {
    g_autofree char *text = tl_gallery_template();
    /* Translators: the name of a new file, without its extension. */
    start_text(self, _("untitled"), text);
    show_editor(self);
}

static bool open_model(TlWindow *self, const char *path, GError **error) {
    g_autoptr(GPtrArray) warnings = tl_diagnostics_new();
    if (!tl_document_open(&self->document, path, warnings, error))
        return false;
    tl_window_set_lesson(self, NULL);
    if (warnings->len > 0)
        tl_toast(GTK_WIDGET(self),
                 ngettext("Imported with %u warning; see the comment in the text.",
                          "Imported with %u warnings; see the comments in the text.",
                          warnings->len),
                 warnings->len);
    if (warnings->len > 0 || tl_session_has_error(self->session))
        show_editor(self);
    return true;
}

static void open_path(TlWindow *self, const char *path) {
    g_autoptr(GError) error = NULL;
    TlLesson *lesson = tl_is_lesson_path(path) ? tl_lesson_open(path, &error) : NULL;
    if (lesson)
        tl_window_set_lesson(self, lesson);
    else if (error || !open_model(self, path, &error))
        tl_alert(GTK_WINDOW(self), _("Could Not Open"), error->message);
    tl_window_note_recent(self, path);
}

static void recover_draft(TlWindow *self, const char *argument G_GNUC_UNUSED) {
    if (!tl_drafts_recover(self->drafts))
        return;
    tl_window_set_lesson(self, NULL);
    tl_window_show_title(self);
    show_editor(self);
    tl_toast(GTK_WIDGET(self),
             _("Thetalag did not close properly. This is the text that was not saved."));
}

void tl_window_start(TlWindow *self, const char *path) {
    g_autofree char *built_in =
        path && !g_file_test(path, G_FILE_TEST_IS_REGULAR) ? tl_gallery_text(path) : NULL;
    start_built_in(self, built_in ? path : tl_gallery_names()[0]);
    if (!path && tl_drafts_has_abandoned())
        recover_draft(self, NULL);
    else if (!path)
        tl_drafts_resume_last(self->drafts);
    else if (!built_in)
        open_path(self, path);
    if (path && tl_drafts_has_abandoned())
        tl_toast_with_action(
            GTK_WIDGET(self),
            _("There is unsaved text from a time when Thetalag did not close properly."),
            _("Recover"), "win.recover");
}

static void open_chosen(GtkWindow *window, const char *path) {
    if (path && tl_is_data_path(path))
        tl_window_add_data_file(window, path);
    else if (path)
        tl_window_after_saving(TL_WINDOW(window), open_path, path);
}

static void on_open(TL_ACTION_PARAMETERS) {
    gtk_menu_button_popdown(TL_WINDOW(window)->picker);
    const TlFileKind kind = {_("Models, Lessons and Figures"),
                             (const char *[]){"dde", "ode", "lesson", "png", "svg", NULL}};
    tl_choose_file_to_open(window, _("Open"), &kind, open_chosen);
}

static void on_open_path(TL_ACTION_PARAMETERS) {
    g_autofree char *path = g_variant_dup_bytestring(parameter, NULL);
    open_chosen(window, path);
}

static void on_gallery(TL_ACTION_PARAMETERS) {
    gtk_menu_button_popdown(TL_WINDOW(window)->picker);
    tl_window_after_saving(window, start_built_in, g_variant_get_string(parameter, NULL));
}

static void on_new(TL_ACTION_PARAMETERS) {
    gtk_menu_button_popdown(TL_WINDOW(window)->picker);
    tl_window_after_saving(window, start_new, NULL);
}

static void on_pick(TL_ACTION_PARAMETERS) {
    gtk_menu_button_popup(TL_WINDOW(window)->picker);
}

static void on_reload(TL_ACTION_PARAMETERS) {
    g_autofree char *path = g_strdup(TL_WINDOW(window)->document.path);
    open_chosen(window, path);
}

static void on_recover(TL_ACTION_PARAMETERS) {
    tl_window_after_saving(window, recover_draft, NULL);
}

static gboolean on_drop(TlWindow *self, const GValue *value) {
    g_autofree char *path = g_file_get_path(g_value_get_object(value));
    open_chosen(GTK_WINDOW(self), path);
    return path != NULL;
}

static void check_disk(TlWindow *self) {
    if (gtk_window_is_active(GTK_WINDOW(self)) && tl_document_changed_on_disk(&self->document))
        tl_toast_with_action(GTK_WIDGET(self), _("Another program has changed this file."),
                             _("Reload"), "win.reload");
}

void tl_window_add_open_actions(TlWindow *self) {
    static const GActionEntry actions[] = {
        {.name = "new", .activate = on_new},
        {.name = "pick", .activate = on_pick},
        {.name = "gallery", .parameter_type = "s", .activate = on_gallery},
        {.name = "open", .activate = on_open},
        {.name = "open-path", .parameter_type = "ay", .activate = on_open_path},
        {.name = "reload", .activate = on_reload},
        {.name = "recover", .activate = on_recover},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
    tl_recent_menu_fill(self->recent_menu);
    g_signal_connect(self, "notify::is-active", G_CALLBACK(check_disk), NULL);

    /* Captured, or the editor would take a dropped file's name as text. */
    GtkEventController *drop =
        GTK_EVENT_CONTROLLER(gtk_drop_target_new(G_TYPE_FILE, GDK_ACTION_COPY));
    gtk_event_controller_set_propagation_phase(drop, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(drop, "drop", G_CALLBACK(on_drop), self);
    gtk_widget_add_controller(GTK_WIDGET(self), drop);
}
