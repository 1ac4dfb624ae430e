#pragma once

#include "app/core/worker.h"
#include "app/plots/plot-view.h"

/* A task that rasterises some plots on a worker and then shows them all in the same frame. */
typedef struct TlPainting TlPainting;

/* `done` is called with `widget` once they are shown. */
TlPainting *tl_painting_new(const TlStyle *style, GtkWidget *widget, void (*done)(GtkWidget *));

/* Adds a plot at the view's current size. Without a `zoom` the axes fit the data, staying near
 * those of the view's last picture. The view must outlive the worker. A view that has this very
 * picture is passed over. */
void tl_painting_add(TlPainting *painting, TlPlotView *view, TlPlot *plot, const TlBounds *zoom);

/* Takes over the painting, and returns whether there was anything to paint. */
bool tl_painting_submit(TlPainting *painting, TlWorker *worker);
