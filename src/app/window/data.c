/* Tables of data that are chosen, dropped or pasted. */
#include "app/window/window-private.h"

#include "app/common/dialogs.h"
#include "app/common/toast.h"
#include "app/data/data-dialog.h"
#include "base/file.h"
#include "base/i18n.h"
#include "model/data/data.h"

bool tl_is_data_path(const char *path) {
    static const char *const extensions[] = {".csv", ".tsv",  ".tab", ".dat",
                                             ".xls", ".xlsx", ".ods"};
    for (size_t i = 0; i < G_N_ELEMENTS(extensions); i++)
        if (tl_path_has_extension(path, extensions[i]))
            return true;
    return false;
}

void tl_window_add_data_file(GtkWindow *window, const char *path) {
    if (!path)
        return;
    g_autoptr(GError) error = NULL;
    g_autofree char *name = g_filename_display_basename(path);
    g_autofree char *content = tl_data_file_read(path, name, &error);
    if (!content ||
        !tl_data_dialog_present(window, TL_WINDOW(window)->session, path, content, &error))
        tl_alert(window, _("Could Not Add Data"), error->message);
}

static void on_add_data(TL_ACTION_PARAMETERS) {
    const TlFileKind kind = {_("Tables"),
                             (const char *[]){"csv", "tsv", "tab", "dat", "txt", NULL}};
    tl_choose_file_to_open(window, _("Add Data"), &kind, tl_window_add_data_file);
}

static void take_pasted(GObject *clipboard, GAsyncResult *result, gpointer data) {
    g_autoptr(GtkWindow) window = data;
    TlSession *session = TL_WINDOW(window)->session; /* NULL once the window has closed */
    g_autofree char *text = gdk_clipboard_read_text_finish(GDK_CLIPBOARD(clipboard), result, NULL);
    g_autoptr(GError) error = NULL;
    if (session && !tl_data_dialog_present(window, session, NULL, text ? text : "", &error))
        tl_toast(GTK_WIDGET(window), _("The clipboard holds no table. %s"), error->message);
}

static void on_paste_data(TL_ACTION_PARAMETERS) {
    gdk_clipboard_read_text_async(gtk_widget_get_clipboard(window), NULL, take_pasted,
                                  g_object_ref(window));
}

void tl_window_add_data_actions(TlWindow *self) {
    static const GActionEntry actions[] = {
        {.name = "add-data", .activate = on_add_data},
        {.name = "paste-data", .activate = on_paste_data},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
}
