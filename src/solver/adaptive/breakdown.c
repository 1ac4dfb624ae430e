/* Notices a run that no longer gets on, and tells a blow-up from other reasons for that, and from a
 * state that merely reaches 0. */
#include "solver/adaptive/breakdown.h"

#include <string.h>

static const double NEAR_OVERFLOW = 1e300;
/* Covering less than this part of the time so far between two checks, it would never arrive. */
static const double CRAWL = 1e-8;
/* With this many discontinuities still to come, it is chattering on a switch. */
static const double ENDLESS = 1e8;

bool tl_progress_check(TlProgress *progress, const TlSystem *system, double horizon) {
    const double time = system->delays.step_start, covered = time - progress->checked_time;
    const double attempts = (double)(progress->attempts - progress->checked_attempts);
    const double least =
        CRAWL * (time - system->experiment->start) + 1e3 * attempts * system->delays.resolution;
    const double discontinuities = (double)progress->discontinuities;
    *progress = (TlProgress){progress->attempts, progress->attempts, time, 0};
    return covered > least && !(5 * discontinuities > attempts &&
                                discontinuities * (horizon - time) > ENDLESS * covered);
}

/* A blow-up is a state at its peak that grows a million times faster than it has on average. */
TlOutcome tl_breakdown_cause(const TlSystem *system, const TlErrorControl *control,
                             const double *states, const double *rates) {
    const TlOutcome fault = system->fault;
    const double time = system->delays.step_start, elapsed = time - control->start;
    size_t fastest = TL_NOT_FOUND;
    double greatest_growth = 1e6;
    for (size_t i = 0; i < system->state_count; i++) {
        const double growth =
            fabs(states[i]) > NEAR_OVERFLOW ? INFINITY : rates[i] / states[i] * elapsed;
        const TlErrorScale *scale = &control->scales[i];
        if (growth > greatest_growth && fabs(states[i]) >= system->peaks[i] &&
            scale->damping * system->delays.resolution < 1 &&
            scale->last_zero < time - 1e-3 * elapsed) {
            greatest_growth = growth;
            fastest = i;
        }
    }
    const bool may_be_overflow = fault.stop == TL_STOP_UNDEFINED ||
                                 fault.stop == TL_STOP_INTEGRAL || fault.stop == TL_STOP_RATE;
    if (fault.stop == TL_STOP_FUTURE || fault.stop == TL_STOP_BLOW_UP ||
        (may_be_overflow && greatest_growth < 1e10))
        return (TlOutcome){fault.stop, time, fault.state};
    return (TlOutcome){fastest == TL_NOT_FOUND ? TL_STOP_STEP_TOO_SMALL : TL_STOP_BLOW_UP, time,
                       fastest};
}

/* Whether the equation would push the state back from 0 to the side of `before`. */
static bool is_held_off(TlSystem *system, const TlStep *step, const double *states, size_t state,
                        double before) {
    g_autofree double *rates = g_new(double, system->state_count);
    memcpy(system->point, states, system->state_count * sizeof(double));
    system->point[state] = 0;
    tl_system_run(system, step->segment->end, rates);
    return before > 0 ? rates[state] > 0 : rates[state] < 0;
}

/* Under a root a state may reach 0 in a finite time, as in y′ = −√y. It is there once it has passed
 * 0 by its error alone, or will arrive sooner than t can show. */
bool tl_come_to_rest(TlSystem *system, const TlStep *step, double *states) {
    const double moment = 1e3 * system->delays.resolution;
    bool any = false;
    for (size_t i = 0; i < system->state_count; i++) {
        const double before = step->segment->terms[i * TL_SEGMENT_TERMS];
        const double state = states[i], rate = step->end_rates[i];
        const bool is_there = rate == 0 ? before != 0 && (before > 0) != (state > 0)
                                        : state / rate < 0 && state / rate > -moment;
        if (is_there && fabs(state) <= system->experiment->method.tolerance * system->peaks[i] &&
            !is_held_off(system, step, states, i, before)) {
            states[i] = 0;
            any = true;
        }
    }
    return any;
}
