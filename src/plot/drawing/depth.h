#pragma once

#include "plot/drawing/stroke.h"

/* Strokes a projected line, paler and finer the farther it is. `nearness` has a value from about −1
 * to 1 for each point. In a file it stays vectors, however long. */
void tl_stroke_in_depth(const TlCanvas *canvas, const TlPen *pen, const TlSeries *series,
                        const double *nearness, TlBox box);
