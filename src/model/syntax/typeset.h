#pragma once

#include "model/model.h"

/* The equations and definitions as readable mathematics in Pango markup, one to a string:
 * <i>y</i>′ = <i>x</i> + <i>a</i> <i>y</i>(<i>t</i> − <i>τ</i>). The user's text is escaped.
 * Constants that have sliders are left out, since their values are the experiment's. */
GStrv tl_model_typeset(const TlModel *model);

/* Control characters that start a construction whose parts are parted by TL_MATH_NEXT, and ended by
 * TL_MATH_END. Each part is whole markup, with further constructions in it. */
typedef enum {
    TL_MATH_FRACTION = 1, /* numerator, denominator */
    TL_MATH_OPERATOR,     /* sign, lower bound, upper bound */
    TL_MATH_ROOT,
    TL_MATH_DOT, /* over a letter */
    TL_MATH_DOTS,
    TL_MATH_FENCE, /* tall brackets; its part starts with ( or |, which says which */
    TL_MATH_NEXT,
    TL_MATH_END,
} TlMathMark;

/* The same lines with such constructions, and with derivatives as they were written. */
GStrv tl_model_typeset_display(const TlModel *model);
