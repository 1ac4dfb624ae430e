#pragma once

#include "plot/layout/figure.h"

#include <stdint.h>

extern const TlStyle tl_sample_style;

/* A line through the points, given as x, y, x, y, … */
TlLayer *tl_sample_add_line(TlPlot *plot, const double *pairs, size_t point_count);

/* A grid of the given cells over the unit square. */
TlLayer *tl_sample_add_grid(TlPlot *plot, TlLayerKind kind, const double *cells, size_t width,
                            size_t height);

/* A waveform with a dashed twin, the phase portrait and their difference, from Euler's method on
 * Rössler's system. */
void tl_sample_chaotic_figure(TlFigure *figure, size_t step_count);

typedef struct {
    cairo_surface_t *image;
    TlFrame frame;
    int scale;
} TlPicture;

TlPicture tl_picture_draw(const TlPlot *plot, const TlBounds *bounds, int scale);
void tl_picture_clear(TlPicture *picture);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlPicture, tl_picture_clear)

uint32_t tl_image_pixel(cairo_surface_t *image, int column, int row);
/* The pixel that shows a point of the data. */
uint32_t tl_picture_at(const TlPicture *picture, double x, double y);
