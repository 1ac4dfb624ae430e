#include "app/data/file-watch.h"

#include "model/data/data-table.h"
#include "model/data/data.h"

#include <gio/gio.h>

enum {
    /* A program that saves a file touches it several times. */
    QUIET_MILLISECONDS = 150,
};

struct TlFileWatch {
    TlSession *session;
    GHashTable *monitors; /* by path */
    guint timeout;
};

static gboolean reread(gpointer data) {
    TlFileWatch *watch = data;
    watch->timeout = 0;
    tl_session_reread(watch->session);
    return G_SOURCE_REMOVE;
}

static void on_file_changed(TlFileWatch *watch) {
    g_clear_handle_id(&watch->timeout, g_source_remove);
    watch->timeout = g_timeout_add(QUIET_MILLISECONDS, reread, watch);
}

static void end_monitor(gpointer monitor) {
    g_file_monitor_cancel(monitor);
    g_object_unref(monitor);
}

static GFileMonitor *start_monitor(TlFileWatch *watch, const char *path) {
    g_autoptr(GFile) file = g_file_new_for_path(path);
    GFileMonitor *monitor = g_file_monitor_file(file, G_FILE_MONITOR_NONE, NULL, NULL);
    if (monitor)
        g_signal_connect_swapped(monitor, "changed", G_CALLBACK(on_file_changed), watch);
    return monitor;
}

static void follow_session(TlFileWatch *watch, unsigned changes) {
    if (!(changes & TL_CHANGE_DIAGNOSTICS))
        return;
    const char *folder = tl_session_folder(watch->session);
    g_auto(GStrv) names = tl_text_file_names(folder ? tl_session_text(watch->session) : "");
    g_autoptr(GHashTable) old = g_steal_pointer(&watch->monitors);
    watch->monitors = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, end_monitor);
    for (size_t i = 0; names[i] && i < TL_MAX_DATA_TABLES; i++) {
        g_autofree char *path = g_canonicalize_filename(names[i], folder);
        g_autofree gpointer key = NULL;
        gpointer monitor = NULL;
        if (!old || !g_hash_table_steal_extended(old, path, &key, &monitor))
            monitor = start_monitor(watch, path);
        if (monitor)
            g_hash_table_insert(watch->monitors, g_steal_pointer(&path), monitor);
    }
}

TlFileWatch *tl_file_watch_new(TlSession *session) {
    TlFileWatch *watch = g_new0(TlFileWatch, 1);
    watch->session = g_object_ref(session);
    g_signal_connect_swapped(session, "changed", G_CALLBACK(follow_session), watch);
    follow_session(watch, TL_CHANGE_ALL);
    return watch;
}

void tl_file_watch_free(TlFileWatch *watch) {
    g_signal_handlers_disconnect_by_data(watch->session, watch);
    g_clear_handle_id(&watch->timeout, g_source_remove);
    g_hash_table_unref(watch->monitors);
    g_object_unref(watch->session);
    g_free(watch);
}
