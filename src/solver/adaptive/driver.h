#pragma once

#include "solver/adaptive/delays.h"
#include "solver/adaptive/resolution.h"
#include "solver/event-log.h"
#include "solver/outcome.h"

/* Chooses the steps of one integration from the start. What it computes depends on the problem and
 * the tolerance alone. */
typedef struct TlDriver TlDriver;

/* The experiment must outlive it, and gives the tolerance. `budget` and `reach` are those of
 * tl_delays_init. */
TlDriver *tl_driver_new(const TlExperiment *experiment, size_t budget, double reach);
void tl_driver_free(TlDriver *driver);

/* Attempts one step, and returns about how many operations that took. Not after it has stopped. */
size_t tl_driver_attempt(TlDriver *driver);

/* Its time is how far the solution is known. If the delays have `missed`, it stopped because the
 * past that it kept was too short. */
TlOutcome tl_driver_outcome(const TlDriver *driver);
TlDelays *tl_driver_delays(TlDriver *driver);
/* As tl_events_log; NULL if the model has no events. */
TlEventLog *tl_driver_event_log(TlDriver *driver);
/* At the outcome's time, after its events. */
const double *tl_driver_states(const TlDriver *driver);
const double *tl_driver_rates(const TlDriver *driver);
/* Before any event. */
const double *tl_driver_initial_states(const TlDriver *driver);
bool tl_driver_was_stiff(const TlDriver *driver);
double tl_driver_unstable_from(const TlDriver *driver);
uint64_t tl_driver_evaluations(const TlDriver *driver);
