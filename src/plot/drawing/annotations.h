#pragma once

#include "plot/drawing/canvas.h"

/* Rules, bands and notes: the layers that carry their labels in place. */

void tl_rule_draw(const TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame);
void tl_band_draw(const TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame);

/* Each label goes inside the frame and clear of the others, or is left out if it cannot. */
void tl_annotations_draw_labels(const TlCanvas *canvas, const TlPlot *plot, const TlFrame *frame);
