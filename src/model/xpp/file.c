#include "model/xpp/file.h"

#include "base/i18n.h"
#include "model/xpp/scan.h"

enum {
    /* In characters read and operations evaluated: about a tenth of a second. */
    MAX_WORK = 4000000,
    /* Recursion through brackets, calls and names together: well under 1 MB of stack. */
    MAX_DEPTH = 1000,
    MAX_WARNINGS = 200,
    MAX_DIAGNOSTICS = MAX_WARNINGS + 20,
};

/* Of n and x. The midpoint rule converges geometrically on Bessel's periodic integral. */
static const struct {
    const char *name, *formula;
} LIBRARY[] = {
    {"besseli", "exp(abs(x))*besselis(n,x)"},
    {"besselis", "sum(1,64)of(exp(x*cos(pi*(i'-0.5)/64)-abs(x))*cos(n*pi*(i'-0.5)/64))/64"},
};

TlXppText tl_xpp_text_new(void) {
    TlXppText text = {g_string_new(NULL), g_array_new(FALSE, FALSE, sizeof(TlXppPlace))};
    tl_xpp_text_append(&text, "0", sizeof "0", (TlXppPlace){1, 1});
    for (size_t i = 0; i < G_N_ELEMENTS(LIBRARY); i++)
        tl_xpp_text_append(&text, LIBRARY[i].formula, strlen(LIBRARY[i].formula) + 1,
                           (TlXppPlace){1, 1});
    return text;
}

void tl_xpp_text_clear(TlXppText *text) {
    g_string_free(text->bytes, TRUE);
    g_array_unref(text->places);
}

void tl_xpp_text_append(TlXppText *text, const char *bytes, size_t length, TlXppPlace place) {
    g_string_append_len(text->bytes, bytes, (gssize)length);
    for (size_t i = 0; i < length; i++)
        g_array_append_val(text->places, place);
}

TlXppFile *tl_xpp_file_new(const char *folder) {
    TlXppFile *file = g_new0(TlXppFile, 1);
    file->folder = folder;
    file->text = tl_xpp_text_new();
    file->lines = g_array_new(FALSE, FALSE, sizeof(TlXppLine));
    file->entries = g_array_new(FALSE, FALSE, sizeof(TlXppEntry));
    file->symbols = g_ptr_array_new();
    file->by_key = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    file->states = g_ptr_array_new();
    file->fixed = g_ptr_array_new();
    file->constants = g_ptr_array_new();
    file->diagnostics = tl_diagnostics_new();
    file->said = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    file->blocks = g_ptr_array_new_with_free_func(g_free);
    return file;
}

void tl_xpp_file_free(TlXppFile *file) {
    tl_xpp_text_clear(&file->text);
    g_array_unref(file->lines);
    g_array_unref(file->entries);
    g_ptr_array_unref(file->symbols);
    g_hash_table_unref(file->by_key);
    g_ptr_array_unref(file->states);
    g_ptr_array_unref(file->fixed);
    g_ptr_array_unref(file->constants);
    g_ptr_array_unref(file->diagnostics);
    g_hash_table_unref(file->said);
    g_ptr_array_unref(file->blocks);
    g_free(file);
}

void *tl_xpp_keep(TlXppFile *file, void *block) {
    g_ptr_array_add(file->blocks, block);
    return block;
}

TlXppSymbol *tl_xpp_add_symbol(TlXppFile *file, TlXppKind kind, const char *at,
                               const char *spelling) {
    TlXppSymbol *symbol = tl_xpp_keep(file, g_new(TlXppSymbol, 1));
    *symbol = (TlXppSymbol){.kind = kind, .at = at, .spelling = spelling, .is_added = true};
    g_ptr_array_add(file->symbols, symbol);
    file->work += sizeof *symbol / sizeof(double);
    return symbol;
}

