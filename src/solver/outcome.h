#pragma once

#include "model/experiment.h"

typedef enum {
    TL_STOP_NONE, /* still running, or it reached the end */
    TL_STOP_CANCELLED,
    TL_STOP_UNSTABLE,       /* the numbers blew up because the step is too large for the method */
    TL_STOP_BLOW_UP,        /* the solution itself leaves every bound */
    TL_STOP_OVERFLOW,       /* a state has grown so far that a term of some equation overflows */
    TL_STOP_UNBOUNDED,      /* only in a sweep: the run ended, but a quantity grows for ever */
    TL_STOP_DAMPED,         /* only in a sweep: see tl_solver_unstable_from */
    TL_STOP_UNDEFINED,      /* a right-hand side or history is undefined: log(−1), 0/0 */
    TL_STOP_FUTURE,         /* a delayed time lies ahead */
    TL_STOP_NEWTON,         /* the implicit equation of a step has no solution that Newton finds */
    TL_STOP_STIFF,          /* too stiff for the explicit reference solver */
    TL_STOP_STEP_TOO_SMALL, /* the reference's step no longer moves t */
    TL_STOP_MEMORY,         /* the past that the delays need does not fit */
    TL_STOP_TOO_LARGE,      /* the code of a step, or its Newton matrix, does not fit */
    TL_STOP_REFUSED,        /* the problem has a feature that the method lacks */
    TL_STOP_RATE,           /* a neutral term with a vanishing delay leaves the rate undetermined */
    TL_STOP_INTEGRAL,       /* an integral does not converge */
    TL_STOP_EVENT,          /* `stop`, which is no error: the last row is at the event */
    TL_STOP_ZENO,           /* an event fires ever faster */
    TL_STOP_SCHEDULE,       /* the set times of an event are undefined or too many */
} TlStop;

/* How a run ended. */
typedef struct {
    TlStop stop;
    double time;  /* of the last good point */
    size_t state; /* the one to blame, or TL_NOT_FOUND; from TL_STOP_EVENT on, the event */
} TlOutcome;

/* Whether it ended early of itself, and not because a monitor said so. */
static inline bool tl_outcome_is_failure(TlOutcome outcome) {
    return outcome.stop != TL_STOP_NONE && outcome.stop != TL_STOP_CANCELLED;
}

/* When and why, and what to try, in words for a student. NULL for TL_STOP_NONE; else g_free it. */
char *tl_outcome_describe(const TlOutcome *outcome, const TlExperiment *experiment);
/* The same, but NULL for an event's `stop` too, which is a run's proper end. */
static inline char *tl_outcome_describe_fault(const TlOutcome *outcome,
                                              const TlExperiment *experiment) {
    return outcome->stop == TL_STOP_EVENT ? NULL : tl_outcome_describe(outcome, experiment);
}
