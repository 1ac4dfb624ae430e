#pragma once

#include "plot/data/probe.h"
#include "plot/drawing/style.h"

#include <math.h>

/* The moving point. Times are NaN when there is nothing to show. */
typedef struct {
    double instant, delayed_instant;
    double trail_span;
} TlPlayhead;

#define TL_NO_PLAYHEAD ((TlPlayhead){NAN, NAN, 0})

bool tl_layer_is_followed(const TlLayer *layer);

/* These draw over a plot that is already there. */
void tl_playhead_draw(const TlPlayhead *playhead, const TlPlot *plot, const TlFrame *frame,
                      const TlStyle *style, cairo_t *cr);
void tl_reading_draw(const TlReading *reading, const TlFrame *frame, const TlStyle *style,
                     cairo_t *cr);
