#pragma once

#include "solver/adaptive/step.h"

/* How far the attempts get. */
typedef struct {
    uint64_t attempts, checked_attempts;
    double checked_time;
    size_t discontinuities; /* since then */
} TlProgress;

/* The attempts since the last check if it is time for another, else 0. */
static inline size_t tl_progress_due(const TlProgress *progress, const TlSystem *system) {
    const size_t attempts = progress->attempts - progress->checked_attempts;
    /* With integrals each takes that much longer. */
    return attempts >= (system->delays.integrals ? 400 : 10000) ? attempts : 0;
}

/* False if at this pace it would never reach `horizon`. */
bool tl_progress_check(TlProgress *progress, const TlSystem *system, double horizon);

/* Why no step can be taken from these states and rates at the system's `step_start`. */
TlOutcome tl_breakdown_cause(const TlSystem *system, const TlErrorControl *control,
                             const double *states, const double *rates);

/* Once the system `has_clamped`: sets to 0 the states that have reached it under a root, by the end
 * of this step or of the part of it that led to `states`. True if there were any. */
bool tl_come_to_rest(TlSystem *system, const TlStep *step, double *states);
