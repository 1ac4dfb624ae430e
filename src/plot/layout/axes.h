#pragma once

#include "plot/drawing/text.h"
#include "plot/layout/ticks.h"

typedef struct {
    TlFrame frame;
    TlTicks x_ticks, y_ticks;
    TlBox room;         /* for the frame with its labels */
    double left_margin; /* of that room, taken by the y axis */
} TlAxes;

/* Puts the frame in `room`, and within `limit`, which lets neighbours line up. */
TlAxes tl_axes_arrange(const TlCanvas *canvas, const TlPlot *plot, TlBounds bounds, TlBox room,
                       TlBox limit);

/* The grid goes beneath the data; the frame, ticks and labels go above. */
void tl_axes_draw_grid(const TlCanvas *canvas, const TlAxes *axes);
void tl_axes_draw(const TlCanvas *canvas, const TlAxes *axes, const TlPlot *plot);
