/* Exponents in Unicode's raised letters and signs: e⁻ᵃᵗ becomes e^{-a t}. The lexer has taken the
 * letters for parts of names. A number alone, as in x⁻², is left to the readers. */

#include "model/notation/rewriter.h"

#include <string.h>

static bool is_raised_letter(const char *c) {
    return (guchar)*c >= 0x80 &&
           g_utf8_strchr("ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵅᵝᵞᵟᶿᵠᵡ", -1, g_utf8_get_char(c));
}

/* PLUS, MINUS, or else INVALID. */
static TlTokenKind raised_sign(const char *c) {
    const gunichar character = g_utf8_get_char(c);
    return character == u'⁺'   ? TL_TOKEN_PLUS
           : character == u'⁻' ? TL_TOKEN_MINUS
                               : TL_TOKEN_INVALID;
}

typedef struct {
    TlRewriter *rewriter;
    bool is_open; /* the exponent's brace */
} Exponent;

static void close_exponent(Exponent *exponent) {
    if (exponent->is_open)
        tl_rewriter_put_bracket(exponent->rewriter, '}',
                                tl_span_end(tl_rewriter_last(exponent->rewriter)->span));
    exponent->is_open = false;
}

static void put_raised(Exponent *exponent, TlTokenKind kind, TlSpan span) {
    TlRewriter *rewriter = exponent->rewriter;
    if (!exponent->is_open) {
        tl_rewriter_put_sign(rewriter, TL_TOKEN_POWER, (TlSpan){span.start, span.start});
        tl_rewriter_put_bracket(rewriter, '{', (TlSpan){span.start, span.start});
    }
    exponent->is_open = true;
    tl_rewriter_put(rewriter, (TlToken){.kind = kind, .span = span, .dialect = TL_DIALECT_PDF});
}

static bool has_raised_letters(const TlRewriter *rewriter, uint32_t at) {
    if (!tl_rewriter_has(rewriter, at, TL_TOKEN_NAME) ||
        tl_rewriter_has(rewriter, at + 1, TL_TOKEN_PRIME))
        return false;
    const char *text = rewriter->source->text;
    const TlSpan span = rewriter->in[at].span;
    for (const char *c = text + span.start; c < text + span.end; c = g_utf8_next_char(c))
        if (is_raised_letter(c))
            return rewriter->in[at].style == TL_STYLE_PLAIN && !tl_rewriter_is_given(rewriter, at);
    return false;
}

static void take_letters(Exponent *exponent, TlSpan span) {
    const char *text = exponent->rewriter->source->text;
    for (uint32_t start = span.start, end = start; start < span.end; start = end) {
        const bool is_raised = is_raised_letter(text + start);
        do
            end = (uint32_t)(g_utf8_next_char(text + end) - text);
        while (!is_raised && end < span.end && !is_raised_letter(text + end));
        if (is_raised) {
            put_raised(exponent, TL_TOKEN_NAME, (TlSpan){start, end});
        } else {
            close_exponent(exponent);
            tl_rewriter_put_sign(exponent->rewriter, TL_TOKEN_NAME, (TlSpan){start, end});
        }
    }
}

/* ⁻, ⁺, ² or ⁻². In xⁿ² the 2 is the exponent of n. */
static void take_sign_or_number(Exponent *exponent, TlToken token) {
    const TlTokenKind sign = raised_sign(exponent->rewriter->source->text + token.span.start);
    const uint32_t digits =
        token.span.start + (sign == TL_TOKEN_INVALID ? 0 : (uint32_t)strlen("⁻"));
    if (sign != TL_TOKEN_INVALID)
        put_raised(exponent, sign, (TlSpan){token.span.start, digits});
    const bool is_power = exponent->is_open && tl_rewriter_follows_operand(exponent->rewriter);
    if (digits < token.span.end)
        put_raised(exponent, is_power ? TL_TOKEN_SUPERSCRIPT : TL_TOKEN_NUMBER,
                   (TlSpan){digits, token.span.end});
}

void tl_rewrite_superscripts(TlRewriter *rewriter) {
    const char *text = rewriter->source->text;
    Exponent exponent = {rewriter, false};
    for (uint32_t at = 0; at < rewriter->end; at++) {
        const TlToken token = rewriter->in[at];
        if (!tl_rewriter_touches(rewriter, at))
            close_exponent(&exponent);
        const bool has_base = exponent.is_open || tl_rewriter_follows_operand(rewriter);
        const bool goes_on = tl_rewriter_touches(rewriter, at + 1) &&
                             (is_raised_letter(text + token.span.end) ||
                              raised_sign(text + token.span.end) != TL_TOKEN_INVALID);
        const bool is_sign_or_number =
            token.kind == TL_TOKEN_SUPERSCRIPT
                ? exponent.is_open || goes_on
                : token.kind == TL_TOKEN_INVALID &&
                      raised_sign(text + token.span.start) != TL_TOKEN_INVALID;
        if (has_base && is_sign_or_number) {
            take_sign_or_number(&exponent, token);
        } else if (has_raised_letters(rewriter, at) &&
                   (has_base || !is_raised_letter(text + token.span.start))) {
            take_letters(&exponent, token.span);
        } else {
            close_exponent(&exponent);
            tl_rewriter_put(rewriter, token);
        }
    }
    close_exponent(&exponent);
}
