#include "model/notation/rewriter.h"

#include <string.h>

static uint32_t *find_partners(const TlToken *tokens, uint32_t count) {
    uint32_t *partners = g_new(uint32_t, count + 1);
    g_autofree uint32_t *open = g_new(uint32_t, count + 1);
    uint32_t depth = 0;
    for (uint32_t i = 0; i < count; i++) {
        partners[i] = TL_NONE;
        if (tokens[i].kind == TL_TOKEN_OPEN)
            open[depth++] = i;
        else if (tokens[i].kind == TL_TOKEN_CLOSE && depth > 0)
            partners[open[--depth]] = i;
    }
    return partners;
}

void tl_rewrite(TlSource *source, GArray **tokens, TlPass pass) {
    g_autoptr(GArray) in = *tokens;
    const TlToken *first = (const TlToken *)in->data;
    g_autofree uint32_t *partners = find_partners(first, in->len);
    TlRewriter rewriter = {source,   first,
                           0,        in->len,
                           partners, g_array_sized_new(FALSE, FALSE, sizeof *first, in->len)};
    pass(&rewriter);
    *tokens = rewriter.out;
}

TlToken tl_rewriter_token(const TlRewriter *rewriter, uint32_t index) {
    return index < rewriter->end ? rewriter->in[index] : (TlToken){.kind = TL_TOKEN_END};
}

bool tl_rewriter_has(const TlRewriter *rewriter, uint32_t index, TlTokenKind kind) {
    return tl_rewriter_token(rewriter, index).kind == kind;
}

bool tl_rewriter_is(const TlRewriter *rewriter, uint32_t index, const char *text) {
    return index < rewriter->end && tl_source_is(rewriter->source, rewriter->in[index].span, text);
}

bool tl_rewriter_is_given(const TlRewriter *rewriter, uint32_t index) {
    g_autofree char *name = tl_source_copy(rewriter->source, rewriter->in[index].span);
    return g_hash_table_contains(rewriter->source->given_names, name);
}

bool tl_rewriter_is_differential(const TlRewriter *rewriter, uint32_t index) {
    return tl_rewriter_is(rewriter, index, "d") || tl_rewriter_is(rewriter, index, "∂");
}

unsigned tl_rewriter_digit(const TlRewriter *rewriter, uint32_t index) {
    const TlToken token = tl_rewriter_token(rewriter, index);
    if (token.kind != TL_TOKEN_NUMBER && token.kind != TL_TOKEN_SUPERSCRIPT)
        return 0;
    const double value = tl_source_number(rewriter->source, token);
    return value >= 1 && value <= 9 && value == (unsigned)value ? (unsigned)value : 0;
}

bool tl_rewriter_touches(const TlRewriter *rewriter, uint32_t index) {
    return index > 0 && index < rewriter->end &&
           rewriter->in[index - 1].span.end == rewriter->in[index].span.start;
}

uint32_t tl_rewriter_closing(const TlRewriter *rewriter, uint32_t index, char bracket) {
    const bool is_open = index < rewriter->end && rewriter->in[index].bracket == bracket;
    return is_open && rewriter->partners[index] < rewriter->end ? rewriter->partners[index]
                                                                : TL_NONE;
}

uint32_t tl_rewriter_skip(const TlRewriter *rewriter, uint32_t index) {
    const bool is_open = index < rewriter->end && rewriter->partners[index] < rewriter->end;
    return (is_open ? rewriter->partners[index] : index) + 1;
}

uint32_t tl_rewriter_find(const TlRewriter *rewriter, uint32_t index, TlTokenKind kind) {
    for (; index < rewriter->end; index = tl_rewriter_skip(rewriter, index))
        if (rewriter->in[index].kind == kind)
            return index;
    return TL_NONE;
}

TlSpan tl_rewriter_span(const TlRewriter *rewriter, uint32_t first, uint32_t last) {
    const TlSpan from = rewriter->in[first].span, to = rewriter->in[last].span;
    return (TlSpan){MIN(from.start, to.start), MAX(from.end, to.end)};
}

TlToken *tl_rewriter_last(const TlRewriter *rewriter) {
    GArray *out = rewriter->out;
    return out->len > 0 ? &g_array_index(out, TlToken, out->len - 1) : NULL;
}

bool tl_rewriter_follows_operand(const TlRewriter *rewriter) {
    const TlToken *last = tl_rewriter_last(rewriter);
    return last && (last->kind == TL_TOKEN_NAME || last->kind == TL_TOKEN_NUMBER ||
                    last->kind == TL_TOKEN_SUPERSCRIPT || last->kind == TL_TOKEN_PRIME ||
                    last->kind == TL_TOKEN_CLOSE);
}

void tl_rewriter_put(TlRewriter *rewriter, TlToken token) {
    g_array_append_val(rewriter->out, token);
}

void tl_rewriter_put_range(TlRewriter *rewriter, uint32_t first, uint32_t end) {
    if (first < end)
        g_array_append_vals(rewriter->out, rewriter->in + first, end - first);
}

void tl_rewriter_put_sign(TlRewriter *rewriter, TlTokenKind kind, TlSpan span) {
    tl_rewriter_put(rewriter, (TlToken){.kind = kind, .span = span});
}

void tl_rewriter_put_bracket(TlRewriter *rewriter, char bracket, TlSpan span) {
    tl_rewriter_put(rewriter,
                    (TlToken){.kind = strchr("([{", bracket) ? TL_TOKEN_OPEN : TL_TOKEN_CLOSE,
                              .span = span,
                              .bracket = bracket});
}

void tl_rewriter_put_spelled(TlRewriter *rewriter, TlTokenKind kind, TlSpan span,
                             const char *spelling) {
    tl_source_spell(rewriter->source, span, spelling);
    tl_rewriter_put_sign(rewriter, kind, span);
}

void tl_rewriter_put_primes(TlRewriter *rewriter, unsigned count, TlTokenStyle style, TlSpan span) {
    for (unsigned i = 0; i < count; i++)
        tl_rewriter_put(rewriter, (TlToken){.kind = TL_TOKEN_PRIME, .span = span, .style = style});
}
