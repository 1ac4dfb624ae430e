#pragma once

#include "solver/outcome.h"

/* One run of the NIM or the classical θ-method, pulled a block at a time, so that its memory
 * depends on the delays and not on its length. For one thread at a time. */
typedef struct TlRun TlRun;

/* The experiment has passed tl_experiment_check and is copied. `quantities` index the model's. */
TlRun *tl_run_new(const TlExperiment *experiment, const size_t *quantities, size_t quantity_count);
void tl_run_free(TlRun *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlRun, tl_run_free)

/* Writes the next nodes, from node 0 on: their times, and one column for each quantity. Returns how
 * many; fewer than `capacity` only when the run is over. The states it delivers are finite. */
size_t tl_run_advance(TlRun *run, size_t capacity, double *times, double *const *columns);

/* After a breakdown, the first call makes short trial runs to tell a step that is too large from a
 * fault of the equation. */
TlOutcome tl_run_outcome(const TlRun *run);

/* Evaluations of the right-hand side that the method has called for. A Jacobian counts as one for
 * each state. */
uint64_t tl_run_evaluations(const TlRun *run);

/* Takes the step from the node delivered last (or node 0) instead of tl_run_advance, and writes v₁
 * to v_count of one state in that step, whatever the run's own number of terms, and the value that
 * solves the implicit equation (NaN if Newton finds none). False when the run is over. */
bool tl_run_magnify_step(TlRun *run, size_t state, double *iterates, size_t count,
                         double *implicit);
