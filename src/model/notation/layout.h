#pragma once

/* What the two files of the first pass share. */

#include "model/notation/rewriter.h"

typedef struct {
    TlRewriter *rewriter;
    bool *is_dropped; /* by token: the closing brace of \mathrm{…} */
    GString *open;    /* the brackets and bars that are open */
    bool starts_line, is_tex, is_joined;
} TlLayoutPass;

static inline char tl_rewriter_character(const TlRewriter *rewriter, uint32_t index) {
    if (index >= rewriter->end)
        return '\0';
    return rewriter->source->text[rewriter->in[index].span.start];
}

static inline bool tl_rewriter_ends_line(const TlRewriter *rewriter, uint32_t index) {
    return index + 1 >= rewriter->end || rewriter->in[index + 1].starts_line;
}

void tl_pass_put_sign(TlLayoutPass *layout, TlTokenKind kind, TlSpan span);
void tl_pass_put_name(TlLayoutPass *layout, TlSpan span, const char *name);
void tl_pass_put_bracket(TlLayoutPass *layout, char bracket, bool opens, TlSpan span);
void tl_pass_put_bar(TlLayoutPass *layout, TlSpan span);
void tl_pass_drop_punctuation(const TlLayoutPass *layout);

/* Each goes on after the token `at`. False if the backslash stays without a meaning. */
void tl_pass_take_command(TlLayoutPass *layout, uint32_t at);
bool tl_pass_take_escape(TlLayoutPass *layout, uint32_t at);
