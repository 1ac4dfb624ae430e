/* An equation of Mathematica's, or of MATLAB's symbolic toolbox, is known by its ==:
 * {x'[t] == -x[t - 1], x[t /; t <= 0] == 1}. A function is known by its pattern: f[u_] := u^2. */

#include "model/notation/rewriter.h"

#include "model/syntax/names.h"

#include <string.h>

static bool is_function(const TlRewriter *rewriter) {
    const uint32_t closing = tl_rewriter_closing(rewriter, 1, '[');
    if (closing == TL_NONE || !tl_rewriter_has(rewriter, closing + 1, TL_TOKEN_ASSIGN) ||
        !tl_rewriter_has(rewriter, 2, TL_TOKEN_NAME))
        return false;
    g_autofree char *pattern = tl_source_key(rewriter->source, rewriter->in[2].span);
    if (!g_str_has_suffix(pattern, "_"))
        return false;
    pattern[strlen(pattern) - 1] = '\0';
    return rewriter->source->text[rewriter->in[closing + 1].span.start - 1] == ':' ||
           (g_hash_table_contains(rewriter->source->unprimed_names, pattern) &&
            tl_rewriter_find(rewriter, 0, TL_TOKEN_RANGE) == TL_NONE);
}

/* The token after NAME or Subscript[NAME, A, …]; else TL_NONE. */
static uint32_t skip_symbol(const TlRewriter *rewriter, uint32_t at) {
    const uint32_t closing = tl_rewriter_closing(rewriter, at + 1, '[');
    if (closing == TL_NONE || !tl_rewriter_is(rewriter, at, "Subscript"))
        return tl_rewriter_has(rewriter, at, TL_TOKEN_NAME) ? at + 1 : TL_NONE;
    bool is_plain = closing > at + 4 && tl_rewriter_has(rewriter, at + 2, TL_TOKEN_NAME);
    for (uint32_t i = at + 3; i < closing && is_plain; i += 2)
        is_plain =
            rewriter->in[i].kind == TL_TOKEN_COMMA && (rewriter->in[i + 1].kind == TL_TOKEN_NAME ||
                                                       rewriter->in[i + 1].kind == TL_TOKEN_NUMBER);
    return is_plain ? closing + 1 : at + 1;
}

static void put_symbol(TlRewriter *rewriter, uint32_t first, uint32_t end) {
    if (end == first + 1) {
        tl_rewriter_put(rewriter, rewriter->in[first]);
        return;
    }
    g_autoptr(GString) name = g_string_new(NULL);
    for (uint32_t at = first + 2; at < end; at += 2) {
        g_autofree char *part = tl_source_copy(rewriter->source, rewriter->in[at].span);
        g_string_append_printf(name, "%s%s", name->len > 0 ? "_" : "", part);
    }
    tl_rewriter_put_spelled(rewriter, TL_TOKEN_NAME, tl_rewriter_span(rewriter, first, end - 1),
                            name->str);
}

/* Derivative[2][x], and the (x^\[Prime]\[Prime]) that is copied from a notebook. */
static bool take_derivative(TlRewriter *rewriter) {
    const uint32_t at = rewriter->at;
    const bool is_operator = tl_rewriter_closing(rewriter, at + 1, '[') == at + 3 &&
                             tl_rewriter_is(rewriter, at, "Derivative");
    const uint32_t open = is_operator ? at + 4 : at;
    const uint32_t closing = tl_rewriter_closing(rewriter, open, is_operator ? '[' : '(');
    if (closing == TL_NONE)
        return false;
    const uint32_t end = skip_symbol(rewriter, open + 1);
    unsigned order = is_operator && end == closing ? tl_rewriter_digit(rewriter, at + 2) : 0;
    if (!is_operator && tl_rewriter_has(rewriter, end, TL_TOKEN_POWER))
        while (tl_rewriter_has(rewriter, end + 1 + order, TL_TOKEN_PRIME))
            order++;
    if (order == 0 || (!is_operator && end + 1 + order != closing))
        return false;
    put_symbol(rewriter, open + 1, end);
    tl_rewriter_put_primes(rewriter, order, TL_STYLE_PLAIN, rewriter->in[closing].span);
    rewriter->at = closing + 1;
    return true;
}

