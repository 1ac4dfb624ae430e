/* A short step of backward Euler, v = y + h f(t + h, v), by nonlinear Gauss–Seidel iteration with
 * bisection for each state. It takes a stiff solution past a point where the slope of a root is
 * infinite, as in x′ = −10⁶√x + 1 + sin t, and where Newton's method therefore fails. */
#include "solver/adaptive/backward-euler.h"

#include <float.h>
#include <string.h>

enum {
    MOST_SWEEPS = 8,
    MOST_BISECTIONS =
        400, /* the root may be a hundred decades nearer to 0 than the bracket is wide */
};

static bool is_settled(double correction, double change, double value) {
    return fabs(correction) <= 1e-3 * fabs(change) + 4 * DBL_EPSILON * fabs(value);
}

/* Of one state's equation, with that state at `value`. NaN where the rates are undefined. */
static double residual(TlSystem *system, const TlStep *step, size_t state, double value) {
    system->point[state] = value;
    system->fault.stop = TL_STOP_NONE;
    tl_system_evaluate(system, step->end, false, step->end_rates);
    return system->fault.stop == TL_STOP_NONE
               ? value - step->states[state] - (step->end - step->start) * step->end_rates[state]
               : NAN;
}

/* Where the equation pulls the state back, the root lies between y and Euler's value. NaN if the
 * rates end before a root. */
static double solve_state(TlSystem *system, const TlStep *step, size_t state) {
    double near = step->states[state];
    const double first = residual(system, step, state, near);
    double far = near - first, last = residual(system, step, state, far);
    if (is_settled(last, first, near))
        return far - last;
    if (last / first > 0)
        return NAN;
    for (int i = 0; i < MOST_BISECTIONS; i++) {
        const double middle = near / 2 + far / 2;
        if (middle == near || middle == far)
            break;
        const double value = residual(system, step, state, middle);
        if (value / first > 0) {
            near = middle;
        } else {
            far = middle;
            last = value;
        }
    }
    return isnan(last) ? NAN : far;
}

static bool solve(TlSystem *system, const TlStep *step) {
    memcpy(system->point, step->states, system->state_count * sizeof(double));
    for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        bool has_settled = true;
        for (size_t i = 0; i < system->state_count; i++) {
            const double before = system->point[i], value = solve_state(system, step, i);
            if (isnan(value))
                return false;
            system->point[i] = value;
            has_settled &= is_settled(value - before, value - step->states[i], value);
        }
        if (has_settled)
            return true;
    }
    return false;
}

/* The error of a stiff state is at most its change, and that of another is h²y″/2. */
void tl_backward_euler_attempt(TlSystem *system, double tolerance, TlStep *step) {
    const TlOutcome fault = system->fault;
    const bool is_solved = solve(system, step);
    step->error = INFINITY;
    system->fault = fault;
    if (!is_solved)
        return;
    system->fault.stop = TL_STOP_NONE;
    tl_system_evaluate(system, step->end, true, step->end_rates);
    if (system->fault.stop != TL_STOP_NONE)
        return;
    step->error = step->convergence = 0;
    memset(step->segment->terms, 0, system->state_count * TL_SEGMENT_TERMS * sizeof(double));
    for (size_t i = 0; i < system->state_count; i++) {
        const double change = system->point[i] - step->states[i];
        const double bend = (step->end - step->start) * (step->end_rates[i] - step->rates[i]) / 2;
        step->end_states[i] = system->point[i];
        step->segment->terms[i * TL_SEGMENT_TERMS] = step->states[i];
        step->segment->terms[i * TL_SEGMENT_TERMS + 1] = change;
        step->error = fmax(step->error, fmin(fabs(change), fabs(bend)) /
                                            (tolerance * system->peaks[i] + TL_UNDERFLOW));
    }
}
