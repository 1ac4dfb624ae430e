#pragma once

#include "plot/data/frame.h"
#include "plot/drawing/style.h"

#include <cairo.h>

/* Draws into the rectangle from the origin to (width, height), on any surface and from any thread.
 * NULL `bounds` fits the data. */
TlFrame tl_plot_draw(const TlPlot *plot, const TlBounds *bounds, const TlStyle *style, cairo_t *cr,
                     double width, double height);
