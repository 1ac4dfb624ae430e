#pragma once

#include "solver/event-log.h"
#include "solver/schedule.h"
#include "solver/theta/split/guards.h"

/* When an event last fired, and how its intervals have shrunk. */
typedef struct {
    double time, interval;
    double longest;   /* the interval from which they have shrunk without a pause */
    unsigned shrinks; /* so many times */
    double crowded;   /* while they are shorter than this they crowd, however rounding sways them */
    unsigned repeats; /* of firing again within rounding */
} TlCadence;

/* Carries out the events of one instant. */
typedef struct {
    TlGuards *guards;
    const TlExperiment *experiment;
    TlSchedule *schedule;
    TlFormulas *assignments; /* for each event, once it fires */
    TlFormulas *quantities;
    double *values; /* the quantities before and after a firing, then what it assigns */
    unsigned *due;  /* for each event, how often it is still to fire at this instant */
    TlCadence *cadences;
    TlEventLog *log;  /* the firings since it was last emptied */
    uint64_t in_step; /* their number */
} TlFiringState;

/* `quantities` are the run's `quantity_count`, and must outlive it, as must the experiment. */
void tl_firing_init(TlFiringState *firing, TlGuards *guards, const TlExperiment *experiment,
                    TlFormulas *quantities, size_t quantity_count);
void tl_firing_clear(TlFiringState *firing);

/* Fires all that is due at the mesh's newest point, and what that makes due, on the states at the
 * front. Returns why the run ends there, if it does. */
TlOutcome tl_firing_run(TlFiringState *firing);

/* An event whose firings were converging to a point, and whose guard has sunk further by the front
 * since the next was lost in rounding; or TL_NOT_FOUND. */
size_t tl_firing_find_lost(const TlFiringState *firing);