void tl_rewrite_mathematica_names(TlRewriter *rewriter) {
    bool applies = is_function(rewriter) ||
                   (rewriter->in[0].kind == TL_TOKEN_NAME && skip_symbol(rewriter, 0) > 1 &&
                    tl_rewriter_find(rewriter, 0, TL_TOKEN_RANGE) == TL_NONE);
    for (uint32_t at = 0; at < rewriter->end; at++)
        applies |= rewriter->in[at].kind == TL_TOKEN_EQUAL;
    while (rewriter->at < rewriter->end) {
        const uint32_t at = rewriter->at;
        if (applies && take_derivative(rewriter))
            continue;
        const uint32_t end = applies ? skip_symbol(rewriter, at) : TL_NONE;
        rewriter->at = end == TL_NONE ? at + 1 : end;
        put_symbol(rewriter, at, rewriter->at);
    }
}

static bool has_time(const TlRewriter *rewriter, uint32_t open) {
    const uint32_t closing = rewriter->partners[open];
    for (uint32_t i = open + 1; i < closing; i = tl_rewriter_skip(rewriter, i))
        if (tl_rewriter_is(rewriter, i, "t"))
            return true;
    return false;
}

/* Whether square brackets hold arguments, and neither an index nor a group. */
static bool is_call(const TlRewriter *rewriter, uint32_t open, bool has_indices) {
    const uint32_t closing = tl_rewriter_closing(rewriter, open, '[');
    if (closing == TL_NONE || !tl_rewriter_touches(rewriter, open))
        return false;
    const TlToken before = rewriter->in[open - 1];
    if (before.kind == TL_TOKEN_PRIME || before.bracket == ']')
        return true;
    if (before.kind != TL_TOKEN_NAME || tl_rewriter_has(rewriter, closing + 1, TL_TOKEN_PRIME) ||
        tl_rewriter_closing(rewriter, closing + 1, '[') != TL_NONE)
        return false;
    g_autofree char *name = tl_source_key(rewriter->source, before.span);
    return !has_indices || has_time(rewriter, open) || tl_name_from_mathematica(name);
}

static void put_token(TlRewriter *rewriter, uint32_t at, const bool *is_round) {
    TlToken token = rewriter->in[at];
    g_autofree char *name =
        token.kind == TL_TOKEN_NAME ? tl_source_key(rewriter->source, token.span) : NULL;
    const char *function = name && is_round[at + 1] ? tl_name_from_mathematica(name) : NULL;
    if (function)
        tl_source_spell(rewriter->source, token.span, function);
    if (is_round[at])
        token.bracket = token.kind == TL_TOKEN_OPEN ? '(' : ')';
    token.dialect = TL_DIALECT_MATHEMATICA;
    tl_rewriter_put(rewriter, token);
}

/* The condition in x[t /; t <= 0] moves to the end. */
static void put_equation(TlRewriter *rewriter, uint32_t first, uint32_t end, const bool *is_round) {
    TlTokenRange condition = {end, end};
    bool has_sign = false;
    for (uint32_t at = first, outer = first; at < end; at++) {
        if (rewriter->in[at].kind == TL_TOKEN_FOR && at < outer && condition.first == end) {
            condition = (TlTokenRange){at, outer - 1};
            at = condition.end;
        }
        put_token(rewriter, at, is_round);
        if (at < outer)
            continue;
        outer = tl_rewriter_skip(rewriter, at);
        has_sign |= rewriter->in[at].kind == TL_TOKEN_ASSIGN;
        if (!has_sign && rewriter->in[at].kind == TL_TOKEN_EQUAL) {
            tl_rewriter_last(rewriter)->kind = TL_TOKEN_ASSIGN;
            has_sign = true;
        }
    }
    for (uint32_t at = condition.first; at < condition.end; at++)
        put_token(rewriter, at, is_round);
}

/* `when a == b: …` and `time a == b to 1` are no equations. */
static bool is_equation(const TlRewriter *rewriter, uint32_t first) {
    const uint32_t equal = tl_rewriter_find(rewriter, first, TL_TOKEN_EQUAL);
    if (equal == TL_NONE || tl_rewriter_find(rewriter, first, TL_TOKEN_ASSIGN) < equal)
        return false;
    for (uint32_t at = first; at < rewriter->end; at++)
        if (rewriter->in[at].kind == TL_TOKEN_INVALID && tl_rewriter_is(rewriter, at, ":"))
            return false;
    g_autofree char *head = tl_source_copy(rewriter->source, rewriter->in[first].span);
    return !tl_name_is_statement(head) && g_ascii_strcasecmp(head, "when") != 0;
}

