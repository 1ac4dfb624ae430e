#pragma once

#include "plot/drawing/canvas.h"

/* The key to a heat map, right of its frame. */

/* 0 for a plot without one. */
double tl_colour_bar_width(const TlCanvas *canvas, const TlPlot *plot);

void tl_colour_bar_draw(const TlCanvas *canvas, const TlPlot *plot, const TlFrame *frame);
