#include "app/sidebar/editor.h"

#include "app/sidebar/completion.h"
#include "app/sidebar/fix-bar.h"
#include "base/i18n.h"
#include "model/diagnostic.h"

#include <adwaita.h>
#include <gtksourceview/gtksource.h>

/* A slider's changes with no longer pause than this are undone as one. */
enum {
    UNDO_GROUP_MILLISECONDS = 400
};

struct _TlEditor {
    GtkBox parent_instance;
    GtkTextView *view;
    GtkWidget *complaint;
    GtkLabel *complaint_label;
    GtkBox *fixes;

    TlSession *session;
    GtkTextBuffer *buffer;
    GtkTextTag *underlines[2]; /* by TlSeverity */
    bool is_syncing;
    bool is_behind; /* the buffer is not kept up while nobody sees it */
    guint undo_group_source;
};

G_DEFINE_FINAL_TYPE(TlEditor, tl_editor, GTK_TYPE_BOX)

static char *buffer_text(const TlEditor *self) {
    GtkTextIter start, end;
    gtk_text_buffer_get_bounds(self->buffer, &start, &end);
    return gtk_text_buffer_get_text(self->buffer, &start, &end, TRUE);
}

static gboolean end_undo_group(gpointer data) {
    TlEditor *self = data;
    self->undo_group_source = 0;
    gtk_text_buffer_end_user_action(self->buffer);
    return G_SOURCE_REMOVE;
}

static void end_undo_group_now(TlEditor *self) {
    if (self->undo_group_source) {
        g_source_remove(self->undo_group_source);
        end_undo_group(self);
    }
}

static bool splits_character(const char *text, size_t position) {
    return (text[position] & 0xc0) == 0x80 ||
           (position > 0 && text[position - 1] == '\r' && text[position] == '\n');
}

/* Replaces only the stretch that differs, so the cursor and the scrolling stay. */
static void patch_buffer(TlEditor *self, const char *text) {
    g_autofree char *old = buffer_text(self);
    size_t head = 0, old_end = strlen(old), new_end = strlen(text);
    while (head < old_end && old[head] == text[head])
        head++;
    if (head == old_end && head == new_end)
        return;
    while (splits_character(old, head))
        head--;
    while (old_end > head && new_end > head && old[old_end - 1] == text[new_end - 1]) {
        old_end--;
        new_end--;
    }
    for (; splits_character(old, old_end); old_end++)
        new_end++;

    if (self->undo_group_source)
        g_source_remove(self->undo_group_source);
    else
        gtk_text_buffer_begin_user_action(self->buffer);
    self->undo_group_source = g_timeout_add(UNDO_GROUP_MILLISECONDS, end_undo_group, self);
    GtkTextIter from, to;
    gtk_text_buffer_get_iter_at_offset(self->buffer, &from,
                                       (int)g_utf8_pointer_to_offset(old, old + head));
    gtk_text_buffer_get_iter_at_offset(self->buffer, &to,
                                       (int)g_utf8_pointer_to_offset(old, old + old_end));
    gtk_text_buffer_delete(self->buffer, &from, &to);
    gtk_text_buffer_insert(self->buffer, &from, text + head, (int)(new_end - head));
}

static void replace_buffer(TlEditor *self, const char *text) {
    end_undo_group_now(self);
    gtk_text_buffer_begin_irreversible_action(self->buffer);
    gtk_text_buffer_set_text(self->buffer, text, -1);
    gtk_text_buffer_end_irreversible_action(self->buffer);
    GtkTextIter start;
    gtk_text_buffer_get_start_iter(self->buffer, &start);
    gtk_text_buffer_place_cursor(self->buffer, &start);
}

/* An error at the end of a line has no character of its own, so it takes the one before. */
static void locate(const TlEditor *self, const TlDiagnostic *diagnostic, GtkTextIter *start,
                   GtkTextIter *end) {
    gtk_text_buffer_get_iter_at_line_offset(self->buffer, start, MAX(diagnostic->line - 1, 0),
                                            MAX(diagnostic->column - 1, 0));
    *end = *start;
    if (gtk_text_iter_ends_line(start) && !gtk_text_iter_starts_line(start))
        gtk_text_iter_backward_char(start);
    else
        gtk_text_iter_forward_chars(end, MAX(diagnostic->length, 1));
}

