#pragma once

#include "plot/drawing/canvas.h"

/* Numbers line up at their decimal points. The type shrinks to fit; if that is not enough, rows
 * from the middle give way to an ellipsis. */
void tl_sheet_draw(const TlCanvas *canvas, const TlSheet *sheet, TlBox room);
