#include "base/i18n.h"
#include "model/data/source-data.h"
#include "model/syntax/names.h"
#include "model/syntax/reader.h"

#include <string.h>

enum {
    MAX_OFFERED = 5000, /* keeps a text of nothing but misspelt names quick */
};

static bool is_known(const TlSource *source, const char *name) {
    TlOp op;
    return tl_source_look_up(source, name) != TL_NONE || g_str_equal(name, "t") ||
           g_str_equal(name, "π") || g_str_equal(name, "pi") || tl_name_find_function(name, &op);
}

/* x*y for xy, or NULL. */
static char *as_product(const TlSource *source, const char *name) {
    if (strlen(name) > TL_MAX_PRODUCT_BYTES)
        return NULL;
    g_autoptr(GString) product = g_string_new(NULL);
    while (*name) {
        g_autofree char *factor = g_strdup(name);
        while (*factor && !is_known(source, factor))
            *g_utf8_prev_char(factor + strlen(factor)) = '\0';
        if (!*factor)
            return NULL;
        g_string_append_printf(product, "%s%s", product->len > 0 ? "*" : "", factor);
        name += strlen(factor);
    }
    return g_strdup(product->str);
}

/* a*x for ax, where x is a state and a is not yet known; or NULL. */
static char *as_multiple(const TlSource *source, const char *name) {
    const char *rest = g_utf8_next_char(name);
    g_autofree char *states =
        *rest && g_utf8_strlen(rest, -1) <= 2 ? as_product(source, rest) : NULL;
    g_autofree char *last = g_strdup(g_utf8_prev_char(name + strlen(name)));
    const uint32_t clause = tl_source_look_up(source, last);
    return states && clause != TL_NONE && tl_clause_is_state(tl_source_clause(source, clause))
               ? g_strdup_printf("%.*s*%s", (int)(rest - name), name, states)
               : NULL;
}

/* x(t - tau) for the x_tau of some papers, or NULL. */
static char *as_past_value(const TlSource *source, const char *name) {
    const char *lag = strchr(name, '_');
    g_autofree char *stem = lag ? g_strndup(name, (size_t)(lag - name)) : NULL;
    const uint32_t state = stem ? tl_source_look_up(source, stem) : TL_NONE;
    return state != TL_NONE && tl_source_clause(source, state)->kind == TL_CLAUSE_EQUATION &&
                   (g_str_has_prefix(lag, "_tau") || g_str_has_prefix(lag, "_τ"))
               ? g_strdup_printf("%s(t - %s)", stem, lag + 1)
               : NULL;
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
    for (guint i = 0; i < MIN(source->data->columns->len, MAX_OFFERED); i++) {
        const TlSourceColumn *column = tl_source_column(source, i);
        const char *heading = column->table->columns[column->position].name;
        if (!g_str_equal(heading, name))
            tl_name_offer(&search, heading);
    }
    if (is_called) {
        tl_name_offer_functions(&search);
    } else if (g_ascii_strcasecmp(name, "pi") == 0) {
        tl_name_offer(&search, "pi");
    }
    return g_strdup(search.nearest);
}

/* What stands here for a function that differs a little elsewhere; else NULL. */
static const char *our_spelling(const char *name) {
    static const char *const spellings[][2] = {{"step", "heav"},
                                               {"heaviside", "heav"},
                                               {"delay", "x(t - tau)"},
                                               {"Integrate", "integral(x(t - s), s, 0, 1)"},
                                               {"Sum", "sum(x[j], j, 1, N)"}};
    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++)
        if (g_ascii_strcasecmp(name, spellings[i][0]) == 0)
            return spellings[i][1];
    return g_str_equal(name, "Theta") || g_str_equal(name, "Θ") ? "heav" : NULL;
}

/* r(1 - x) is a product; f(x) and a(t - 1) are calls. */
static bool sees_factor(TlCursor cursor) {
    cursor.at++;
    if (tl_source_is(cursor.source, tl_cursor_peek(&cursor, 0).span, "t"))
        return false;
    for (int depth = 0; cursor.at < cursor.end && depth >= 0; cursor.at++) {
        const TlTokenKind kind = tl_cursor_peek(&cursor, 0).kind;
        depth += (kind == TL_TOKEN_OPEN) - (kind == TL_TOKEN_CLOSE);
        if (depth == 0 && (kind == TL_TOKEN_PLUS || kind == TL_TOKEN_MINUS))
            return true;
    }
    return false;
}

/* A model without parameters is still a bare equation, so its unknown names are no misspellings. */
static bool has_parameters(const TlSource *source) {
    for (uint32_t i = 0; i < source->clauses->len; i++)
        if (tl_source_clause(source, i)->kind == TL_CLAUSE_PARAMETER)
            return true;
    return false;
}