static const TlDiagnostic *foremost_diagnostic(const TlEditor *self) {
    const GPtrArray *diagnostics = tl_session_diagnostics(self->session);
    const TlDiagnostic *error = tl_diagnostics_first_error(diagnostics);
    return error || diagnostics->len == 0 ? error : g_ptr_array_index(diagnostics, 0);
}

/* As one step to undo, and as if it were typed. */
static void apply_fix(GtkWidget *editor, const char *text) {
    TlEditor *self = TL_EDITOR(editor);
    end_undo_group_now(self);
    self->is_syncing = true;
    patch_buffer(self, text);
    end_undo_group_now(self);
    tl_session_type(self->session, text);
    self->is_syncing = false;
    gtk_widget_grab_focus(editor);
}

static void show_diagnostics(TlEditor *self) {
    GtkTextIter start, end;
    gtk_text_buffer_get_bounds(self->buffer, &start, &end);
    for (size_t i = 0; i < G_N_ELEMENTS(self->underlines); i++)
        gtk_text_buffer_remove_tag(self->buffer, self->underlines[i], &start, &end);
    const GPtrArray *diagnostics = tl_session_diagnostics(self->session);
    for (guint i = 0; i < diagnostics->len; i++) {
        const TlDiagnostic *diagnostic = g_ptr_array_index(diagnostics, i);
        locate(self, diagnostic, &start, &end);
        gtk_text_buffer_apply_tag(self->buffer, self->underlines[diagnostic->severity], &start,
                                  &end);
    }

    const TlDiagnostic *foremost = foremost_diagnostic(self);
    gtk_widget_set_visible(self->complaint, foremost != NULL);
    tl_fix_bar_show(self->fixes, self->session, foremost, apply_fix, GTK_WIDGET(self));
    if (!foremost)
        return;
    g_autofree char *text = g_strdup_printf(_("Line %d: %s"), foremost->line, foremost->message);
    gtk_label_set_text(self->complaint_label, text);
    gtk_widget_set_css_classes(
        GTK_WIDGET(self->complaint_label),
        (const char *[]){foremost->severity == TL_SEVERITY_ERROR ? "error" : "warning", NULL});
}

static void on_complaint_clicked(TlEditor *self) {
    GtkTextIter start, end;
    locate(self, foremost_diagnostic(self), &start, &end);
    gtk_text_buffer_select_range(self->buffer, &start, &end);
    gtk_text_view_scroll_to_iter(self->view, &start, 0.2, FALSE, 0, 0);
    gtk_widget_grab_focus(GTK_WIDGET(self->view));
}

static gboolean on_query_tooltip(TlEditor *self, int x, int y, gboolean by_keyboard,
                                 GtkTooltip *tooltip) {
    GtkTextIter at, start, end;
    gtk_text_view_window_to_buffer_coords(self->view, GTK_TEXT_WINDOW_WIDGET, x, y, &x, &y);
    if (by_keyboard || !gtk_text_view_get_iter_at_location(self->view, &at, x, y))
        return FALSE;
    const GPtrArray *diagnostics = tl_session_diagnostics(self->session);
    for (guint i = 0; i < diagnostics->len; i++) {
        const TlDiagnostic *diagnostic = g_ptr_array_index(diagnostics, i);
        locate(self, diagnostic, &start, &end);
        if (gtk_text_iter_in_range(&at, &start, &end)) {
            gtk_tooltip_set_text(tooltip, diagnostic->message);
            return TRUE;
        }
    }
    return FALSE;
}

static void follow_session(TlEditor *self, unsigned changes) {
    if (self->is_syncing)
        return;
    if (!gtk_widget_get_mapped(GTK_WIDGET(self)) && !(changes & TL_CHANGE_OPENED)) {
        self->is_behind = true;
        return;
    }
    self->is_syncing = true;
    if (changes & TL_CHANGE_OPENED)
        replace_buffer(self, tl_session_text(self->session));
    else if (changes & TL_CHANGE_TEXT)
        patch_buffer(self, tl_session_text(self->session));
    self->is_syncing = false;
    if (changes & TL_CHANGE_DIAGNOSTICS)
        show_diagnostics(self);
}