TlXppSymbol *tl_xpp_library_function(TlXppFile *file, const char *at, size_t length) {
    static const TlXppArgument arguments[] = {{.spelling = "n"}, {.spelling = "x"}};
    const char *formula = file->text.bytes->str;
    for (size_t i = 0; i < G_N_ELEMENTS(LIBRARY); i++) {
        formula += strlen(formula) + 1;
        if (!tl_xpp_is_word(at, length, LIBRARY[i].name))
            continue;
        TlXppSymbol *function = tl_xpp_add_symbol(file, TL_XPP_FUNCTION, at, LIBRARY[i].name);
        function->definition.text = formula;
        function->arguments = tl_xpp_keep(file, g_memdup2(arguments, sizeof arguments));
        function->argument_count = G_N_ELEMENTS(arguments);
        g_hash_table_insert(file->by_key, g_strdup(LIBRARY[i].name), function);
        return function;
    }
    return NULL;
}

TlXppSymbol *tl_xpp_find(const TlXppFile *file, const char *name, size_t length) {
    g_autofree char *key = g_ascii_strdown(name, (gssize)length);
    return g_hash_table_lookup(file->by_key, key);
}

const TlXppEntry *tl_xpp_start_entry(const TlXppSymbol *state) {
    return state->initial ? state->initial : state->history;
}

TlXppPlace tl_xpp_place(const TlXppFile *file, const char *at) {
    return g_array_index(file->text.places, TlXppPlace, at - file->text.bytes->str);
}

/* The lines of an array all stand at one place, where one word on them is enough. */
static bool is_news(TlXppFile *file, const char *format, TlXppPlace place) {
    return g_hash_table_add(file->said,
                            g_strdup_printf("%d:%d:%s", place.line, place.column, format));
}

static void report(TlXppFile *file, TlSeverity severity, const char *at, const char *format,
                   va_list arguments) {
    TlXppPlace place = tl_xpp_place(file, at);
    guint count = file->diagnostics->len;
    bool is_warning = severity == TL_SEVERITY_WARNING;
    if (count > (is_warning ? MAX_WARNINGS : MAX_DIAGNOSTICS) || !is_news(file, format, place))
        return;
    g_autofree char *message =
        is_warning && count == MAX_WARNINGS
            ? g_strdup(_("There are too many warnings: some more are not shown."))
            : g_strdup_vprintf(format, arguments);
    TlXppPlace end = tl_xpp_place(file, at + tl_xpp_name_length(at));
    int length = end.line == place.line ? MAX(end.column - place.column, 1) : 1;
    tl_diagnostics_add(file->diagnostics, severity, place.line, place.column, *at ? length : 0,
                       "%s", message);
}

void tl_xpp_warn(TlXppFile *file, const char *at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(file, TL_SEVERITY_WARNING, at, format, arguments);
    va_end(arguments);
}

bool tl_xpp_fail(TlXppFile *file, const char *at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(file, TL_SEVERITY_ERROR, at, format, arguments);
    va_end(arguments);
    file->failed = true;
    return false;
}

bool tl_xpp_fail_too_large(TlXppFile *file, const char *at) {
    return tl_xpp_fail(file, at,
                       _("The model is too large once its arrays, sums and functions are written "
                         "out. The limits are 1 MiB of text and a million operations."));
}

bool tl_xpp_spend(TlXppFile *file, const char *at, size_t work) {
    file->work += work;
    return file->work <= MAX_WORK || tl_xpp_fail_too_large(file, at);
}

bool tl_xpp_descend(TlXppFile *file, const char *at) {
    if (file->depth == MAX_DEPTH)
        return tl_xpp_fail(file, at,
                           _("Brackets, functions and names are nested too deeply here. The limit "
                             "is 200 in one formula, and %d through all that it uses."),
                           MAX_DEPTH);
    file->depth++;
    return true;
}

void tl_xpp_ascend(TlXppFile *file) {
    file->depth--;
}
