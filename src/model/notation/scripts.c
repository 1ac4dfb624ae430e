/* What is written above a name, and what is glued to it: x^{(3)}, x^*, x'_1 and mx''. */

#include "model/notation/rewriter.h"

#include "model/syntax/names.h"

/* The n of ^{(n)}, or 0. */
static unsigned order_at(const TlRewriter *rewriter, uint32_t at) {
    if (!tl_rewriter_has(rewriter, at, TL_TOKEN_POWER) ||
        !tl_rewriter_has(rewriter, at - 1, TL_TOKEN_NAME) ||
        tl_rewriter_closing(rewriter, at + 1, '{') != at + 5 ||
        tl_rewriter_closing(rewriter, at + 2, '(') != at + 4)
        return 0;
    return tl_rewriter_digit(rewriter, at + 3);
}

/* On the right of a plain equation, x^{(3)} has always been a cube. */
static bool has_orders(const TlRewriter *rewriter) {
    const uint32_t sign = tl_rewriter_find(rewriter, 0, TL_TOKEN_ASSIGN);
    for (uint32_t at = 0; at < rewriter->end; at = tl_rewriter_skip(rewriter, at))
        if (rewriter->in[at].dialect == TL_DIALECT_TEX ||
            (at < sign && sign != TL_NONE && order_at(rewriter, at)))
            return true;
    return false;
}

/* The token after a subscript that starts here; else `at` itself. */
static uint32_t skip_subscript(const TlRewriter *rewriter, uint32_t at) {
    if (!tl_rewriter_has(rewriter, at, TL_TOKEN_NAME) || !tl_rewriter_touches(rewriter, at) ||
        rewriter->source->text[rewriter->in[at].span.start] != '_' ||
        tl_rewriter_is_given(rewriter, at))
        return at;
    return tl_rewriter_is(rewriter, at, "_")
               ? MIN(tl_rewriter_skip(rewriter, at + 1), rewriter->end)
               : at + 1;
}

/* A subscript belongs to the name, so it goes before a power or primes. A star is one too. */
static bool take_scripts(TlRewriter *rewriter) {
    const uint32_t name = rewriter->at, raised = name + 1;
    uint32_t lowered = raised;
    while (tl_rewriter_has(rewriter, lowered, TL_TOKEN_PRIME))
        lowered++;
    if (tl_rewriter_has(rewriter, raised, TL_TOKEN_POWER))
        lowered = tl_rewriter_skip(rewriter, raised + 1);
    const uint32_t end = skip_subscript(rewriter, lowered);
    const bool has_braces = tl_rewriter_closing(rewriter, raised + 1, '{') == raised + 3;
    if (tl_rewriter_has(rewriter, raised, TL_TOKEN_POWER) &&
        tl_rewriter_has(rewriter, raised + 1 + has_braces, TL_TOKEN_TIMES)) {
        g_autofree char *stem = tl_source_copy(rewriter->source, rewriter->in[name].span);
        g_autofree char *starred = g_strconcat(stem, "_star", NULL);
        tl_rewriter_put_spelled(rewriter, TL_TOKEN_NAME,
                                tl_rewriter_span(rewriter, name, lowered - 1), starred);
        rewriter->at = lowered;
        return true;
    }
    if (lowered == raised || end == lowered)
        return false;
    tl_rewriter_put(rewriter, rewriter->in[name]);
    tl_rewriter_last(rewriter)->style = TL_STYLE_SYMBOL;
    tl_rewriter_put_range(rewriter, lowered, end);
    tl_rewriter_put_range(rewriter, raised, lowered);
    rewriter->at = end;
    return true;
}

/* A state needs a history, so mx'' is m x'' if mx stands nowhere without primes. vx' = … alone is
 * rather a state whose history is still to come. */
static bool take_glued_factor(TlRewriter *rewriter) {
    const uint32_t at = rewriter->at;
    const char *text = rewriter->source->text;
    const TlSpan span = rewriter->in[at].span;
    if (!tl_rewriter_has(rewriter, at + 1, TL_TOKEN_PRIME) ||
        rewriter->in[at].style != TL_STYLE_PLAIN)
        return false;
    g_autofree char *name = tl_source_key(rewriter->source, span);
    const bool is_alone =
        at == 0 && !tl_rewriter_has(rewriter, 2, TL_TOKEN_PRIME) &&
        !tl_rewriter_is(rewriter, 1, "′′") &&
        (tl_rewriter_has(rewriter, 2, TL_TOKEN_ASSIGN) ||
         tl_rewriter_has(rewriter, tl_rewriter_skip(rewriter, 2), TL_TOKEN_ASSIGN));
    const uint32_t second = (uint32_t)(g_utf8_next_char(text + span.start) - text);
    if (is_alone || g_utf8_strlen(name, -1) != 2 ||
        !g_unichar_isalpha(g_utf8_get_char(text + second)) ||
        !g_unichar_isalpha(g_utf8_get_char(name)) || second >= span.end || tl_name_is_greek(name) ||
        g_hash_table_contains(rewriter->source->unprimed_names, name))
        return false;
    tl_rewriter_put_sign(rewriter, TL_TOKEN_NAME, (TlSpan){span.start, second});
    tl_rewriter_put_sign(rewriter, TL_TOKEN_NAME, (TlSpan){second, span.end});
    tl_rewriter_last(rewriter)->dialect = TL_DIALECT_PDF;
    rewriter->at++;
    return true;
}

void tl_rewrite_scripts(TlRewriter *rewriter) {
    const bool reads_orders = has_orders(rewriter);
    while (rewriter->at < rewriter->end) {
        const uint32_t at = rewriter->at;
        const unsigned order = reads_orders ? order_at(rewriter, at) : 0;
        if (order > 0) {
            tl_rewriter_put_primes(rewriter, order, TL_STYLE_PLAIN,
                                   tl_rewriter_span(rewriter, at, at + 5));
            rewriter->at += 6;
        } else if (rewriter->in[at].kind != TL_TOKEN_NAME ||
                   !(take_scripts(rewriter) || take_glued_factor(rewriter))) {
            tl_rewriter_put(rewriter, rewriter->in[rewriter->at++]);
        }
    }
}
