#pragma once

#include "plot/drawing/path.h"

#include <stdint.h>

/* How much ink covers each pixel of a box, from 0 to 255. Cairo takes long to find the outline of a
 * curve that crosses itself thousands of times; here each piece just darkens its own pixels. */
typedef struct {
    TlPixels pixels;
    int stride;
    uint8_t *coverage;
    double pallor; /* the share of full ink that the next strokes lack */
} TlMask;

TlMask tl_mask_new(const TlCanvas *canvas, TlBox box);
void tl_mask_clear(TlMask *mask);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlMask, tl_mask_clear)

static inline uint8_t *tl_mask_row(const TlMask *mask, int row) {
    return mask->coverage + (ptrdiff_t)row * mask->stride;
}

static inline TlPoint tl_mask_to_pixel(const TlMask *mask, TlPoint point) {
    return (TlPoint){(point.x - mask->pixels.corner.x) * mask->pixels.scale,
                     (point.y - mask->pixels.corner.y) * mask->pixels.scale};
}

/* With round caps and joins. The path must have been clipped to near the box. A pixel that two
 * strokes partly cover gets the greater share, not the sum, so a faint seam stays between them. */
void tl_mask_stroke(TlMask *mask, const TlPath *path, double line_width);

/* Among vectors, it becomes an embedded image. */
void tl_mask_paint(const TlMask *mask, const TlCanvas *canvas, TlColour colour, double opacity);
