#pragma once

/* Writes expressions back as text, with no more brackets than they need. Private to src/model. */

#include "model/syntax/source.h"
#include "model/syntax/typeset.h"

typedef enum {
    TL_NOTATION_TYPED,     /* a*y(t-tau)^2, which the parser reads */
    TL_NOTATION_PRINTED,   /* a·y(t − τ)² in plain text */
    TL_NOTATION_MARKUP,    /* the same in Pango markup, with italics and scripts */
    TL_NOTATION_SUBSCRIPT, /* markup without spaces, for a subscript */
    TL_NOTATION_DISPLAY,   /* markup with the constructions of TlMathMark */
} TlNotation;

/* The tree that ends in `term`. NULL if that takes over `limit` bytes of the source, except in
 * markup, which is cut short with an ellipsis. Free with g_free. */
char *tl_notation_write(const TlSource *source, uint32_t term, TlNotation notation, size_t limit);

/* Appends a name of the source in markup. */
void tl_notation_append_name(GString *markup, const TlSource *source, TlSpan name);
