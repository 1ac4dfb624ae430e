/* LaTeX's sums and integrals become calls of sum and integral. */

#include "model/notation/tex.h"

/* The lexer has taken the underscore for a name, or for the start of one. */
static bool read_lower(TlTexReader *reader, TlTexArgument *lower) {
    TlRewriter *rewriter = &reader->rewriter;
    const TlToken token = tl_rewriter_token(rewriter, rewriter->at);
    if (token.kind != TL_TOKEN_NAME || rewriter->source->text[token.span.start] != '_')
        return false;
    reader->offset = token.span.end > token.span.start + 1;
    rewriter->at += reader->offset == 0;
    return tl_tex_read_argument(reader, lower) && reader->offset == 0;
}

static bool read_upper(TlTexReader *reader, TlTexArgument *upper) {
    TlRewriter *rewriter = &reader->rewriter;
    return tl_rewriter_has(rewriter, rewriter->at++, TL_TOKEN_POWER) &&
           tl_tex_read_argument(reader, upper) && reader->offset == 0;
}

/* _A^B or ^B_A */
static bool read_limits(TlTexReader *reader, TlTexArgument *lower, TlTexArgument *upper) {
    return tl_rewriter_has(&reader->rewriter, reader->rewriter.at, TL_TOKEN_POWER)
               ? read_upper(reader, upper) && read_lower(reader, lower)
               : read_lower(reader, lower) && read_upper(reader, upper);
}

/* A sum takes in the product that follows it. */
static uint32_t end_of_product(const TlRewriter *rewriter, uint32_t first) {
    uint32_t at = first;
    for (; at < rewriter->end; at = tl_rewriter_skip(rewriter, at)) {
        const TlTokenKind kind = rewriter->in[at].kind;
        const TlSpan span = rewriter->in[at].span;
        const bool is_word = kind == TL_TOKEN_NAME && span.end > span.start + 2;
        const bool is_sign = kind == TL_TOKEN_PLUS || kind == TL_TOKEN_MINUS;
        if (is_sign ? at > first && rewriter->in[at - 1].kind < TL_TOKEN_COMMA
                    : kind == TL_TOKEN_CLOSE || kind == TL_TOKEN_COMMA || kind == TL_TOKEN_ASSIGN ||
                          kind >= TL_TOKEN_AND || (is_word && tl_rewriter_is(rewriter, at, "for")))
            break;
    }
    return at;
}

static void put_operator(TlTexReader *reader, TlSpan command, const char *name, TlTokenRange body,
                         TlToken variable, const TlTexArgument limits[2]) {
    TlRewriter *rewriter = &reader->rewriter;
    tl_tex_open_call(rewriter, command, name);
    tl_tex_put_tokens(reader, body);
    tl_tex_put_comma(rewriter, command);
    tl_rewriter_put(rewriter, variable);
    for (int i = 0; i < 2; i++) {
        tl_tex_put_comma(rewriter, command);
        tl_tex_put_bare(reader, limits[i]);
    }
    tl_tex_close_call(rewriter);
}

bool tl_tex_take_sum(TlTexReader *reader, TlSpan command) {
    TlRewriter *rewriter = &reader->rewriter;
    TlTexArgument limits[2];
    if (!read_limits(reader, &limits[0], &limits[1]))
        return false;
    const uint32_t index = limits[0].tokens.first;
    const TlTokenRange body = {rewriter->at, end_of_product(rewriter, rewriter->at)};
    if (index + 2 >= limits[0].tokens.end || !tl_rewriter_has(rewriter, index, TL_TOKEN_NAME) ||
        !tl_rewriter_has(rewriter, index + 1, TL_TOKEN_ASSIGN) || body.first == body.end)
        return false;
    limits[0].tokens.first += 2;
    rewriter->at = body.end;
    TlToken variable = rewriter->in[index];
    variable.style = TL_STYLE_INDEX;
    put_operator(reader, command, "sum", body, variable, limits);
    return true;
}

/* The integrand reaches up to ds or d s, which ends a product. */
bool tl_tex_take_integral(TlTexReader *reader, TlSpan command) {
    TlRewriter *rewriter = &reader->rewriter;
    TlTexArgument limits[2];
    if (!read_limits(reader, &limits[0], &limits[1]))
        return false;
    for (uint32_t at = rewriter->at; at < rewriter->end; at = tl_rewriter_skip(rewriter, at)) {
        TlToken variable = rewriter->in[at];
        const bool is_apart =
            tl_rewriter_is(rewriter, at, "d") && tl_rewriter_has(rewriter, at + 1, TL_TOKEN_NAME);
        const bool is_joined = variable.kind == TL_TOKEN_NAME &&
                               variable.span.end == variable.span.start + 2 &&
                               rewriter->source->text[variable.span.start] == 'd';
        const uint32_t after = at + 1 + is_apart;
        if (variable.kind == TL_TOKEN_CLOSE || tl_rewriter_is(rewriter, at, "\\int"))
            break;
        if ((!is_apart && !is_joined) || at == rewriter->at ||
            tl_rewriter_has(rewriter, after, TL_TOKEN_OPEN) ||
            (tl_rewriter_has(rewriter, after, TL_TOKEN_NAME) &&
             !tl_rewriter_is(rewriter, after, "for")))
            continue;
        variable = rewriter->in[after - 1];
        variable.span.start += is_joined;
        const TlTokenRange body = {rewriter->at, at};
        rewriter->at = after;
        put_operator(reader, command, "integral", body, variable, limits);
        return true;
    }
    return false;
}
