/* Finds where a statement's conditions start: at the word `for`, or as papers have it, at the comma
 * before "i = 1, …, N" or "t ≤ 0". */

#include "model/notation/rewriter.h"

/* As a name, `for` could not stand before another name and an equals sign. */
static bool is_keyword(const TlRewriter *rewriter, uint32_t at) {
    if (rewriter->in[at].kind != TL_TOKEN_NAME)
        return false;
    g_autofree char *word = tl_source_copy(rewriter->source, rewriter->in[at].span);
    return g_ascii_strcasecmp(word, "for") == 0 &&
           ((g_str_equal(word, "for") && !rewriter->source->has_name_for) ||
            (tl_rewriter_has(rewriter, at + 1, TL_TOKEN_NAME) &&
             tl_rewriter_has(rewriter, at + 2, TL_TOKEN_ASSIGN)));
}

static bool starts_range(const TlRewriter *rewriter, uint32_t first) {
    if (!tl_rewriter_has(rewriter, first, TL_TOKEN_NAME) ||
        !tl_rewriter_has(rewriter, first + 1, TL_TOKEN_ASSIGN))
        return false;
    for (uint32_t at = first + 2; at < rewriter->end; at = tl_rewriter_skip(rewriter, at))
        if (rewriter->in[at].kind == TL_TOKEN_RANGE || rewriter->in[at].kind == TL_TOKEN_ASSIGN)
            return rewriter->in[at].kind == TL_TOKEN_RANGE;
    return false;
}

static bool starts_condition(const TlRewriter *rewriter, uint32_t first, const char *variable) {
    for (uint32_t at = first; at < rewriter->end; at = tl_rewriter_skip(rewriter, at)) {
        const TlTokenKind kind = rewriter->in[at].kind;
        if (kind == TL_TOKEN_ASSIGN || kind == TL_TOKEN_COMMA)
            return false;
        if (tl_rewriter_is(rewriter, at, variable) &&
            (tl_rewriter_token(rewriter, at + 1).kind >= TL_TOKEN_LESS ||
             rewriter->in[at - 1].kind >= TL_TOKEN_LESS || tl_rewriter_is(rewriter, at + 1, "in")))
            return true;
    }
    return false;
}

/* Papers give a history in a variable of its own: x(θ) = 1 + θ, θ ∈ [−1, 0]. */
static void rename_history_variable(const TlRewriter *rewriter) {
    const uint32_t sign = tl_rewriter_find(rewriter, 0, TL_TOKEN_ASSIGN);
    if (sign == TL_NONE || sign < 4 || tl_rewriter_closing(rewriter, sign - 3, '(') != sign - 1 ||
        !tl_rewriter_has(rewriter, sign - 2, TL_TOKEN_NAME))
        return;
    uint32_t at = sign;
    while (at < rewriter->end && rewriter->in[at].kind != TL_TOKEN_COMMA &&
           !is_keyword(rewriter, at))
        at = tl_rewriter_skip(rewriter, at);
    g_autofree char *variable = tl_source_key(rewriter->source, rewriter->in[sign - 2].span);
    if (!starts_condition(rewriter, at + 1, variable))
        return;
    for (uint32_t i = sign - 2; i < rewriter->end; i++)
        if (tl_rewriter_is(rewriter, i, variable))
            tl_source_spell(rewriter->source, rewriter->in[i].span, "t");
}

/* The (2.1) after the comma or full stop of a numbered equation. */
static uint32_t end_before_number(const TlRewriter *rewriter) {
    const uint32_t mark = rewriter->end - 4;
    const bool is_numbered =
        rewriter->end > 4 && tl_rewriter_closing(rewriter, mark + 1, '(') == mark + 3 &&
        tl_rewriter_has(rewriter, mark + 2, TL_TOKEN_NUMBER) &&
        (tl_rewriter_has(rewriter, mark, TL_TOKEN_COMMA) || tl_rewriter_is(rewriter, mark, "."));
    return is_numbered ? mark : rewriter->end;
}

void tl_rewrite_conditions(TlRewriter *rewriter) {
    rewriter->end = end_before_number(rewriter);
    rename_history_variable(rewriter);
    bool has_sign = false;
    for (uint32_t at = 0; at < rewriter->end; at = tl_rewriter_skip(rewriter, at)) {
        TlToken token = rewriter->in[at];
        const bool is_comma = token.kind == TL_TOKEN_COMMA;
        has_sign |= token.kind == TL_TOKEN_ASSIGN;
        if (is_comma && at + 1 < rewriter->end && is_keyword(rewriter, at + 1))
            continue;
        if ((at > 0 && is_keyword(rewriter, at)) ||
            (is_comma && has_sign &&
             (starts_range(rewriter, at + 1) || starts_condition(rewriter, at + 1, "t"))))
            token.kind = TL_TOKEN_FOR;
        tl_rewriter_put(rewriter, token);
        tl_rewriter_put_range(rewriter, at + 1, tl_rewriter_skip(rewriter, at));
    }
}
