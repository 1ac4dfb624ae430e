#include "document/open.h"

#include "base/error.h"
#include "base/file.h"
#include "base/folder.h"
#include "base/i18n.h"
#include "model/data/data-table.h"
#include "model/decode.h"
#include "model/diagnostic.h"
#include "model/gallery.h"
#include "model/syntax/lexer.h"
#include "model/syntax/names.h"
#include "model/xpp/import.h"
#include "plot/files/export.h"

#include <string.h>

enum {
    MAX_FIGURE_BYTES = 100 << 20,
    MAX_ERRORS_SHOWN = 10,
};

static bool is_standard_input(const char *path) {
    return g_str_equal(path, "-");
}

bool tl_is_lesson_path(const char *path) {
    return tl_path_has_extension(path, ".lesson");
}

char *tl_open_shown_name(const char *path_or_name) {
    return is_standard_input(path_or_name) ? g_strdup("<stdin>")
                                           : g_filename_display_name(path_or_name);
}

char *tl_open_bare_name(const char *path) {
    char *name = g_filename_display_basename(path);
    char *dot = strrchr(name, '.');
    if (dot && dot != name)
        *dot = '\0';
    return name;
}

void tl_open_report_errors(const GPtrArray *diagnostics, const char *path, GError **error) {
    g_autofree char *name = tl_open_shown_name(path);
    g_autoptr(GString) lines = g_string_new(NULL);
    int shown = 0;
    for (guint i = 0; i < diagnostics->len && shown < MAX_ERRORS_SHOWN; i++) {
        const TlDiagnostic *diagnostic = diagnostics->pdata[i];
        if (diagnostic->severity != TL_SEVERITY_ERROR)
            continue;
        g_autofree char *line = tl_diagnostic_format(diagnostic, name);
        g_string_append_printf(lines, "%s%s", shown++ > 0 ? "\n" : "", line);
    }
    g_set_error_literal(error, TL_ERROR, TL_ERROR_MODEL, lines->str);
}

/* Blocks of data do not count towards the limit on a text, and only the parser can find them. */
static char *decode(GBytes *bytes, GPtrArray *diagnostics) {
    size_t size;
    const char *data = g_bytes_get_data(bytes, &size);
    const bool has_block = size > 0 && size <= TL_MAX_TEXT_BYTES + TL_MAX_DATA_BYTES &&
                           memmem(data, size, TL_BLOCK_QUOTES, strlen(TL_BLOCK_QUOTES));
    return (has_block ? tl_text_convert : tl_text_decode)(bytes, diagnostics);
}

static char *text_of_figure(GBytes *bytes, GPtrArray *diagnostics) {
    if (g_bytes_get_size(bytes) > MAX_FIGURE_BYTES) {
        tl_diagnostics_add(diagnostics, TL_SEVERITY_ERROR, 1, 1, 0,
                           _("This figure is larger than the limit of %d MiB."),
                           MAX_FIGURE_BYTES >> 20);
        return NULL;
    }
    g_autoptr(GError) failure = NULL;
    g_autofree char *text = tl_figure_read_experiment(bytes, &failure);
    if (!text) {
        tl_diagnostics_add(diagnostics, TL_SEVERITY_ERROR, 1, 1, 0, "%s", failure->message);
        return NULL;
    }
    g_autoptr(GBytes) carried = g_bytes_new_static(text, strlen(text));
    return decode(carried, diagnostics);
}

/* A pipe has no extension to go by. No .dde text has a line of options or a line "done". */
static bool is_ode(const char *path, const char *text) {
    return tl_path_has_extension(path, ".ode") ||
           (!tl_path_has_extension(path, ".dde") &&
            g_regex_match_simple("^[ \\t]*+(@|done[ \\t]*+$)", text,
                                 G_REGEX_MULTILINE | G_REGEX_CASELESS | G_REGEX_NEWLINE_ANYCRLF,
                                 0));
}

/* NULL unless the file is of a kind that Thetalag writes or reads, but not as a model. */
static const char *describe_other_kind(GBytes *bytes, const char *path) {
    static const char pdf[] = "%PDF-";
    if (g_bytes_get_size(bytes) >= strlen(pdf) &&
        memcmp(g_bytes_get_data(bytes, NULL), pdf, strlen(pdf)) == 0)
        return _("A PDF carries no experiment. Only a PNG or SVG exported by Thetalag does.");
    if (tl_is_lesson_path(path))
        return _("This is a lesson, not a model. Open it in the window.");
    return NULL;
}

