#pragma once

#include "plot/layout/legend.h"

/* Where the legend has entries that hide and show their curves. The layers are the plot's. */
typedef struct {
    TlBox boxes[TL_MAX_LEGEND_ENTRIES];
    const TlLayer *layers[TL_MAX_LEGEND_ENTRIES];
    size_t count;
} TlLegendTargets;

/* Draws into the rectangle from the origin to (width, height), on any surface and from any thread.
 * NULL `bounds` fits the data. `targets` may be NULL. */
TlFrame tl_plot_draw(const TlPlot *plot, const TlBounds *bounds, const TlStyle *style, cairo_t *cr,
                     double width, double height, TlLegendTargets *targets);
