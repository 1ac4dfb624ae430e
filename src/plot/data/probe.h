#pragma once

#include "plot/data/frame.h"

/* What the cursor reads. */
typedef struct {
    const TlLayer *layer;
    size_t index; /* into the layer's arrays */
    double x, y;
    double instant; /* NaN if the layer has none */
} TlReading;

/* The point nearest to a pixel; in a plot against time, the nearest in time. False if none. */
bool tl_plot_probe(const TlPlot *plot, const TlFrame *frame, double pixel_x, double pixel_y,
                   TlReading *reading);

/* The layer's point nearest to an instant. False if the layer does not span it. */
bool tl_layer_at_instant(const TlLayer *layer, double instant, TlReading *reading);

bool tl_layer_is_against_time(const TlLayer *layer);
