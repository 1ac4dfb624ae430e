/* An equation of Mathematica's, or of MATLAB's symbolic toolbox, is known by its ==:
 * {x'[t] == -x[t - 1], x[t /; t <= 0] == 1}. */

#include "model/notation/rewriter.h"

#include "model/syntax/names.h"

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

void tl_rewrite_mathematica(TlRewriter *rewriter) {
    TlRewriter list = *rewriter;
    const bool is_list = tl_rewriter_closing(rewriter, 0, '{') == rewriter->end - 1;
    list.end -= is_list;
    if (!is_equation(&list, is_list)) {
        tl_rewriter_put_range(rewriter, 0, rewriter->end);
        return;
    }
    const bool has_indices = tl_rewriter_find(&list, is_list, TL_TOKEN_RANGE) != TL_NONE;
    g_autofree bool *is_round = g_new0(bool, rewriter->end + 1);
    for (uint32_t at = 0; at < list.end; at++)
        if (is_call(&list, at, has_indices))
            is_round[at] = is_round[list.partners[at]] = true;
    for (uint32_t first = is_list; first < list.end;) {
        const uint32_t comma =
            has_indices ? TL_NONE : tl_rewriter_find(&list, first, TL_TOKEN_COMMA);
        put_equation(&list, first, MIN(comma, list.end), is_round);
        if (comma == TL_NONE)
            break;
        tl_rewriter_put_sign(&list, TL_TOKEN_SEMICOLON, list.in[comma].span);
        first = comma + 1;
    }
}
