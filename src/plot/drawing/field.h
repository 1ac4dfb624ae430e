#pragma once

#include "plot/drawing/canvas.h"

/* A direction field: arrows of one length, evenly spaced in the frame whatever its bounds. */
void tl_field_draw(const TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame);
