#pragma once

#include "analysis/sweep/measure.h"

/* A cycle may dive so deep that a state underflows, and then stays at 0 although 0 is unstable. */

/* Whether one of the states at a run's end has fallen to a tiny share of its start. */
bool tl_may_underflow(const TlExperiment *experiment, const double *states);

/* Runs up to tl_lanes_width() experiments on, and writes whether small changes then grow or the run
 * breaks down. A model or method without exponents counts as stable. False if the monitor
 * cancelled. */
bool tl_find_unstable_ends(const TlExperiment *const *experiments, size_t count, bool *is_unstable,
                           TlMonitor *monitor);
