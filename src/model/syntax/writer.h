#pragma once

/* What print-formula.c and print-operand.c share. */

#include "model/syntax/printer.h"

typedef enum {
    TL_LEVEL_OR,
    TL_LEVEL_AND,
    TL_LEVEL_NOT,
    TL_LEVEL_COMPARISON,
    TL_LEVEL_SUM,
    TL_LEVEL_PRODUCT,
    TL_LEVEL_SIGNED,
    TL_LEVEL_POWER,
    TL_LEVEL_ATOM,
} TlPrecedence;

typedef struct {
    const TlSource *source;
    TlNotation notation;
    GString *out;
    uint32_t cut;        /* what starts beyond this byte of the source is left out */
    int depth;           /* min(a, b, …) and a/b*c/d*… are as deep as they are long */
    int fraction_levels; /* how many more fractions may be built up inside this one */
    bool is_cut;
    bool is_raised; /* or lowered */
} TlWriter;

/* Narrow, and no place to break a line. */
#define TL_THIN_SPACE "\u202f"

static inline const TlTerm *tl_writer_term(const TlWriter *writer, uint32_t index) {
    return tl_source_term(writer->source, index);
}

static inline bool tl_writer_has_markup(const TlWriter *writer) {
    return writer->notation >= TL_NOTATION_MARKUP;
}

static inline bool tl_writer_builds_up(const TlWriter *writer) {
    return writer->fraction_levels > 0 && !writer->is_raised;
}

static inline void tl_writer_put(TlWriter *writer, const char *text) {
    g_string_append(writer->out, text);
}

static inline void tl_writer_put_mark(TlWriter *writer, TlMathMark mark) {
    g_string_append_c(writer->out, (char)mark);
}

/* In brackets if it binds less tightly than `least`. */
void tl_write_term(TlWriter *writer, uint32_t index, TlPrecedence least);
/* Puts what has been written from byte `start` on between brackets: '(' or '|'. */
void tl_writer_enclose(TlWriter *writer, size_t start, char bracket);
/* Any term that is not written with a sign. */
void tl_write_operand(TlWriter *writer, uint32_t index);
