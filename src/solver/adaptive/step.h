#pragma once

#include "solver/adaptive/error-control.h"

/* One attempt at a step, by either method. */
typedef struct {
    double start, end;
    const double *states, *rates; /* at the start */
    bool wants_segment;           /* even if the step is too inaccurate to be accepted */

    /* The results. They mean nothing when the system has a fault. */
    TlSegment *segment;
    double *end_states, *end_rates;
    double error;     /* as a multiple of what is allowed */
    double stiffness; /* about the length times the Jacobian's largest eigenvalue */
} TlStep;
