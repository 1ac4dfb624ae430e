#pragma once

#include "plot/data/plot.h"

#include <cairo.h>
#include <stdint.h>

/* Lengths are in the user units of the cairo_t: logical pixels on a screen, points on paper. */
typedef struct {
    bool is_dark, is_high_contrast;
    bool is_transparent; /* no background is painted */
    bool is_interactive; /* the legend lists hidden curves too, for a click to show them */
    bool is_printed;     /* axes are darker, and margins only as wide as their labels */
    bool is_monochrome, hides_grid;
    double font_size;
    double line_width;
} TlStyle;

typedef struct {
    double red, green, blue;
} TlColour;

TlColour tl_style_ink(const TlStyle *style, TlInk ink);
TlColour tl_style_background(const TlStyle *style);

/* `share` of the way from one colour to the other. */
TlColour tl_colour_mix(TlColour from, TlColour to, double share);
void tl_colour_use(cairo_t *cr, TlColour colour, double opacity);
/* As a pixel of Cairo's ARGB32. */
uint32_t tl_colour_to_pixel(TlColour colour, double opacity);

/* Between the background, at 0, and the colour of text, at 1; stronger under high contrast. */
TlColour tl_style_grey(const TlStyle *style, double strength);
/* Of frames and ticks, and of the ticks' numbers. */
TlColour tl_style_frame(const TlStyle *style);
TlColour tl_style_numbers(const TlStyle *style);
/* Of text that is less important. */
TlColour tl_style_dim(const TlStyle *style);

/* Of the cells of a map. Heat runs from −1 through a neutral 0 to 1. */
TlColour tl_style_class(const TlStyle *style, size_t index);
TlColour tl_style_heat(const TlStyle *style, double heat);
TlColour tl_style_sequence(const TlStyle *style, double share); /* from 0 to 1 */
TlColour tl_style_blow_up(const TlStyle *style);
