#pragma once

#include "engine/rounding.h"
#include "solver/adaptive/system.h"

#include <math.h>

/* What a state's error is measured by. There is no absolute tolerance, which would have units: the
 * error is relative to the state's own size, down to where rounding decides. */
typedef struct {
    double recent;   /* its size over the last few steps, which carries it through 0 */
    double rounding; /* the rounding error of its rate */
    double damping;  /* −∂fᵢ/∂yᵢ in the implicit method, which forgets errors that fast */
    double last_zero; /* the time at which it was last exactly 0 */
    bool is_resolved; /* it has once been far above its rounding error */
} TlErrorScale;

typedef struct {
    size_t state_count;
    double tolerance, start, span;
    double elapsed;
    bool has_front;    /* many states start at 0 */
    double least_size; /* that counts, in a state which has never been larger */
    TlErrorScale *scales;
    double *peaks; /* the system's */
    /* At the shortest step, only an error that matters beside the state's peak counts. */
    bool is_last_resort;
    double left_zero_since; /* and then none in a state that was 0 after this time */
    TlRounding *rounding;
    double *state_errors; /* as tl_rounding_bound takes them, modes included */
    double *bounds;
} TlErrorControl;

/* Below this, doubles soon lose their digits. */
#define TL_UNDERFLOW 1e-290

void tl_error_control_init(TlErrorControl *control, const TlSystem *system);
void tl_error_control_clear(TlErrorControl *control);

/* Takes note of an accepted point. */
void tl_error_control_observe(TlErrorControl *control, double time, const double *states);
/* Measures the rates' rounding errors at the system's point, for steps of about this length. */
void tl_error_control_measure_rounding(TlErrorControl *control, TlSystem *system,
                                       const double *rates, double time_error, double length);

/* Whether rounding error rather than the tolerance would limit such a step, so that it must be
 * fresh. */
bool tl_error_control_is_near_rounding(const TlErrorControl *control, double length);

/* The error that a step of this length should keep to in a state going from `before` to `after`. */
double tl_error_control_goal(const TlErrorControl *control, size_t state, double before,
                             double after, double length);
/* The error with which it is still accepted: the same, but for the last resort. */
double tl_error_control_allowed(const TlErrorControl *control, size_t state, double before,
                                double after, double length);

/* A length for the first step. */
double tl_error_control_first_length(const TlErrorControl *control, const double *states,
                                     const double *rates);
