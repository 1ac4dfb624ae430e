#pragma once

#include <pango/pangocairo.h>

/* Sets a line of tl_model_typeset_display. Fractions, roots, sums, dots and tall brackets become
 * shapes in the layout, so Pango still breaks the lines. Draw it with pango_cairo_show_layout. */
PangoLayout *tl_math_layout_new(PangoContext *context, const char *line);
