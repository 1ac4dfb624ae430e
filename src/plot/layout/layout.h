#pragma once

#include "plot/layout/axes.h"
#include "plot/layout/heading.h"

/* Where the parts of one plot go. Its texts last until tl_text_trim_cache. */
typedef struct {
    TlHeading heading;
    TlBox body;  /* beneath the heading */
    TlAxes axes; /* all zero for a plot without axes */
} TlLayout;

/* The frame stays within `limit`, if that is not NULL. */
TlLayout tl_layout_arrange(const TlCanvas *canvas, const TlPlot *plot, const TlBounds *bounds,
                           TlBox page, const TlBox *limit);

void tl_layout_draw(TlCanvas *canvas, const TlPlot *plot, const TlLayout *layout);
