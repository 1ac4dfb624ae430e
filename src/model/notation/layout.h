#pragma once

/* What the files of the first pass share. */

#include "model/notation/rewriter.h"

typedef struct {
    TlRewriter *rewriter;
    bool *is_dropped; /* by token: the closing brace of \mathrm{…} */
    GString *open;    /* the brackets and bars that are open */
    bool starts_line, is_tex, is_joined;
    bool is_right;     /* of an equals sign */
    bool has_equation; /* the line has */

    uint32_t *pairs; /* by token: the } of a {, the \end of a \begin and the reverse; or TL_NONE */
    uint32_t outermost_end;  /* the token of that \end */
    guint environment_start; /* how many tokens were written before the last \begin */
    unsigned environments;   /* that are open */
    unsigned cases;          /* which of those holds the rows of a piecewise formula; 0 for none */
} TlLayoutPass;

static inline char tl_rewriter_character(const TlRewriter *rewriter, uint32_t index) {
    if (index >= rewriter->end)
        return '\0';
    return rewriter->source->text[rewriter->in[index].span.start];
}

static inline bool tl_rewriter_ends_line(const TlRewriter *rewriter, uint32_t index) {
    return index + 1 >= rewriter->end || rewriter->in[index + 1].starts_line;
}

bool tl_pass_starts_statement(const TlLayoutPass *layout);

/* Goes on at the start of the next line. */
void tl_pass_skip_line(TlLayoutPass *layout);

void tl_pass_put_sign(TlLayoutPass *layout, TlTokenKind kind, TlSpan span);
void tl_pass_put_name(TlLayoutPass *layout, TlSpan span, const char *name);
void tl_pass_put_bracket(TlLayoutPass *layout, char bracket, bool opens, TlSpan span);
void tl_pass_put_bar(TlLayoutPass *layout, TlSpan span);
void tl_pass_drop_punctuation(const TlLayoutPass *layout);

/* Each goes on after the token `at`. False if the backslash stays without a meaning. */
void tl_pass_take_command(TlLayoutPass *layout, uint32_t at);
bool tl_pass_take_escape(TlLayoutPass *layout, uint32_t at);

/* In environments.c. Those that return false have found nothing of theirs at `at`. */
void tl_pass_pair_groups(TlLayoutPass *layout);
bool tl_pass_take_wrapper(TlLayoutPass *layout, uint32_t at);
void tl_pass_take_begin(TlLayoutPass *layout, TlSpan span);
void tl_pass_take_alignment(TlLayoutPass *layout, TlSpan span);
void tl_pass_take_end(TlLayoutPass *layout, TlSpan span);
