#pragma once

#include "analysis/fit/objective.h"

/* A point in the ranges of the free parameters. Private to this folder. */
typedef struct {
    double x[TL_MOST_FREE];
    double sum_of_squares; /* infinite if its run fails */
    double early_sum;      /* the same over the earliest measurements */
    bool starts_early;     /* it is fitted to those first */
} TlCandidate;

/* Local minima of the misfit, roughly located, as an array of TlCandidate with the lowest first.
 * One run costs about `run_work` operations. NULL if the monitor cancelled. */
GArray *tl_search_minima(const TlFitProblem *problem, double run_work, TlFitListener *listener,
                         TlMonitor *monitor);
