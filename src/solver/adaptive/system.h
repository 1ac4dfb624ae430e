#pragma once

#include "engine/formulas.h"
#include "solver/adaptive/delays.h"
#include "solver/adaptive/sliding.h"
#include "solver/outcome.h"

#include <math.h>

typedef struct TlImplicitRates TlImplicitRates;
typedef struct TlSingularities TlSingularities;

/* The right-hand sides as a stepper sees them: smooth, because switches and delayed pieces change
 * only between steps. */
typedef struct {
    const TlExperiment *experiment;
    size_t state_count;
    double *point; /* the states at which to evaluate, then the switches' modes */
    TlLocked locked;
    TlNodeId *locked_rates;
    TlNodeId *event_tests; /* locked: each condition, or for `a == b` the sign of a − b */
    TlImplicitRates *implicit_rates; /* made when first needed */
    TlFormulas rates;
    TlSingularities *singularities; /* made when first needed */
    TlSliding *sliding;             /* or NULL */
    TlDelays delays;
    double future_slack; /* how far ahead its own error may put a state-dependent time */

    double *peaks;        /* each state's greatest size so far */
    bool has_clamped;     /* a radicand has been taken as 0 */
    double unstable_from; /* as in tl_solver_unstable_from */

    uint64_t evaluations;
    uint64_t measurements; /* of guards */
    TlOutcome fault;       /* the first since it was last cleared; it has no time */
} TlSystem;

/* The experiment must outlive it. `budget` and `reach` are those of tl_delays_init. */
void tl_system_init(TlSystem *system, const TlExperiment *experiment, size_t budget, double reach);
void tl_system_clear(TlSystem *system);

/* The rates at `point`. An inner stage of a step is too rough for judging whether a time that
 * depends on it is in the future: only a point `on_solution` is. */
void tl_system_evaluate(TlSystem *system, double time, bool on_solution, double *rates);

/* The reader for another tape that is evaluated at `point`. */
static inline TlPastReader *tl_system_reader(TlSystem *system, double time) {
    system->delays.now = time;
    return &system->delays.reader;
}

/* tl_system_evaluate without its checks, and without solving for implicit rates. */
static inline void tl_system_run(TlSystem *system, double time, double *rates) {
    TlPastReader *reader = tl_system_reader(system, time);
    system->evaluations++;
    if (!system->sliding || !tl_sliding_rates(system->sliding, time, system->point, reader, rates))
        tl_evaluator_run(system->rates.evaluator, time, system->point, reader, rates);
}

static inline void tl_system_move_along(TlSystem *system, const TlSegment *segment, double time) {
    for (size_t i = 0; i < system->state_count; i++)
        system->point[i] = tl_segment_value(segment, i, time);
}

/* The first state whose rate is not finite, or TL_NOT_FOUND. */
static inline size_t tl_system_first_undefined(const TlSystem *system, const double *rates) {
    for (size_t i = 0; i < system->state_count; i++)
        if (!isfinite(rates[i]))
            return i;
    return TL_NOT_FOUND;
}

/* Records a fault, unless there is one. */
void tl_system_fail(TlSystem *system, TlStop stop, size_t state);
