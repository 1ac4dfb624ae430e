#pragma once

#include "plot/plot.h"

/* Lengths are in the user units of the cairo_t: logical pixels on a screen, points on paper. */
typedef struct {
    bool is_dark, is_high_contrast;
    bool is_transparent; /* no ground is painted */
    double font_size;
    double line_width;
} TlStyle;

typedef struct {
    double red, green, blue;
} TlColour;

TlColour tl_style_ink(const TlStyle *style, TlInk ink);
TlColour tl_style_ground(const TlStyle *style);
