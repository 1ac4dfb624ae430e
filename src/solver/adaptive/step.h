#pragma once

#include "solver/adaptive/error-control.h"

/* One attempt at a step. */
typedef struct {
    double start, end;
    const double *states, *rates; /* at the start */
    bool wants_segment;           /* even if the step is too inaccurate to be accepted */

    /* The results. They mean nothing when the system has a fault. */
    TlSegment *segment;
    double *end_states, *end_rates;
    double error;       /* as a multiple of what is allowed */
    double stiffness;   /* about the length times the Jacobian's largest eigenvalue */
    double convergence; /* the part of Newton's iterations that it used up */
} TlStep;

/* A one-step method with dense output, whose error estimate is of order 8. Each kind embeds this as
 * its first member. */
typedef struct TlOneStepMethod TlOneStepMethod;

typedef struct {
    bool is_implicit;
    /* Both must outlive it. NULL if it does not fit in memory. */
    TlOneStepMethod *(*create)(TlSystem *system, TlErrorControl *control);
    void (*destroy)(TlOneStepMethod *method);
    void (*attempt)(TlOneStepMethod *method, TlStep *step);
    /* Of a step, in explicit ones; NULL for 1. */
    double (*cost)(const TlOneStepMethod *method);
} TlOneStepType;

struct TlOneStepMethod {
    const TlOneStepType *type;
};

extern const TlOneStepType tl_dop853, tl_radau;
