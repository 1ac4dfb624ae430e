#pragma once

/* A pass that copies tokens, with changes. Private to src/model/notation. */

#include "model/syntax/source.h"

typedef struct {
    TlSource *source;
    const TlToken *in;
    uint32_t at, end;
    const uint32_t *partners; /* of an opening bracket its closing one, else TL_NONE */
    GArray *out;
} TlRewriter;

typedef void (*TlPass)(TlRewriter *rewriter);

/* Replaces the TlTokens by what the pass makes of them. */
void tl_rewrite(TlSource *source, GArray **tokens, TlPass pass);

/* Beyond the end, and at TL_NONE, stands TL_TOKEN_END. */
TlToken tl_rewriter_token(const TlRewriter *rewriter, uint32_t index);
bool tl_rewriter_has(const TlRewriter *rewriter, uint32_t index, TlTokenKind kind);
bool tl_rewriter_is(const TlRewriter *rewriter, uint32_t index, const char *text);
/* Whether the text gives this name a meaning of its own. */
bool tl_rewriter_is_given(const TlRewriter *rewriter, uint32_t index);
/* The d or ∂ of a derivative. */
bool tl_rewriter_is_differential(const TlRewriter *rewriter, uint32_t index);
/* The value of a token that is one digit from 1 on, raised or not; else 0. */
unsigned tl_rewriter_digit(const TlRewriter *rewriter, uint32_t index);
/* Whether no space parts a token from the one before. */
bool tl_rewriter_touches(const TlRewriter *rewriter, uint32_t index);
/* The partner of a token that is this opening bracket, else TL_NONE. */
uint32_t tl_rewriter_closing(const TlRewriter *rewriter, uint32_t index, char bracket);
/* The token after this one, or after the brackets that it opens. */
uint32_t tl_rewriter_skip(const TlRewriter *rewriter, uint32_t index);
/* The first token of a kind from `index` on and outside brackets, or TL_NONE. */
uint32_t tl_rewriter_find(const TlRewriter *rewriter, uint32_t index, TlTokenKind kind);
TlSpan tl_rewriter_span(const TlRewriter *rewriter, uint32_t first, uint32_t last);

/* The last token written; NULL if there is none. */
TlToken *tl_rewriter_last(const TlRewriter *rewriter);
/* Whether that one ends an operand. */
bool tl_rewriter_follows_operand(const TlRewriter *rewriter);

/* Each of these writes, and leaves `at` alone. */
void tl_rewriter_put(TlRewriter *rewriter, TlToken token);
void tl_rewriter_put_range(TlRewriter *rewriter, uint32_t first, uint32_t end);
void tl_rewriter_put_sign(TlRewriter *rewriter, TlTokenKind kind, TlSpan span);
void tl_rewriter_put_bracket(TlRewriter *rewriter, char bracket, TlSpan span);
/* A name or a number that is read as `spelling`, whatever the text has in its place. */
void tl_rewriter_put_spelled(TlRewriter *rewriter, TlTokenKind kind, TlSpan span,
                             const char *spelling);
void tl_rewriter_put_primes(TlRewriter *rewriter, unsigned count, TlTokenStyle style, TlSpan span);

static inline TlSpan tl_span_end(TlSpan span) {
    return (TlSpan){span.end, span.end};
}

/* The first pass takes the whole text; the others one statement, in this order. */
void tl_rewrite_layout(TlRewriter *rewriter);
void tl_rewrite_mathematica_names(TlRewriter *rewriter);
void tl_rewrite_mathematica(TlRewriter *rewriter);
void tl_rewrite_cases(TlRewriter *rewriter);
void tl_rewrite_superscripts(TlRewriter *rewriter);
void tl_rewrite_scripts(TlRewriter *rewriter);
void tl_rewrite_tex_names(TlRewriter *rewriter);
void tl_rewrite_tex(TlRewriter *rewriter);
void tl_rewrite_derivatives(TlRewriter *rewriter);
void tl_rewrite_conditions(TlRewriter *rewriter);
void tl_rewrite_indices(TlRewriter *rewriter);
/* The last takes the whole text again. */
void tl_rewrite_fixed_indices(TlRewriter *rewriter);

/* Whether a `view` statement starts here. Its values are text, and no pass touches them. */
bool tl_starts_view(const TlSource *source, uint32_t token);
