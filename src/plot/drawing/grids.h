#pragma once

#include "plot/data/frame.h"
#include "plot/drawing/canvas.h"

/* The layers that have a grid of values: regions, and maps of classes or heat. */

/* The values at the two ends of a heat map's colours; either may be 0. A few outliers may lie
 * beyond them, or they would take all the colour. */
typedef struct {
    TlRange range;
    bool is_exceeded_below, is_exceeded_above;
} TlHeatScale;

TlHeatScale tl_heat_scale_of(const TlLayer *layer);

bool tl_grid_has_blow_up(const TlLayer *layer);

/* Of the fill of a region or a band. */
double tl_fill_opacity(const TlLayer *layer);

void tl_region_draw(TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame);
void tl_map_draw(const TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame);
