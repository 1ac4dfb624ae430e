#pragma once

#include "plot/drawing/canvas.h"

/* Shades faintly what lies beneath a layer's line, as far as a pixel resolves it. */
void tl_area_draw(const TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame);

/* Leaves out undefined points. Those that a logarithmic axis lacks lie beneath the frame. */
void tl_polygon_draw(const TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame);
