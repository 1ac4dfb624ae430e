#pragma once

#include <cairo.h>
#include <pango/pango.h>
#include <stdbool.h>

/* Cairo writes the words of an SVG as outlines. From now on, those drawn on `cr` are instead
 * appended to `elements` as <text>, for the caller to put into the file. */
void tl_svg_text_collect(cairo_t *cr, GString *elements);

/* Takes a line that starts at the current point, in the current colour. False if `cr` collects no
 * text. */
bool tl_svg_text_take(cairo_t *cr, PangoLayoutLine *line);
