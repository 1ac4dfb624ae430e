#pragma once

/* What the files that read LaTeX's commands with arguments share. */

#include "model/notation/rewriter.h"

/* The argument of a command: tokens between braces, or one token, or one digit of a number. */
typedef struct {
    TlTokenRange tokens;
    TlToken single; /* if there are no such tokens */
} TlTexArgument;

typedef struct {
    TlRewriter rewriter;
    uint32_t offset; /* the bytes of the token `at` that have been taken */
    int depth;
} TlTexReader;

bool tl_tex_read_argument(TlTexReader *reader, TlTexArgument *argument);

/* These write, with the commands inside rewritten. */
void tl_tex_put_tokens(const TlTexReader *outer, TlTokenRange tokens);
void tl_tex_put_bare(TlTexReader *reader, TlTexArgument argument);

/* A call of a built-in function, at the place of a command. */
void tl_tex_open_call(TlRewriter *rewriter, TlSpan command, const char *name);
void tl_tex_put_comma(TlRewriter *rewriter, TlSpan command);
void tl_tex_close_call(TlRewriter *rewriter);

/* Each goes on after the command, and writes nothing if it returns false. */
bool tl_tex_take_sum(TlTexReader *reader, TlSpan command);
bool tl_tex_take_integral(TlTexReader *reader, TlSpan command);
