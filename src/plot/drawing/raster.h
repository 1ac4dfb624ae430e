#pragma once

#include "plot/drawing/draw.h"

typedef enum {
    TL_FIT_NONE,     /* show the bounds as they are */
    TL_FIT_STEADILY, /* change them only if the data need it */
    TL_FIT_AFRESH,
} TlFit;

/* A plot on its way to the screen. */
typedef struct {
    const TlPlot *plot; /* NULL is passed over */
    int width, height;
    TlFit fit;
    TlBounds bounds;

    cairo_surface_t *surface; /* the caller's to destroy */
    TlFrame frame;
    TlLegendTargets targets;
} TlRaster;

/* Fits the bounds and draws the plots, sharing them out between this thread and a second one.
 * `scale` is the device pixels to a unit. */
void tl_rasterise(TlRaster *rasters, size_t count, const TlStyle *style, int scale);
