#pragma once

#include "solver/theta/split/substep.h"

/* What ends a step early, at a time that has to be searched for: the condition of an event becomes
 * true, or a varying delay comes to a jump. */

/* One direction of an event's condition, or one end of a delay's interval. */
typedef struct {
    size_t source; /* the place of its guard among the results; for a delay, of its time */
    size_t event;  /* TL_NOT_FOUND for a delay */
    double sign;
    bool is_equality;
    bool holds;        /* at the newest point */
    double edge_until; /* it began on its edge, and until then it may leave that without firing */
} TlGuard;

/* The guards at one time. */
typedef struct {
    double time;
    double *values; /* signed, so that they are positive where they hold */
    bool *holds;
} TlGuardPoint;

typedef struct {
    TlSubstep *step;
    TlFormulas formulas; /* the guard and condition of each event, then each varying delay's time */
    double *results;
    size_t condition_count;
    TlGuard *guards;
    size_t count, event_guard_count; /* those of events come first */
    /* `earlier` lies before the newest point with no jump between; else its time is NaN. */
    TlGuardPoint earlier, newest, front, lower, upper;
} TlGuards;

void tl_guards_init(TlGuards *guards, TlSubstep *step, const TlExperiment *experiment);
void tl_guards_clear(TlGuards *guards);

/* Evaluates them at the mesh's front. */
void tl_guards_look(TlGuards *guards);
static inline const double *tl_guards_delayed_times(const TlGuards *guards) {
    return guards->results + 2 * guards->condition_count;
}

/* Steps towards `end`, and leaves the front there or where a guard first calls for a stop. False
 * if the method fails before either. */
bool tl_guards_step(TlGuards *guards, double end);

/* Whether this guard fires at the front. */
bool tl_guards_fires(const TlGuards *guards, size_t index);

/* Each makes the front the newest point, and counts the events that fire there in `due`. After a
 * step; after a jump, by the event `cause` or else TL_NOT_FOUND; and at the start. */
void tl_guards_arrive(TlGuards *guards, unsigned *due);
void tl_guards_jump(TlGuards *guards, size_t cause, unsigned *due);
void tl_guards_begin(TlGuards *guards);
/* After the delays have been confined anew. */
void tl_guards_follow_delays(TlGuards *guards);
