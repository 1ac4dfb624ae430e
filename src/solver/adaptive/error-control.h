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
/* `recent` counts up to so many times the present size, so that a decay is followed. */
#define TL_MOST_RECENT 8.0
/* The error estimates magnify rounding errors by this. */
#define TL_ROUNDING_GAIN 4.0
/* Of a state's peak. */
#define TL_NEGLIGIBLE 1e-7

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

/* Near a pole the rounding error grows without bound, and must not excuse a step across it. Nor may
 * rounding error at the start, as in (1 − cos t)/t², excuse a first step that leaves it far behind.
 */
static inline double tl_rounding_floor(const TlErrorControl *control, size_t state, double length) {
    const TlErrorScale *scale = &control->scales[state];
    length = MIN(length, 100 * control->elapsed);
    double floor = TL_ROUNDING_GAIN * length * scale->rounding;
    if (scale->damping > 0)
        floor /= 1 + length * scale->damping;
    return scale->is_resolved ? MIN(floor, TL_NEGLIGIBLE * control->peaks[state]) : floor;
}

/* The error that a step of this length should keep to in a state going from `before` to `after`. */
static inline double tl_error_control_goal(const TlErrorControl *control, size_t state,
                                           double before, double after, double length) {
    const TlErrorScale *scale = &control->scales[state];
    const double present = MAX(fabs(before), fabs(after));
    const double remembered = control->peaks[state] < control->least_size
                                  ? control->least_size
                                  : MIN(scale->recent, TL_MOST_RECENT * present);
    return control->tolerance * MAX(present, remembered) +
           tl_rounding_floor(control, state, length) + TL_UNDERFLOW;
}

/* The error with which it is still accepted: the same, but for the last resort. */
static inline double tl_error_control_allowed(const TlErrorControl *control, size_t state,
                                              double before, double after, double length) {
    const TlErrorScale *scale = &control->scales[state];
    const double allowed = tl_error_control_goal(control, state, before, after, length);
    if (!control->is_last_resort)
        return allowed;
    /* A state that leaves 0 like t⁹ has the same relative error however short the step is. */
    if (scale->last_zero >= control->left_zero_since)
        return INFINITY;
    /* A layer about as thin as the resolution of t is a jump, and its error soon dies out. */
    if (scale->damping * length > 0.01)
        return INFINITY;
    return MAX(allowed, TL_NEGLIGIBLE * control->peaks[state]);
}

/* A length for the first step. */
double tl_error_control_first_length(const TlErrorControl *control, const double *states,
                                     const double *rates);
