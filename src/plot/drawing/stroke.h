#pragma once

#include "plot/drawing/mask.h"

/* How a layer's lines and markers are inked. */
typedef struct {
    TlColour colour;
    double opacity, width;
    TlDash dash;
    bool
        has_halo; /* a rim of the background round a few markers, so that they show on any colour */
} TlPen;

TlPen tl_pen_of_layer(const TlCanvas *canvas, const TlLayer *layer);

/* Strokes a short line that lies on the canvas. */
void tl_stroke_line(const TlCanvas *canvas, const TlPen *pen, TlPoint from, TlPoint to);

/* The two ways to stroke a path that has been clipped. The mask leaves colour and opacity open. */
void tl_stroke_vectors(const TlCanvas *canvas, const TlPen *pen, const TlPath *path);
void tl_stroke_into_mask(const TlCanvas *canvas, const TlPen *pen, const TlPath *path,
                         TlMask *mask);

/* A curve so long that it would ink much of the box is drawn finer, so that its turns stay apart.
 */
double tl_stroke_finer_width(const TlCanvas *canvas, const TlPen *pen, double length, TlBox box);

/* Strokes the part of a series, of any length, that lies in the box. */
void tl_stroke_series(TlCanvas *canvas, const TlPen *pen, const TlSeries *series, TlBox box);
