#include "base/folder.h"

#include "base/error.h"
#include "base/i18n.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

char *tl_folder_of_model(const char *path) {
    if (g_str_equal(path, "-") || g_str_has_prefix(path, "/dev/") ||
        !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return g_get_current_dir();
    g_autofree char *folder = g_path_get_dirname(path);
    return realpath(folder, NULL);
}

/* The rest of an absolute path that lies below `folder`, or NULL. */
static const char *rest_below(const char *folder, const char *path) {
    const size_t length = g_str_equal(folder, "/") ? 0 : strlen(folder);
    return strncmp(path, folder, length) == 0 && path[length] == '/' ? path + length + 1 : NULL;
}

char *tl_folder_resolve(const char *folder, const char *name, GError **error) {
    g_autofree char *root = folder ? realpath(folder, NULL) : NULL;
    if (!root) {
        g_set_error(error, TL_ERROR, TL_ERROR_FILE,
                    _("This model has no folder in which to look for “%s”. Save it beside that "
                      "file."),
                    name);
        return NULL;
    }
    /* Judged by its spelling first, so that the message tells nothing of what lies outside. */
    g_autofree char *spelt = g_canonicalize_filename(name, root);
    g_autofree char *real = rest_below(root, spelt) ? realpath(spelt, NULL) : g_strdup(spelt);
    if (!real)
        g_set_error(error, TL_ERROR, TL_ERROR_FILE, _("Could not read “%s”: %s"), name,
                    g_strerror(errno));
    else if (!rest_below(root, real))
        g_set_error(error, TL_ERROR, TL_ERROR_FILE,
                    _("“%s” leads outside the model's folder. Copy the file into that folder."),
                    name);
    else if (!g_file_test(real, G_FILE_TEST_IS_REGULAR))
        g_set_error(error, TL_ERROR, TL_ERROR_FILE, _("“%s” is not a regular file."), name);
    else
        return g_steal_pointer(&real);
    return NULL;
}

char *tl_folder_name_file(const char *folder, const char *path) {
    g_autofree char *root = folder ? realpath(folder, NULL) : NULL;
    g_autofree char *real = realpath(path, NULL);
    const char *name = root && real ? rest_below(root, real) : NULL;
    return name && g_utf8_validate(name, -1, NULL) ? g_strdup(name) : NULL;
}
