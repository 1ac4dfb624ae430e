#pragma once

#include "base/monitor.h"
#include "solver/outcome.h"

/* An experiment's solution by its own method, whichever that is, read forwards. The reference is
 * read on the grid that h gives. For one thread at a time. */
typedef struct TlSolution TlSolution;

/* The experiment has passed tl_experiment_check. `quantities` index the model's; both are copied.
 */
TlSolution *tl_solution_new(const TlExperiment *experiment, const size_t *quantities,
                            size_t quantity_count);
void tl_solution_free(TlSolution *solution);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlSolution, tl_solution_free)

/* Writes a column for each quantity at `count` nodes from `first` on, which lies beyond the nodes
 * read before. Returns how many: fewer if the run is over, or if the monitor cancelled, in which
 * case a later call can go on. */
size_t tl_solution_read_nodes(TlSolution *solution, uint64_t first, size_t count,
                              double *const *columns, TlMonitor *monitor);

/* The same at times within the run that never go back. Between its nodes a θ-method is a straight
 * line. A solution is read either by nodes or by times. */
size_t tl_solution_read_times(TlSolution *solution, const double *times, size_t count,
                              double *const *columns, TlMonitor *monitor);

TlOutcome tl_solution_outcome(const TlSolution *solution);
/* Whether it is the reference, and has had to go on with the implicit method. */
bool tl_solution_is_stiff(const TlSolution *solution);

/* Whether it ended early of itself, and not because a monitor said so. */
bool tl_outcome_is_failure(TlOutcome outcome);
