#include "plot/drawing/style.h"

#include <math.h>

static TlColour from_hex(uint32_t hex) {
    return (TlColour){(hex >> 16) / 255.0, (hex >> 8 & 0xff) / 255.0, (hex & 0xff) / 255.0};
}

static TlColour grey(double lightness) {
    return (TlColour){lightness, lightness, lightness};
}

TlColour tl_colour_mix(TlColour from, TlColour to, double share) {
    return (TlColour){from.red + share * (to.red - from.red),
                      from.green + share * (to.green - from.green),
                      from.blue + share * (to.blue - from.blue)};
}

void tl_colour_use(cairo_t *cr, TlColour colour, double opacity) {
    cairo_set_source_rgba(cr, colour.red, colour.green, colour.blue, opacity);
}

uint32_t tl_colour_to_pixel(TlColour colour, double opacity) {
    const double channels[] = {1, colour.red, colour.green, colour.blue};
    uint32_t pixel = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(channels); i++)
        pixel = pixel << 8 | (uint32_t)lround(255 * opacity * channels[i]);
    return pixel;
}

TlColour tl_style_background(const TlStyle *style) {
    return from_hex(style->is_dark ? 0x1e1e1e : 0xffffff);
}

/* Okabe and Ito's hues, which stay apart under the common kinds of colour blindness, darkened or
 * lightened to a contrast of at least 3:1 with the background (4.5:1 under high contrast). */
TlColour tl_style_ink(const TlStyle *style, TlInk ink) {
    static const uint32_t inks[][4] = {
        /* light, dark, then both with high contrast */
        [TL_INK_FIRST] = {0x0072b2, 0x56b4e9, 0x005a96, 0x7ccbf7},
        [TL_INK_SECOND] = {0xd97400, 0xf0a830, 0xb35400, 0xffbb45},
        [TL_INK_THIRD] = {0x009e73, 0x2fc79b, 0x007a58, 0x4fe0b5},
        [TL_INK_FOURTH] = {0xc2629b, 0xe394c0, 0xa33f7b, 0xf5aed6},
        [TL_INK_FIFTH] = {0x5f4aa8, 0xece15c, 0x46328f, 0xf8f07a},
        [TL_INK_SIXTH] = {0x8c5a2b, 0xc9a27e, 0x6b4018, 0xe0bd9b},
        [TL_INK_SEVENTH] = {0x7f8a1e, 0xb09cf5, 0x5f6910, 0xc9baff},
        [TL_INK_EIGHTH] = {0x882255, 0x9fd65a, 0x6e1443, 0xbaeb7c},
        [TL_INK_NINTH] = {0x1a9aad, 0x8fe6ea, 0x0b7383, 0xb2f4f7},
        [TL_INK_TRUE_SOLUTION] = {0x242428, 0xececec, 0x000000, 0xffffff},
        [TL_INK_GUIDE] = {0x85858c, 0x94949b, 0x5c5c62, 0xbcbcc2},
        [TL_INK_ALERT] = {0xc4262e, 0xff7468, 0xa5121b, 0xff9389},
    };
    static const double greys[] = {
        0,
        0.55,
        0.3,
        0.68,
        0.15,
        0.45,
        0.62,
        0.22,
        0.38,
        [TL_INK_TRUE_SOLUTION] = 0.1,
        [TL_INK_GUIDE] = 0.52,
        [TL_INK_ALERT] = 0.2,
    };
    if (style->is_monochrome)
        return grey(greys[ink]);
    return from_hex(inks[ink][2 * style->is_high_contrast + style->is_dark]);
}

TlColour tl_style_grey(const TlStyle *style, double strength) {
    return tl_colour_mix(tl_style_background(style), tl_style_ink(style, TL_INK_TRUE_SOLUTION),
                         style->is_high_contrast ? fmin(1, 2 * strength) : strength);
}

TlColour tl_style_frame(const TlStyle *style) {
    return tl_style_grey(style, style->is_printed ? 1 : 0.45);
}

TlColour tl_style_numbers(const TlStyle *style) {
    return tl_style_grey(style, style->is_printed ? 1 : 0.82);
}

TlColour tl_style_dim(const TlStyle *style) {
    return tl_style_grey(style, 0.7);
}

/* The first class is quiet, being the plainest case; neighbours differ in lightness too. */
TlColour tl_style_class(const TlStyle *style, size_t index) {
    static const uint32_t colours[] = {0x8ecbee, 0x0072b2, 0xf0e442, 0x009e73, 0xcc79a7, 0xe69f00,
                                       0x5f4aa8, 0x9bdcc0, 0xd55e00, 0x8a8a2e, 0x882255, 0xf3c5b5};
    if (style->is_monochrome)
        return grey(0.2 + 0.75 * pow(0.78, (double)index));
    if (index == 0)
        return from_hex(style->is_dark ? 0x55585f : 0xdcdfe4);
    return from_hex(colours[(index - 1) % G_N_ELEMENTS(colours)]);
}

TlColour tl_style_heat(const TlStyle *style, double heat) {
    static const uint32_t ramps[2][7] = {
        {0x0b4a80, 0x2f88c0, 0x9ccae6, 0xf1efea, 0xf7c173, 0xe0741c, 0x9c2a0c},
        {0xa9dcf8, 0x459fd6, 0x2a5f86, 0x36363a, 0x94501c, 0xe58a22, 0xffdc8a},
    };
    if (style->is_monochrome)
        return grey(0.6 - 0.38 * CLAMP(heat, -1, 1));
    const uint32_t *ramp = ramps[style->is_dark];
    const double place = 3 * (CLAMP(heat, -1, 1) + 1);
    const int below = MIN((int)place, 5);
    return tl_colour_mix(from_hex(ramp[below]), from_hex(ramp[below + 1]), place - below);
}

/* From violet through teal to yellow, rising evenly in lightness, so that it also reads in grey. */
TlColour tl_style_sequence(const TlStyle *style, double share) {
    static const uint32_t ramp[] = {0x3d1160, 0x41458c, 0x2c6f91, 0x1f9689,
                                    0x45bd6e, 0xa5d93c, 0xfbe93a};
    if (style->is_monochrome)
        return grey(0.1 + 0.87 * CLAMP(share, 0, 1));
    const double place = 6 * CLAMP(share, 0, 1);
    const int below = MIN((int)place, 5);
    return tl_colour_mix(from_hex(ramp[below]), from_hex(ramp[below + 1]), place - below);
}

TlColour tl_style_blow_up(const TlStyle *style) {
    return from_hex(style->is_monochrome ? 0 : style->is_dark ? 0xf6f0fa : 0x1c1424);
}