/* The { of the {t, A, B} in NDSolve[EQUATIONS, x, {t, A, B}], or TL_NONE. */
static uint32_t find_time_span(const TlRewriter *rewriter, uint32_t call) {
    if (tl_rewriter_closing(rewriter, call + 1, '[') != rewriter->end - 1)
        return TL_NONE;
    g_autofree char *name = tl_source_copy(rewriter->source, rewriter->in[call].span);
    for (uint32_t at = call + 2; at < rewriter->end && strstr(name, "DSolve");
         at = tl_rewriter_skip(rewriter, at))
        if (tl_rewriter_closing(rewriter, at, '{') != TL_NONE &&
            tl_rewriter_is(rewriter, at + 1, "t") &&
            tl_rewriter_has(rewriter, at + 2, TL_TOKEN_COMMA))
            return at;
    return TL_NONE;
}

static void put_time_span(TlRewriter list, uint32_t open, const bool *is_round) {
    list.end = list.partners[open];
    const uint32_t comma = tl_rewriter_find(&list, open + 3, TL_TOKEN_COMMA);
    if (comma == TL_NONE)
        return;
    tl_rewriter_put_sign(&list, TL_TOKEN_SEMICOLON, list.in[open].span);
    tl_rewriter_put_spelled(&list, TL_TOKEN_NAME, list.in[open + 1].span, "time");
    put_equation(&list, open + 3, comma, is_round);
    tl_rewriter_put_spelled(&list, TL_TOKEN_NAME, list.in[comma].span, "to");
    put_equation(&list, comma + 1, list.end, is_round);
}

/* In NDSolve[{eqs, ics}, …] a name stands for equations that are given elsewhere. */
static void put_equations(TlRewriter *list, uint32_t first, bool has_indices, bool skips_names,
                          const bool *is_round) {
    while (first < list->end) {
        const uint32_t comma =
            has_indices ? TL_NONE : tl_rewriter_find(list, first, TL_TOKEN_COMMA);
        const uint32_t end = MIN(comma, list->end);
        if (!skips_names || end > first + 1)
            put_equation(list, first, end, is_round);
        if (comma != TL_NONE)
            tl_rewriter_put_sign(list, TL_TOKEN_SEMICOLON, list->in[comma].span);
        first = end + 1;
    }
}

/* Whether NAME = … names equations, and is no definition that compares. */
static bool names_equations(const TlRewriter *list, uint32_t first) {
    return first > 2 ? tl_rewriter_find(list, first, TL_TOKEN_COMMA) != TL_NONE
                     : tl_rewriter_is(list, first, "diff") && !tl_rewriter_is_given(list, first) &&
                           tl_rewriter_closing(list, first + 1, '(') != TL_NONE;
}

/* [NAME "="] (equations | "NDSolve[" equations "," … "]") | function */
void tl_rewrite_mathematica(TlRewriter *rewriter) {
    TlRewriter list = *rewriter;
    const bool is_named = tl_rewriter_has(rewriter, 1, TL_TOKEN_ASSIGN);
    uint32_t first = is_named ? 2 : 0;
    const uint32_t time_span = find_time_span(rewriter, first);
    if (time_span != TL_NONE) {
        first += 2;
        list.end = MIN(tl_rewriter_find(rewriter, first, TL_TOKEN_COMMA), time_span);
    }
    const bool is_list = tl_rewriter_closing(&list, first, '{') == list.end - 1;
    first += is_list;
    list.end -= is_list;
    const bool has_pattern = is_function(rewriter);
    if (time_span == TL_NONE && !has_pattern &&
        (!is_equation(&list, first) || (is_named && !names_equations(&list, first)))) {
        tl_rewriter_put_range(rewriter, 0, rewriter->end);
        return;
    }
    const bool has_indices = tl_rewriter_find(&list, first, TL_TOKEN_RANGE) != TL_NONE;
    g_autofree bool *is_round = g_new0(bool, rewriter->end + 1);
    for (uint32_t at = first; at < rewriter->end; at++)
        if (is_call(rewriter, at, has_indices))
            is_round[at] = is_round[list.partners[at]] = true;
    for (uint32_t at = 2; has_pattern && at < list.partners[1]; at++) {
        g_autofree char *name = tl_source_copy(list.source, list.in[at].span);
        if (g_str_has_suffix(name, "_") && name[1]) {
            name[strlen(name) - 1] = '\0';
            tl_source_spell(list.source, list.in[at].span, name);
        }
    }
    put_equations(&list, first, has_indices, time_span != TL_NONE, is_round);
    if (time_span != TL_NONE)
        put_time_span(*rewriter, time_span, is_round);
}
