#include "app/common/preferences.h"

#include "base/file.h"
#include "base/number.h"

enum {
    MAX_RECENT_FILES = 8,
};

/* The file is read afresh each time, so that two running programs keep each other's changes. */
static GKeyFile *load(char **path) {
    g_autofree char *location =
        g_build_filename(g_get_user_config_dir(), "thetalag", "settings.ini", NULL);
    GKeyFile *settings = g_key_file_new();
    g_key_file_load_from_file(settings, location, G_KEY_FILE_KEEP_COMMENTS, NULL);
    if (path)
        *path = g_steal_pointer(&location);
    return settings;
}

static char *get(const char *group, const char *key) {
    g_autoptr(GKeyFile) settings = load(NULL);
    return g_key_file_get_string(settings, group, key, NULL);
}

void tl_preference_set_word(const char *group, const char *key, const char *word) {
    g_autofree char *path = NULL;
    g_autoptr(GKeyFile) settings = load(&path);
    g_autofree char *old = g_key_file_get_string(settings, group, key, NULL);
    if (g_strcmp0(old, word) == 0)
        return;
    g_key_file_set_string(settings, group, key, word);
    g_autofree char *folder = g_path_get_dirname(path);
    g_mkdir_with_parents(folder, 0700);
    gsize length = 0;
    g_autofree char *text = g_key_file_to_data(settings, &length, NULL);
    g_autoptr(GError) error = NULL;
    if (!tl_file_write(path, text, length, &error))
        g_message("%s", error->message);
}

double tl_preference_number(const char *group, const char *key, double fallback) {
    g_autofree char *text = get(group, key);
    double value = fallback;
    return text && tl_number_parse(text, &value) ? value : fallback;
}

void tl_preference_set_number(const char *group, const char *key, double value) {
    tl_preference_set_word(group, key, tl_number_exact(value).text);
}

unsigned tl_preference_choice(const char *group, const char *key, const char *const *words,
                              unsigned fallback) {
    g_autofree char *word = get(group, key);
    for (unsigned i = 0; words[i]; i++)
        if (g_strcmp0(words[i], word) == 0)
            return i;
    return fallback;
}

/* Stored as URIs between spaces, because a path may hold any byte. */
GStrv tl_recent_files(void) {
    g_autofree char *text = get("files", "recent");
    g_auto(GStrv) uris = g_strsplit(text ? text : "", " ", 0);
    g_autoptr(GStrvBuilder) paths = g_strv_builder_new();
    for (size_t i = 0; uris[i] && i < MAX_RECENT_FILES; i++) {
        g_autofree char *path = g_filename_from_uri(uris[i], NULL, NULL);
        if (path)
            g_strv_builder_add(paths, path);
    }
    return g_strv_builder_end(paths);
}

static void append_uri(GString *uris, const char *path) {
    g_autofree char *uri = g_filename_to_uri(path, NULL, NULL);
    if (uri)
        g_string_append_printf(uris, "%s%s", uris->len ? " " : "", uri);
}

static void store_recent_files(const char *path, bool keeps_path) {
    g_auto(GStrv) paths = tl_recent_files();
    g_autoptr(GString) uris = g_string_new(NULL);
    if (keeps_path)
        append_uri(uris, path);
    for (size_t i = 0; paths[i]; i++)
        if (!g_str_equal(paths[i], path))
            append_uri(uris, paths[i]);
    tl_preference_set_word("files", "recent", uris->str);
}

void tl_recent_files_add(const char *path) {
    store_recent_files(path, true);
}

void tl_recent_files_remove(const char *path) {
    store_recent_files(path, false);
}
