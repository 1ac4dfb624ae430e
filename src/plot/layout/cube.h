#pragma once

#include "plot/drawing/canvas.h"

/* The three axes of a projected plot: the far walls of a cube, with ticks along its outline. */

/* The frame that shows `bounds` of the projection, leaving room for the labels. */
TlFrame tl_cube_frame(const TlCanvas *canvas, TlBounds bounds, TlBox room);

/* Goes beneath the data. */
void tl_cube_draw(const TlCanvas *canvas, const TlPlot *plot, const TlFrame *frame);
