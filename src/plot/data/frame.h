#pragma once

#include "plot/data/plot.h"

/* Where a drawn plot put its data: all that a pointer needs. */
typedef struct {
    double left, top, width, height; /* width is 0 for a plot without axes */
    TlBounds bounds;
    bool x_is_log, y_is_log;
} TlFrame;

void tl_frame_to_pixel(const TlFrame *frame, double x, double y, double *pixel_x, double *pixel_y);
void tl_frame_to_data(const TlFrame *frame, double pixel_x, double pixel_y, double *x, double *y);

/* The data under a rectangle of pixels, which may reach outside the frame: zooming and panning are
 * both this. The result is always finite and wide enough to draw. */
TlBounds tl_frame_bounds_under(const TlFrame *frame, double left, double top, double right,
                               double bottom);

/* Bounds that show all of the plot's data. */
TlBounds tl_plot_fit(const TlPlot *plot);

/* Bounds that show all of it and stay `previous` while that serves, so that axes stay steady under
 * a moving slider. They grow at once, with room to spare, and shrink only when far too wide. */
TlBounds tl_plot_fit_steadily(const TlPlot *plot, const TlBounds *previous);

/* Whether a pixel lies within the frame. */
bool tl_frame_contains(const TlFrame *frame, double x, double y);
