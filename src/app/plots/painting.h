#pragma once

#include "app/core/worker.h"
#include "app/plots/plot-view.h"

/* A task that rasterises some plots on a worker and then shows them all in the same frame. */
typedef struct TlPainting TlPainting;

TlPainting *tl_painting_new(const TlStyle *style, int scale);

/* Adds a plot at the view's present size. Without a `zoom` the axes fit the data, staying near
 * those of the view's last picture. The view must outlive the worker. */
void tl_painting_add(TlPainting *painting, TlPlotView *view, TlPlot *plot, const TlBounds *zoom);

TlTask *tl_painting_task(TlPainting *painting);