static void report_unknown_index(TlSource *source, TlSpan span, const char *name) {
    if (strlen(name) == 1 && strchr("ijkl", name[0])) {
        tl_source_error(source, span,
                        _("Nothing defines the index “%1$s”. End the statement with “for %1$s = "
                          "1..10”, or sum over it."),
                        name);
        return;
    }
    tl_source_error(source, span, _("Unknown name “%1$s”. To give it a value, add “%1$s = 10”."),
                    name);
    g_autofree char *line = g_strdup_printf("%s = 10", name);
    tl_source_offer_line(source, line, true);
}

static void report(TlSource *source, TlSpan span, const char *name, const char *guess,
                   const char *nearest, const TlCursor *after) {
    if (guess && nearest && g_utf8_strlen(nearest, -1) > 1)
        tl_source_error(source, span, _("Unknown name “%s”; did you mean “%s” or “%s”?"), name,
                        nearest, guess);
    else if (guess || nearest)
        tl_source_error(source, span, _("Unknown name “%s”; did you mean “%s”?"), name,
                        guess ? guess : nearest);
    else if (tl_cursor_bracket(after) == '[')
        tl_source_error(
            source, span,
            _("Unknown name “%1$s”. Add “%1$s = [1, 2]” for a list, or “param %1$s = 1” "
              "for a factor."),
            name);
    else if (tl_cursor_sees(after, 0, TL_TOKEN_OPEN))
        tl_source_error(source, span,
                        _("Unknown name “%1$s”. Add “%1$s(u) = …” for a function, or “param %1$s = "
                          "1” for a factor."),
                        name);
    else
        tl_source_error(source, span,
                        _("Unknown name “%1$s”. To make it a parameter, add “param %1$s = 1”."),
                        name);
}

void tl_report_unknown_name(TlCursor after, TlSpan span, const char *name, bool is_index) {
    TlSource *source = after.source;
    if (!tl_source_check_name_length(source, span) || tl_report_time_column(source, span, name))
        return;
    if (is_index) {
        report_unknown_index(source, span, name);
        return;
    }
    if (tl_cursor_sees(&after, 0, TL_TOKEN_PRIME)) {
        tl_source_error(source, span, _("“%s” is not a state: it has no equation %s' = …."), name,
                        name);
        return;
    }
    /* A parameter of 1 in place of \pm or \coth would make a wrong model run. */
    g_autofree char *stem = g_strndup(name, strcspn(name, "_"));
    if (source->text[span.start] == '\\' && g_hash_table_contains(source->commands, stem) &&
        !tl_name_is_greek(stem)) {
        tl_source_error(source, span,
                        _("LaTeX's “\\%1$s” has no meaning here. Write it out, or define “%1$s”."),
                        name);
        return;
    }
    const TlToken next = tl_cursor_peek(&after, 0);
    const bool is_called = next.kind == TL_TOKEN_OPEN && next.bracket != '|' && next.bracket != '{';
    const bool is_bare = !has_parameters(source);
    /* Only a name that stands in the text as it is can be replaced there. */
    const bool is_typed = span.end - span.start == strlen(name) && source->text[span.start] != '\\';
    const char *ours = is_called ? our_spelling(name) : NULL;
    g_autofree char *guess = ours || !is_typed ? NULL : as_product(source, name);
    if (!guess && !is_called && tl_source_is(source, span, name))
        guess = as_past_value(source, name);
    if (!guess && !ours && is_typed && (is_called || is_bare))
        guess = as_multiple(source, name);
    g_autofree char *nearest = ours ? g_strdup(ours) : nearest_name(source, name, is_called);
    const bool is_factor = !is_called || sees_factor(after);
    if (is_bare && is_factor && nearest && tl_source_look_up(source, nearest) != TL_NONE &&
        g_ascii_strcasecmp(nearest, name) != 0)
        g_clear_pointer(&nearest, g_free);
    report(source, span, name, guess, nearest, &after);
    if (guess || (nearest && is_typed && !strchr(nearest, '(')))
        tl_source_offer_edit(source, span, guess ? guess : nearest, guess);
    g_autofree char *line = g_strdup_printf("param %s = 1", name);
    /* sech(x - 1) is more likely a function that we lack. */
    const bool is_symbol = !ours && (g_utf8_strlen(stem, -1) <= 2 || tl_name_is_greek(stem));
    if (is_factor)
        tl_source_offer_line(source, line,
                             !guess && (!nearest || is_bare) && (!is_called || is_symbol));
}
