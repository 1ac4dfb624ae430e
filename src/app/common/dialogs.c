#include "app/common/dialogs.h"

#include "base/i18n.h"

#include <adwaita.h>

G_GNUC_BEGIN_IGNORE_DEPRECATIONS

typedef struct {
    GtkWindow *owner;
    TlFileChosen chosen;
    const char *extension; /* interned, with its dot; for a name that was typed without one */
    TlAnswered answered;
} Callback;

static const char *const answer_names[] = {"cancel", "destructive", "suggested"};

static char *last_folder;

static void connect_callback(gpointer dialog, GCallback handler, Callback callback) {
    Callback *copy = g_memdup2(&callback, sizeof callback);
    g_object_set_data_full(dialog, "callback", copy, g_free);
    g_signal_connect(dialog, "response", handler, copy);
}

static bool lacks_extension(const char *path) {
    g_autofree char *name = g_path_get_basename(path);
    const char *dot = strrchr(name, '.');
    return !dot || !g_ascii_isalpha(dot[1]);
}

/* The chooser asks before it replaces a file, but only knew the name without the extension. */
static gboolean ask_again(gpointer chooser) {
    if (gtk_native_dialog_get_transient_for(chooser))
        gtk_native_dialog_show(chooser);
    return G_SOURCE_REMOVE;
}

static void on_file_chosen(GtkNativeDialog *chooser, int response, const Callback *callback) {
    g_autoptr(GFile) file = response == GTK_RESPONSE_ACCEPT
                                ? gtk_file_chooser_get_file(GTK_FILE_CHOOSER(chooser))
                                : NULL;
    g_autofree char *path = file ? g_file_get_path(file) : NULL;
    if (path && callback->extension && lacks_extension(path)) {
        g_autofree char *bare = path;
        path = g_strconcat(bare, callback->extension, NULL);
        if (g_file_test(path, G_FILE_TEST_EXISTS)) {
            g_autoptr(GFile) existing = g_file_new_for_path(path);
            gtk_file_chooser_set_file(GTK_FILE_CHOOSER(chooser), existing, NULL);
            g_idle_add_full(G_PRIORITY_DEFAULT, ask_again, g_object_ref(chooser), g_object_unref);
            return;
        }
    }
    if (path) {
        g_free(last_folder);
        last_folder = g_path_get_dirname(path);
    } else if (file) {
        tl_alert(callback->owner, _("Not a Local File"),
                 _("Thetalag works with files on this computer. Copy it here first."));
    }
    callback->chosen(callback->owner, path);
}

static GtkFileChooser *new_chooser(const char *title, GtkFileChooserAction action,
                                   const TlFileKind *kind, Callback callback) {
    GtkWindow *owner = callback.owner;
    GtkFileChooserNative *native = gtk_file_chooser_native_new(title, owner, action, NULL, NULL);
    /* GTK does not keep a native dialog alive; its owner does, until the next one. */
    g_object_set_data_full(G_OBJECT(owner), "file-chooser", native, g_object_unref);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(native), TRUE);
    connect_callback(native, G_CALLBACK(on_file_chosen), callback);

    GtkFileChooser *chooser = GTK_FILE_CHOOSER(native);
    g_autoptr(GtkFileFilter) filter = gtk_file_filter_new();
    gtk_file_filter_set_name(filter, kind->name);
    for (const char *const *suffix = kind->suffixes; *suffix; suffix++)
        gtk_file_filter_add_suffix(filter, *suffix);
    gtk_file_chooser_add_filter(chooser, filter);
    if (last_folder && g_file_test(last_folder, G_FILE_TEST_IS_DIR)) {
        g_autoptr(GFile) folder = g_file_new_for_path(last_folder);
        gtk_file_chooser_set_current_folder(chooser, folder, NULL);
    }
    return chooser;
}

void tl_choose_file_to_open(GtkWindow *owner, const char *title, const TlFileKind *kind,
                            TlFileChosen chosen) {
    GtkFileChooser *chooser = new_chooser(title, GTK_FILE_CHOOSER_ACTION_OPEN, kind,
                                          (Callback){.owner = owner, .chosen = chosen});
    g_autoptr(GtkFileFilter) all = gtk_file_filter_new();
    gtk_file_filter_set_name(all, _("All Files"));
    gtk_file_filter_add_pattern(all, "*");
    gtk_file_chooser_add_filter(chooser, all);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

void tl_choose_file_to_save(GtkWindow *owner, const char *title, const char *suggested_name,
                            const TlFileKind *kind, TlFileChosen chosen) {
    const Callback callback = {.owner = owner,
                               .chosen = chosen,
                               .extension = g_intern_string(strrchr(suggested_name, '.'))};
    GtkFileChooser *chooser = new_chooser(title, GTK_FILE_CHOOSER_ACTION_SAVE, kind, callback);
    gtk_file_chooser_set_current_name(chooser, suggested_name);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

static void on_answered(GtkWindow *dialog, const char *response, const Callback *callback) {
    /* The answer may close the owner, which libadwaita 1.2 would still touch afterwards. */
    gtk_window_set_transient_for(dialog, NULL);
    for (TlAnswer answer = 0; answer < G_N_ELEMENTS(answer_names); answer++)
        if (g_str_equal(response, answer_names[answer]))
            callback->answered(callback->owner, answer);
}

static AdwMessageDialog *new_message(GtkWindow *owner, const char *heading, const char *body,
                                     const char *dismissal) {
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(adw_message_dialog_new(owner, heading, body));
    adw_message_dialog_add_response(dialog, answer_names[TL_ANSWER_CANCEL], dismissal);
    adw_message_dialog_set_close_response(dialog, answer_names[TL_ANSWER_CANCEL]);
    adw_message_dialog_set_default_response(dialog, answer_names[TL_ANSWER_CANCEL]);
    return dialog;
}

void tl_ask(GtkWindow *owner, const char *heading, const char *body, const char *destructive,
            const char *suggested, TlAnswered answered) {
    AdwMessageDialog *dialog = new_message(owner, heading, body, _("_Cancel"));
    adw_message_dialog_add_responses(dialog, answer_names[TL_ANSWER_DESTRUCTIVE], destructive,
                                     answer_names[TL_ANSWER_SUGGESTED], suggested, NULL);
    adw_message_dialog_set_response_appearance(dialog, answer_names[TL_ANSWER_DESTRUCTIVE],
                                               ADW_RESPONSE_DESTRUCTIVE);
    adw_message_dialog_set_response_appearance(dialog, answer_names[TL_ANSWER_SUGGESTED],
                                               ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, answer_names[TL_ANSWER_SUGGESTED]);
    connect_callback(dialog, G_CALLBACK(on_answered),
                     (Callback){.owner = owner, .answered = answered});
    gtk_window_present(GTK_WINDOW(dialog));
}

void tl_alert(GtkWindow *owner, const char *heading, const char *body) {
    g_autofree char *valid = g_utf8_make_valid(body, -1);
    gtk_window_present(GTK_WINDOW(new_message(owner, heading, valid, _("_OK"))));
}

void tl_show_file(GtkWindow *owner, const char *path) {
    g_autofree char *uri = g_filename_to_uri(path, NULL, NULL);
    gtk_show_uri(owner, uri, GDK_CURRENT_TIME);
}

G_GNUC_END_IGNORE_DEPRECATIONS
