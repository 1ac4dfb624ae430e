#include "support/support.h"

char *tl_test_path(const char *relative) {
    return g_build_filename(TL_SOURCE_ROOT, relative, NULL);
}

GPtrArray *tl_test_csv(const char *name) {
    g_autofree char *path = g_build_filename(TL_SOURCE_ROOT, "tests", "data", name, NULL);
    g_autofree char *text = NULL;
    ck_assert_msg(g_file_get_contents(path, &text, NULL, NULL), "cannot read %s", path);
    g_auto(GStrv) lines = g_strsplit(g_strchomp(text), "\n", 0);
    GPtrArray *rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    for (size_t i = 1; lines[i]; i++)
        g_ptr_array_add(rows, g_strsplit(g_strchomp(lines[i]), ",", 0));
    return rows;
}