static void on_map(TlEditor *self) {
    if (self->is_behind)
        follow_session(self, TL_CHANGE_TEXT | TL_CHANGE_DIAGNOSTICS);
    self->is_behind = false;
}

static void on_buffer_changed(TlEditor *self) {
    if (self->is_syncing)
        return;
    g_autofree char *text = buffer_text(self);
    self->is_syncing = true;
    tl_session_type(self->session, text);
    self->is_syncing = false;
}

static void follow_theme(TlEditor *self) {
    const char *name =
        adw_style_manager_get_dark(adw_style_manager_get_default()) ? "Adwaita-dark" : "Adwaita";
    gtk_source_buffer_set_style_scheme(GTK_SOURCE_BUFFER(self->buffer),
                                       gtk_source_style_scheme_manager_get_scheme(
                                           gtk_source_style_scheme_manager_get_default(), name));
}

void tl_editor_bind(TlEditor *self, TlSession *session) {
    self->session = g_object_ref(session);
    g_signal_connect_object(session, "changed", G_CALLBACK(follow_session), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->buffer, "changed", G_CALLBACK(on_buffer_changed), self,
                            G_CONNECT_SWAPPED);
    follow_session(self, TL_CHANGE_ALL);
}

static gboolean tl_editor_grab_focus(GtkWidget *widget) {
    return gtk_widget_grab_focus(GTK_WIDGET(TL_EDITOR(widget)->view));
}

static void tl_editor_dispose(GObject *object) {
    TlEditor *self = TL_EDITOR(object);
    end_undo_group_now(self);
    g_clear_object(&self->session);
    G_OBJECT_CLASS(tl_editor_parent_class)->dispose(object);
}

static void tl_editor_class_init(TlEditorClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = tl_editor_dispose;
    widget_class->grab_focus = tl_editor_grab_focus;
    gtk_source_init();
    gtk_source_language_manager_prepend_search_path(gtk_source_language_manager_get_default(),
                                                    "resource:///org/thetalag/Thetalag/ui/syntax");
    g_type_ensure(GTK_SOURCE_TYPE_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/thetalag/Thetalag/ui/editor.ui");
    gtk_widget_class_bind_template_child(widget_class, TlEditor, view);
    gtk_widget_class_bind_template_child(widget_class, TlEditor, complaint);
    gtk_widget_class_bind_template_child(widget_class, TlEditor, complaint_label);
    gtk_widget_class_bind_template_child(widget_class, TlEditor, fixes);
    gtk_widget_class_bind_template_callback(widget_class, on_complaint_clicked);
    gtk_widget_class_bind_template_callback(widget_class, on_query_tooltip);
    gtk_widget_class_bind_template_callback(widget_class, on_map);
}

static GtkTextTag *make_underline(GtkTextBuffer *buffer, GdkRGBA colour) {
    const GdkRGBA wash = {colour.red, colour.green, colour.blue, 0.16F};
    return gtk_text_buffer_create_tag(buffer, NULL, "underline", PANGO_UNDERLINE_ERROR,
                                      "underline-rgba", &colour, "background-rgba", &wash, NULL);
}

static void tl_editor_init(TlEditor *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    self->buffer = gtk_text_view_get_buffer(self->view);
    gtk_source_buffer_set_language(GTK_SOURCE_BUFFER(self->buffer),
                                   gtk_source_language_manager_get_language(
                                       gtk_source_language_manager_get_default(), "thetalag"));
    GtkSourceCompletion *completion = gtk_source_view_get_completion(GTK_SOURCE_VIEW(self->view));
    g_autoptr(TlCompletion) words = g_object_new(TL_TYPE_COMPLETION, NULL);
    g_object_set(completion, "show-icons", FALSE, NULL);
    gtk_source_completion_add_provider(completion, GTK_SOURCE_COMPLETION_PROVIDER(words));
    self->underlines[TL_SEVERITY_WARNING] =
        make_underline(self->buffer, (GdkRGBA){0.9F, 0.6F, 0, 1});
    self->underlines[TL_SEVERITY_ERROR] =
        make_underline(self->buffer, (GdkRGBA){0.9F, 0.1F, 0.15F, 1});
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                            G_CALLBACK(follow_theme), self, G_CONNECT_SWAPPED);
    follow_theme(self);
}