/* Figures are known by their bytes, whatever their name. `*origin` comes as the kind to assume. */
static char *text_of_bytes(GBytes *bytes, const char *path, TlOrigin *origin,
                           GPtrArray *diagnostics) {
    if (tl_bytes_are_figure(bytes)) {
        *origin = TL_ORIGIN_FIGURE;
        return text_of_figure(bytes, diagnostics);
    }
    const char *other_kind = describe_other_kind(bytes, path);
    if (other_kind) {
        tl_diagnostics_add(diagnostics, TL_SEVERITY_ERROR, 1, 1, 0, "%s", other_kind);
        return NULL;
    }
    g_autofree char *text = decode(bytes, diagnostics);
    if (!text || (*origin != TL_ORIGIN_ODE && !is_ode(path, text)))
        return g_steal_pointer(&text);
    *origin = TL_ORIGIN_ODE;
    if (!tl_text_check_size(g_bytes_get_size(bytes), diagnostics))
        return NULL;
    g_autofree char *title = is_standard_input(path) ? g_strdup("XPPAUT") : tl_open_bare_name(path);
    g_autofree char *folder = tl_folder_of_model(path);
    return tl_xpp_import(text, title, folder, diagnostics);
}

static char *read_text(const char *path, TlOrigin *origin, GPtrArray *diagnostics, GError **error) {
    g_autoptr(GBytes) bytes = tl_file_read(path, MAX_FIGURE_BYTES + 1, error);
    if (!bytes)
        return NULL;
    char *text = text_of_bytes(bytes, path, origin, diagnostics);
    if (!text)
        tl_open_report_errors(diagnostics, path, error);
    return text;
}

char *tl_open_text(const char *path, TlOrigin *origin, GPtrArray *diagnostics, GError **error) {
    *origin = TL_ORIGIN_DDE;
    return read_text(path, origin, diagnostics, error);
}

static char *text_of_name(const char *name, GError **error) {
    char *text = tl_gallery_text(name);
    if (text)
        return text;
    g_autofree char *typed = g_filename_display_name(name);
    TlNameSearch search = {.typed = typed};
    for (const char *const *known = tl_gallery_names(); *known; known++)
        tl_name_offer(&search, *known);
    if (search.nearest)
        g_set_error(error, TL_ERROR, TL_ERROR_FILE,
                    _("There is no file or built-in model named “%s”. Did you mean “%s”?"), typed,
                    search.nearest);
    else
        g_set_error(error, TL_ERROR, TL_ERROR_FILE,
                    _("There is no file or built-in model named “%s”."), typed);
    return NULL;
}

/* `*text` is the model's own, to be freed in any case. */
static const TlModel *open_model(const char *path, TlOrigin origin, char **text,
                                 GPtrArray *diagnostics, GError **error) {
    /* A folder for a model's results may well bear its name. */
    const bool is_file =
        is_standard_input(path) || strpbrk(path, "./") ||
        (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_DIR));
    *text = is_file ? read_text(path, &origin, diagnostics, error) : text_of_name(path, error);
    if (!*text)
        return NULL;
    g_autofree char *folder = is_file && origin == TL_ORIGIN_DDE ? tl_folder_of_model(path) : NULL;
    const TlModel *model = tl_model_parse_in(*text, folder, diagnostics);
    if (!model)
        tl_open_report_errors(diagnostics, path, error);
    return model;
}

TlExperiment *tl_open_experiment(const char *path_or_name, GPtrArray *diagnostics, GError **error) {
    g_autofree char *text = NULL;
    g_autoptr(TlConstModel) model =
        open_model(path_or_name, TL_ORIGIN_DDE, &text, diagnostics, error);
    return model ? tl_experiment_new(model) : NULL;
}

char *tl_open_import(const char *path_or_name, GPtrArray *diagnostics, GError **error) {
    const TlOrigin assumed = is_standard_input(path_or_name) ? TL_ORIGIN_ODE : TL_ORIGIN_DDE;
    g_autofree char *text = NULL;
    g_autoptr(TlConstModel) model = open_model(path_or_name, assumed, &text, diagnostics, error);
    return model ? g_steal_pointer(&text) : NULL;
}
