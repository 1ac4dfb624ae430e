#pragma once

#include "plot/layout/legend.h"

/* The title, subtitle and legend above a plot. */
typedef struct {
    TlText title, subtitle;
    TlLegend legend;
    TlPoint title_corner, subtitle_corner, legend_corner;
    double legend_slack; /* how far the legend may move to the left, if it ends the first line */
    double bottom;
} TlHeading;

/* From the top of `room`. Where that is short, the subtitle gives way first. */
TlHeading tl_heading_arrange(const TlCanvas *canvas, const TlPlot *plot, TlBox room);

void tl_heading_draw(const TlCanvas *canvas, const TlHeading *heading);
