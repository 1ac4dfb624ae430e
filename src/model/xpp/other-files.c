#include "model/xpp/other-files.h"

#include "base/file.h"
#include "base/folder.h"
#include "base/i18n.h"
#include "model/decode.h"
#include "model/xpp/scan.h"

#include <math.h>

static char *read_text(TlXppFile *file, const char *name, const char *at) {
    g_autoptr(GError) error = NULL;
    g_autofree char *path = tl_folder_resolve(file->folder, name, &error);
    g_autoptr(GBytes) bytes = path ? tl_file_read(path, TL_MAX_TEXT_BYTES + 1, &error) : NULL;
    if (!bytes) {
        tl_xpp_fail(file, at, "%s", error->message);
        return NULL;
    }
    size_t size;
    const char *data = g_bytes_get_data(bytes, &size);
    if (size > TL_MAX_TEXT_BYTES)
        tl_xpp_fail_too_large(file, at);
    else if (tl_xpp_spend(file, at, size + 1))
        return tl_xpp_keep(file, g_utf8_make_valid(size > 0 ? data : "", (gssize)size));
    return NULL;
}

/* Lines that mean nothing become comments and travel with every figure, so not any file will do. */
const char *tl_xpp_read_include(TlXppFile *file, const char *name, const char *at) {
    if (tl_path_has_extension(name, ".ode") || tl_path_has_extension(name, ".inc"))
        return read_text(file, name, at);
    tl_xpp_fail(file, at, _("The name of an included file must end in .ode or .inc."));
    return NULL;
}

/* As XPPAUT, it reads one number from each line. NaN at the end, or where there is none. */
static double next_number(char **cursor) {
    const char *line = *cursor ? strsep(cursor, "\n") : "";
    size_t length;
    const double number = tl_xpp_leading_number(line + strspn(line, " \t"), &length);
    return length > 0 ? number : NAN;
}

bool tl_xpp_read_table_file(TlXppFile *file, TlXppTable *table) {
    char *cursor = read_text(file, table->file_name, table->file_name);
    if (!cursor)
        return false;
    table->count = trunc(next_number(&cursor));
    table->low = next_number(&cursor);
    table->high = next_number(&cursor);
    bool is_valid = table->count >= 2 && table->count <= TL_MAX_TEXT_BYTES &&
                    isfinite(table->high - table->low) && table->low < table->high;
    const size_t count = is_valid ? (size_t)table->count : 0;
    table->values = tl_xpp_keep(file, g_new(double, count));
    for (size_t i = 0; i < count && is_valid; i++) {
        table->values[i] = next_number(&cursor);
        is_valid = isfinite(table->values[i]);
    }
    return is_valid ||
           tl_xpp_fail(file, table->file_name,
                       _("“%s” must hold one number on each line: how many points there are, the "
                         "lower and the higher end, and then each value."),
                       table->file_name);
}
