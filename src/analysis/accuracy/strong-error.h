#pragma once

#include "solver/solver.h"

enum {
    /* About how many plain runs it costs. */
    TL_STRONG_ERROR_COST = 150,
};

/* The strong error of an experiment with noise, and the size of its solution in the same norm. The
 * outcome is that of a path which ended early, or TL_STOP_CANCELLED, or TL_STOP_NONE. */
TlOutcome tl_strong_error(const TlExperiment *experiment, double *error, double *size,
                          TlMonitor *monitor);
