/* The local error that a step is allowed in each state: tol·|y|, plus what the rounding error of
 * the right-hand side adds up to over the step. */
#include "solver/adaptive/error-control.h"

#include <float.h>

static const double FADING = 0.9; /* of `recent`, in each step */

/* Ahead of a front the kth state rises like tᵏ from underflow, and following that to the tolerance
 * would take most of the steps. So there, sizes count only down to this part of the largest state.
 */
static const double FRONT_FLOOR = 1e-40;
static const size_t FRONT_STATES = 16;
/* The slope of the dense output has some hundred times its error, and neutral terms read that. */
static const double NEUTRAL_SHARE = 0.005, TIGHTEST_NEUTRAL = 1e-14;

void tl_error_control_init(TlErrorControl *control, const TlSystem *system) {
    const TlExperiment *experiment = system->experiment;
    const size_t n = system->state_count;
    *control = (TlErrorControl){
        .state_count = n,
        .tolerance = system->delays.has_neutral
                         ? fmax(NEUTRAL_SHARE * experiment->method.tolerance, TIGHTEST_NEUTRAL)
                         : experiment->method.tolerance,
        .start = experiment->start,
        .span = experiment->end - experiment->start,
        .scales = g_new0(TlErrorScale, n),
        .peaks = system->peaks,
        .rounding =
            tl_rounding_new(system->locked.graph, system->locked_rates, n, experiment->parameters),
        .state_errors = g_new0(double, n + system->locked.switch_count),
        .bounds = g_new0(double, n)};
    if (system->delays.integrals)
        tl_rounding_set_integral_errors(
            control->rounding, tl_past_integrals_rounding_errors(system->delays.integrals));
    for (size_t i = 0; i < n; i++)
        control->scales[i].last_zero = -INFINITY;
}

void tl_error_control_clear(TlErrorControl *control) {
    g_free(control->scales);
    tl_rounding_free(control->rounding);
    g_free(control->state_errors);
    g_free(control->bounds);
}

void tl_error_control_observe(TlErrorControl *control, double time, const double *states) {
    control->elapsed = time - control->start;
    size_t zeros = 0;
    for (size_t i = 0; i < control->state_count; i++) {
        TlErrorScale *scale = &control->scales[i];
        const double size = fabs(states[i]);
        scale->recent = MAX(size, FADING * scale->recent);
        control->peaks[i] = MAX(size, control->peaks[i]);
        if (size < TL_UNDERFLOW) {
            scale->last_zero = time;
            zeros++;
        }
    }
    control->has_front |= control->elapsed == 0 && zeros >= FRONT_STATES;
    for (size_t i = 0; control->has_front && i < control->state_count; i++)
        control->least_size = MAX(control->least_size, FRONT_FLOOR * control->peaks[i]);
}

bool tl_error_control_is_near_rounding(const TlErrorControl *control, double length) {
    for (size_t i = 0; i < control->state_count; i++) {
        const TlErrorScale *scale = &control->scales[i];
        if (tl_rounding_floor(control, i, length) >
            control->tolerance * scale->recent + TL_UNDERFLOW)
            return true;
    }
    return false;
}

typedef struct {
    double shortest, longest;
} Lags;

static Lags present_lags(const TlDelays *delays) {
    Lags lags = {INFINITY, 0};
    for (size_t d = 0; d < delays->count; d++)
        if (delays->lags[d].lag > 0)
            lags = (Lags){fmin(lags.shortest, delays->lags[d].lag),
                          fmax(lags.longest, delays->lags[d].lag)};
    return lags;
}

/* Just after a state has left 0, its stored polynomials are all cancellation. While a delay may
 * read those, its values are no better than a rounding of the size that it has reached since. Any
 * earlier, that would let a step blur the moment at which the states that it drives leave 0. */
static double error_after_zero(const TlErrorControl *control, size_t state, double time,
                               Lags lags) {
    const double age = time - control->scales[state].last_zero;
    return age >= (1 - 1e-6) * lags.shortest && age <= 2 * lags.longest
               ? DBL_EPSILON * control->peaks[state]
               : 0;
}

/* A state that is mostly rounding error passes that on to those that it drives: hence several
 * rounds. */
void tl_error_control_measure_rounding(TlErrorControl *control, TlSystem *system,
                                       const double *rates, double time_error, double length) {
    const double time = system->delays.step_start;
    const Lags lags = present_lags(&system->delays);
    for (size_t i = 0; i < control->state_count; i++)
        control->state_errors[i] = error_after_zero(control, i, time, lags);
    size_t inexact = 0;
    for (int round = 0; round < 4; round++) {
        tl_rounding_bound(control->rounding, time, time_error, system->point, control->state_errors,
                          tl_system_reader(system, time), control->bounds);
        const size_t inexact_before = inexact;
        for (size_t i = 0; i < control->state_count; i++) {
            TlErrorScale *scale = &control->scales[i];
            /* A state that passes through 0 at speed is not mostly rounding error. */
            const double size = MAX(fabs(system->point[i]), length * fabs(rates[i]));
            scale->rounding = control->bounds[i];
            const double memory = control->span / (1 + control->span * scale->damping);
            scale->is_resolved |= scale->rounding > 0 && size > 1e6 * memory * scale->rounding;
            const double floor = tl_rounding_floor(control, i, length);
            if (floor > control->tolerance * size &&
                control->state_errors[i] == error_after_zero(control, i, time, lags)) {
                control->state_errors[i] += floor / TL_ROUNDING_GAIN;
                inexact++;
            }
        }
        if (inexact == inexact_before)
            break;
    }
}

double tl_error_control_first_length(const TlErrorControl *control, const double *states,
                                     const double *rates) {
    double length = 1e-3 * control->span;
    for (size_t i = 0; i < control->state_count; i++)
        if (states[i] != 0 && rates[i] != 0)
            length = fmin(length, 0.1 * fabs(states[i] / rates[i]));
    return length;
}
