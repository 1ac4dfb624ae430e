#pragma once

#include "solver/adaptive/step.h"

/* Why no step can be taken from these states and rates at the system's `step_start`. */
TlOutcome tl_breakdown_cause(const TlSystem *system, const TlErrorControl *control,
                             const double *states, const double *rates);

/* Sets to 0 the states that have reached it under a root, by the end of this step or of the part of
 * it that led to `states`. True if there were any. */
bool tl_come_to_rest(const TlSystem *system, const TlStep *step, double *states);
