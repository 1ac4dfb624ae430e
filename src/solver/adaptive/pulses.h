#pragma once

#include "expr/graph.h"

/* Finds a smooth pulse that lies between the points at which a step samples some expressions. */
typedef struct TlPulseFinder TlPulseFinder;

/* NULL if the expressions can have none. They read no more than `state_count` states. */
TlPulseFinder *tl_pulse_finder_new(const TlGraph *graph, const TlNodeId *roots, size_t root_count,
                                   size_t state_count, const double *parameters);
void tl_pulse_finder_free(TlPulseFinder *finder);

/* Whether a pulse may come from a state's passing a value, and not from t alone. */
bool tl_pulse_finder_follows_states(const TlPulseFinder *finder);

/* A time in the first pulse between `from` and `to`, or NaN. The states go from `first` to `last`
 * along straight lines. */
double tl_pulse_finder_find(TlPulseFinder *finder, double from, double to, const double *first,
                            const double *last);
