#include "app/files/document.h"

#include "base/file.h"
#include "base/folder.h"
#include "document/open.h"
#include "model/data/data.h"
#include "model/diagnostic.h"

static const char group[] = "document";

void tl_document_clear(TlDocument *document) {
    g_clear_pointer(&document->path, g_free);
    g_clear_pointer(&document->name, g_free);
    g_clear_pointer(&document->baseline, g_free);
}

static void identify(TlDocument *document, const char *path, const char *name,
                     const char *baseline) {
    const TlDocument identified = {document->session,
                                   path ? g_canonicalize_filename(path, NULL) : NULL,
                                   g_strdup(name), g_strdup(baseline)};
    tl_document_clear(document);
    *document = identified;
    g_autofree char *folder = path ? g_path_get_dirname(document->path) : NULL;
    tl_session_set_folder(document->session, folder);
}

void tl_document_start(TlDocument *document, const char *name, const char *text) {
    identify(document, NULL, name, text);
    tl_session_load(document->session, text);
}

bool tl_document_open(TlDocument *document, const char *path, GPtrArray *diagnostics,
                      GError **error) {
    TlOrigin origin = TL_ORIGIN_DDE;
    g_autofree char *text = tl_open_text(path, &origin, diagnostics, error);
    if (!text)
        return false;
    g_autofree char *name = tl_open_bare_name(path);
    const bool is_own = origin == TL_ORIGIN_DDE && g_file_test(path, G_FILE_TEST_IS_REGULAR);
    identify(document, is_own ? path : NULL, name, text);
    tl_session_load(document->session, text);
    return true;
}

/* Whether a file that the text reads now would not be read from beside `path`. */
static bool leaves_files_behind(TlSession *session, char **names, const char *path) {
    g_autofree char *folder = g_path_get_dirname(path);
    for (; *names && !tl_session_has_error(session) && !tl_session_is_reading(session); names++) {
        g_autofree char *here = tl_folder_resolve(tl_session_folder(session), *names, NULL);
        g_autofree char *there = tl_folder_resolve(folder, *names, NULL);
        if (here && g_strcmp0(here, there) != 0)
            return true;
    }
    return false;
}

bool tl_document_save(TlDocument *document, const char *path, GError **error) {
    TlSession *session = document->session;
    g_auto(GStrv) files = tl_text_file_names(tl_session_text(session));
    const bool takes_files = leaves_files_behind(session, files, path);
    g_autofree char *text = takes_files
                                ? tl_experiment_to_portable_text(tl_session_experiment(session))
                                : g_strdup(tl_session_text(session));
    if (!tl_file_write(path, text, strlen(text), error))
        return false;
    g_autofree char *name = tl_open_bare_name(path);
    identify(document, path, name, text);
    if (takes_files)
        tl_session_type(session, text);
    else if (*files && tl_session_has_error(session))
        tl_session_reread(session);
    tl_session_set_edits(session, 0);
    return true;
}

bool tl_document_needs_saving(const TlDocument *document) {
    const unsigned counted = TL_EDIT_TYPED | (document->path ? TL_EDIT_TUNED : 0);
    return (tl_session_edits(document->session) & counted) &&
           !g_str_equal(tl_session_text(document->session), document->baseline);
}

bool tl_document_changed_on_disk(const TlDocument *document) {
    if (!document->path || !g_file_test(document->path, G_FILE_TEST_IS_REGULAR))
        return false;
    TlOrigin origin;
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autofree char *text = tl_open_text(document->path, &origin, diagnostics, NULL);
    return g_strcmp0(text, document->baseline) != 0;
}

char *tl_document_snapshot(const TlDocument *document, bool with_edits) {
    g_autoptr(GKeyFile) snapshot = g_key_file_new();
    g_autofree char *uri = document->path ? g_filename_to_uri(document->path, NULL, NULL) : NULL;
    g_key_file_set_integer(snapshot, group, "format", 1);
    if (uri)
        g_key_file_set_string(snapshot, group, "file", uri);
    g_key_file_set_string(snapshot, group, "name", document->name);
    g_key_file_set_string(snapshot, group, "baseline", document->baseline);
    g_key_file_set_string(snapshot, group, "text",
                          with_edits ? tl_session_text(document->session) : document->baseline);
    g_key_file_set_boolean(snapshot, group, "unsaved",
                           with_edits && tl_document_needs_saving(document));
    return g_key_file_to_data(snapshot, NULL, NULL);
}

bool tl_document_restore(TlDocument *document, const char *snapshot) {
    g_autoptr(GKeyFile) keys = g_key_file_new();
    if (!snapshot || !g_key_file_load_from_data(keys, snapshot, strlen(snapshot), 0, NULL))
        return false;
    g_autofree char *uri = g_key_file_get_string(keys, group, "file", NULL);
    g_autofree char *path = uri ? g_filename_from_uri(uri, NULL, NULL) : NULL;
    g_autofree char *name = g_key_file_get_string(keys, group, "name", NULL);
    g_autofree char *baseline = g_key_file_get_string(keys, group, "baseline", NULL);
    g_autofree char *text = g_key_file_get_string(keys, group, "text", NULL);
    if (!name || !baseline || !text)
        return false;
    identify(document, path, name, baseline);

    const bool is_unsaved = g_key_file_get_boolean(keys, group, "unsaved", NULL);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    if (!is_unsaved && tl_document_changed_on_disk(document) &&
        tl_document_open(document, path, diagnostics, NULL))
        return true;
    tl_session_resume(document->session, baseline, text);
    tl_session_set_edits(document->session, is_unsaved ? TL_EDIT_TYPED : 0);
    return true;
}
