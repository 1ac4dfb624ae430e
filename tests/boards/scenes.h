#pragma once

#include "boards/board.h"
#include "support/support.h"

/* The explorer's slots. */
enum {
    WAVEFORM,
    PHASE,
    ERRORS,
    SPACE_TIME,
    ALL_SLOTS = 15,
};

TlScene *tl_explore(const TlExperiment *experiment);
TlScene *tl_explore_text(const char *text);

/* The first with that label, which may be NULL. The second function fails the test if there is
 * none. */
const TlLayer *tl_layer_find(const TlPlot *plot, const char *label);
const TlLayer *tl_layer_named(const TlPlot *plot, const char *label);

static inline double at(const GArray *array, size_t index) {
    return g_array_index(array, double, index);
}
