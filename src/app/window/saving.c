/* Saving, and the questions that keep unsaved text from being lost. */
#include "app/window/window-private.h"

#include "app/common/dialogs.h"
#include "app/common/preferences.h"
#include "app/files/pickers.h"
#include "base/i18n.h"

static void resume_pending(TlWindow *self, bool goes_on) {
    const TlPendingAction pending = self->pending;
    self->pending = NULL;
    g_autofree char *argument = g_steal_pointer(&self->pending_argument);
    if (pending && goes_on)
        pending(self, argument);
}

void tl_window_note_recent(TlWindow *self, const char *path) {
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    (g_file_test(absolute, G_FILE_TEST_IS_REGULAR) ? tl_recent_files_add
                                                   : tl_recent_files_remove)(absolute);
    tl_recent_menu_fill(self->recent_menu);
}

static void save_to(GtkWindow *window, const char *path) {
    TlWindow *self = TL_WINDOW(window);
    g_autoptr(GError) error = NULL;
    const bool is_saved = path && tl_document_save(&self->document, path, &error);
    if (error)
        tl_alert(window, _("Could Not Save"), error->message);
    if (is_saved) {
        tl_window_note_recent(self, path);
        tl_window_show_title(self);
        tl_drafts_note_change(self->drafts);
    }
    resume_pending(self, is_saved);
}

static void choose_where_to_save(TlWindow *self) {
    g_autofree char *name = g_strconcat(self->document.name, ".dde", NULL);
    const TlFileKind kind = {_("Thetalag Models"), (const char *[]){"dde", NULL}};
    tl_choose_file_to_save(GTK_WINDOW(self), _("Save Model"), name, &kind, save_to);
}

static void settle_conflict(GtkWindow *window, TlAnswer answer) {
    TlWindow *self = TL_WINDOW(window);
    g_autofree char *path = g_strdup(self->document.path);
    if (answer == TL_ANSWER_SUGGESTED)
        choose_where_to_save(self);
    else
        save_to(window, answer == TL_ANSWER_DESTRUCTIVE ? path : NULL);
}

static void save_document(TlWindow *self) {
    g_autofree char *path = g_strdup(self->document.path);
    if (!path)
        choose_where_to_save(self);
    else if (tl_document_changed_on_disk(&self->document))
        tl_ask(GTK_WINDOW(self), _("The File Has Changed"),
               _("Another program has changed this file since it was opened. Overwriting it loses "
                 "those changes."),
               _("_Overwrite"), _("Save _As…"), settle_conflict);
    else
        save_to(GTK_WINDOW(self), path);
}

static void settle_unsaved(GtkWindow *window, TlAnswer answer) {
    if (answer == TL_ANSWER_SUGGESTED)
        save_document(TL_WINDOW(window));
    else
        resume_pending(TL_WINDOW(window), answer == TL_ANSWER_DESTRUCTIVE);
}

void tl_window_after_saving(TlWindow *self, TlPendingAction pending, const char *argument) {
    /* A question is already open. */
    if (self->pending)
        return;
    if (!tl_document_needs_saving(&self->document)) {
        pending(self, argument);
        return;
    }
    self->pending = pending;
    self->pending_argument = g_strdup(argument);
    g_autofree char *body =
        g_strdup_printf(_("“%s” has changes that are not saved."), self->document.name);
    tl_ask(GTK_WINDOW(self), _("Save Changes?"), body, _("_Discard"), _("_Save"), settle_unsaved);
}

static void on_save(TL_ACTION_PARAMETERS) {
    save_document(window);
}

static void on_save_as(TL_ACTION_PARAMETERS) {
    choose_where_to_save(window);
}

void tl_window_add_save_actions(TlWindow *self) {
    static const GActionEntry actions[] = {
        {.name = "save", .activate = on_save},
        {.name = "save-as", .activate = on_save_as},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
}
