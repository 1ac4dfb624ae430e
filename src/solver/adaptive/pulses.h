#pragma once

#include "expr/graph.h"

/* Finds a smooth pulse that lies between the points at which a step samples some expressions. */
typedef struct TlPulseFinder TlPulseFinder;

typedef enum {
    TL_PULSE_OF_TIME,
    TL_PULSE_OF_STATES, /* as a state passes some value */
} TlPulseKind;

/* NULL if the expressions can have none. They read no more than `state_count` states. */
TlPulseFinder *tl_pulse_finder_new(TlPulseKind kind, const TlGraph *graph, const TlNodeId *roots,
                                   size_t root_count, size_t state_count, const double *parameters);
void tl_pulse_finder_free(TlPulseFinder *finder);

/* A time in the first pulse between `from` and `to`, or NaN. The states go from `first` to `last`
 * along straight lines. */
double tl_pulse_finder_find(TlPulseFinder *finder, double from, double to, const double *first,
                            const double *last);
