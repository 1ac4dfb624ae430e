#pragma once

#include "solver/solver.h"

/* The adaptive reference solution, computed as far as it is asked for. When the problem is too
 * stiff for Runge–Kutta it goes on with Radau IIA. For one thread at a time.
 */
typedef struct TlReference TlReference;

/* The experiment is copied; its method is ignored. */
TlReference *tl_reference_new(const TlExperiment *experiment, double tolerance, TlKeep keep);
void tl_reference_free(TlReference *reference);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlReference, tl_reference_free)

/* Writes one column for each of the model's `quantities` at the rising `times`. Returns how many
 * times it reached. After the monitor has cancelled, a later call goes on from there. */
size_t tl_reference_sample(TlReference *reference, const double *times, size_t count,
                           const size_t *quantities, size_t quantity_count, double *const *columns,
                           TlMonitor *monitor);

/* Later calls add the events that they pass to `log`, which has their quantities, or is NULL. */
void tl_reference_log_events(TlReference *reference, TlEventLog *log);

/* As tl_reference_sample for all states at one time. False if it did not get there. */
bool tl_reference_states(TlReference *reference, double time, double *states, TlMonitor *monitor);

/* Why the last call did not reach all its times; TL_STOP_NONE if it did. */
TlOutcome tl_reference_outcome(const TlReference *reference);
bool tl_reference_is_stiff(const TlReference *reference);
/* As tl_solver_unstable_from. */
double tl_reference_unstable_from(const TlReference *reference);
uint64_t tl_reference_evaluations(const TlReference *reference);
