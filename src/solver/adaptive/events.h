#pragma once

#include "solver/adaptive/locator.h"
#include "solver/adaptive/step.h"
#include "solver/event-log.h"

/* Fires a model's `when`, `at` and `every`. */
typedef struct TlEvents TlEvents;

/* Both must outlive it. */
TlEvents *tl_events_new(TlSystem *system, TlLocator *locator);
void tl_events_free(TlEvents *events);

/* The next set time; infinite if there is none. */
double tl_events_next_time(const TlEvents *events);

/* Hears of a step that is about to be accepted up to its segment's end. Returns an event whose Zeno
 * point the step has passed, or TL_NOT_FOUND. */
size_t tl_events_observe(TlEvents *events, const TlStep *step);

/* After tl_locator_settle: fires the first event that is due, on the system's point, and returns
 * true; the modes must then be settled again. A reason to end the run goes to `outcome`. */
bool tl_events_fire(TlEvents *events, TlOutcome *outcome);

/* How long the step after the last firing may be, so that it still resolves the next. */
double tl_events_longest_step(const TlEvents *events);
/* The condition that has fired most often since the last call, if that was `count` times or more;
 * else TL_NOT_FOUND. */
size_t tl_events_take_busiest(TlEvents *events, size_t count);

/* With all states. Whoever reads it empties it. */
TlEventLog *tl_events_log(TlEvents *events);
