#include "base/i18n.h"
#include "model/syntax/names.h"
#include "model/syntax/reader.h"

enum {
    MAX_SPLIT_BYTES = 32,
    MAX_OFFERED = 5000, /* keeps a text of nothing but misspelt names quick */
};

static bool is_known(const TlSource *source, TlSpan span) {
    g_autofree char *name = tl_source_key(source, span);
    TlOp op;
    return tl_source_find(source, span) != TL_NONE || g_str_equal(name, "t") ||
           g_str_equal(name, "π") || g_str_equal(name, "pi") || tl_name_find_function(name, &op);
}

/* x*y for xy, or NULL. */
static char *as_product(const TlSource *source, TlSpan name) {
    if (name.end - name.start > MAX_SPLIT_BYTES)
        return NULL;
    g_autoptr(GString) product = g_string_new(NULL);
    for (TlSpan factor = name; factor.start < name.end; factor = (TlSpan){factor.end, name.end}) {
        while (factor.end > factor.start && !is_known(source, factor))
            factor.end = (uint32_t)(g_utf8_prev_char(source->text + factor.end) - source->text);
        if (factor.end == factor.start)
            return NULL;
        g_string_append_printf(product, "%s%s", product->len > 0 ? "*" : "",
                               tl_source_excerpt(source, factor).text);
    }
    return g_strdup(product->str);
}

static char *nearest_name(const TlSource *source, const char *name, bool is_called) {
    g_autoptr(GPtrArray) offered = g_ptr_array_new_with_free_func(g_free);
    TlNameSearch search = {.typed = name};
    for (uint32_t i = 0; i < MIN(source->clauses->len, MAX_OFFERED); i++) {
        const TlClause *clause = tl_source_clause(source, i);
        if (clause->kind <= TL_CLAUSE_PARAMETER) {
            g_ptr_array_add(offered, tl_source_copy(source, clause->name));
            tl_name_offer(&search, offered->pdata[offered->len - 1]);
        }
    }
    if (is_called) {
        tl_name_offer_functions(&search);
    } else if (g_ascii_strcasecmp(name, "pi") == 0) {
        tl_name_offer(&search, "pi");
    }
    return g_strdup(search.nearest);
}

/* What stands here for a function of MATLAB, C or a textbook; else NULL. */
static const char *our_spelling(const char *name) {
    static const char *const spellings[][2] = {
        {"pow", "a^b"},     {"power", "a^b"},        {"step", "heav"},   {"heaviside", "heav"},
        {"sgn", "sign"},    {"fabs", "abs"},         {"arctan", "atan"}, {"arcsin", "asin"},
        {"arccos", "acos"}, {"delay", "x(t - tau)"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++)
        if (g_ascii_strcasecmp(name, spellings[i][0]) == 0)
            return spellings[i][1];
    return NULL;
}

void tl_report_unknown_name(TlSource *source, TlSpan name, bool is_called) {
    g_autofree char *typed = tl_source_copy(source, name);
    const char *ours = is_called ? our_spelling(typed) : NULL;
    g_autofree char *guess = ours ? NULL : as_product(source, name);
    g_autofree char *nearest = ours ? g_strdup(ours) : nearest_name(source, typed, is_called);
    const TlExcerpt shown = tl_source_excerpt(source, name);
    if (guess && nearest && g_utf8_strlen(nearest, -1) > 1)
        tl_source_error(source, name, _("Unknown name “%s”; did you mean “%s” or “%s”?"),
                        shown.text, nearest, guess);
    else if (guess || nearest)
        tl_source_error(source, name, _("Unknown name “%s”; did you mean “%s”?"), shown.text,
                        guess ? guess : nearest);
    else if (is_called)
        tl_source_error(source, name,
                        _("Unknown name “%1$s”. Add “%1$s(u) = …” for a function, or “param %1$s = "
                          "1” for a factor."),
                        shown.text);
    else
        tl_source_error(source, name,
                        _("Unknown name “%1$s”. To make it a parameter, add “param %1$s = 1”."),
                        shown.text);
}
