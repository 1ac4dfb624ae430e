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
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    char *text = tl_text_decode(bytes, diagnostics);
    if (!text) {
        const TlDiagnostic *fault = tl_diagnostics_first_error(diagnostics);
        tl_xpp_fail(file, at, "%s:%d: %s", name, fault->line, fault->message);
        return NULL;
    }
    tl_xpp_keep(file, text);
    return tl_xpp_spend(file, at, strlen(text) + 1) ? text : NULL;
}

/* Lines that mean nothing become comments and travel with every figure, so not any file will do. */
const char *tl_xpp_read_include(TlXppFile *file, const char *name, const char *at) {
    if (tl_path_has_extension(name, ".ode") || tl_path_has_extension(name, ".inc"))
        return read_text(file, name, at);
    tl_xpp_fail(file, at, _("The name of an included file must end in .ode or .inc."));
    return NULL;
}

/* As XPPAUT, it reads one number from each line. NaN at the end, where there is none, and for 1,5,
 * which XPPAUT would take for 1. */
static double next_number(char **cursor) {
    char *line = *cursor + strspn(*cursor, " \t"), *end = line + strcspn(line, "\r\n");
    *cursor = end + (g_str_has_prefix(end, "\r\n") ? 2 : *end != '\0');
    size_t length;
    const double number = tl_xpp_leading_number(line, &length);
    const bool has_comma = strspn(line, "+-0123456789") == length && line[length] == ',' &&
                           g_ascii_isdigit(line[length + 1]);
    return length > 0 && !has_comma ? number : NAN;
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
    return is_valid || tl_xpp_fail(file, table->file_name,
                                   _("“%s” must hold one number on each line, with a decimal "
                                     "point: how many points there are, the "
                                     "lower and the higher end, and then each value."),
                                   table->file_name);
}
