#pragma once

#include "solver/solver.h"

typedef enum {
    TL_TRAJECTORY_STATES,
    TL_TRAJECTORY_ARGUMENTS, /* the states, then the model's delayed values: all that f reads */
    TL_TRAJECTORY_RATES,
} TlTrajectoryContent;

/* Some quantities of a solution, stored at rising times. */
typedef struct {
    const TlModel *model;
    size_t count, column_count;
    size_t *quantities;
    double *times;
    double **columns;
    double spacing; /* of nodes, apart from the last */
    TlOutcome outcome;
    uint64_t evaluations; /* of f; 0 for the true solution */
} TlTrajectory;

TlTrajectory *tl_trajectory_new(const TlModel *model, TlTrajectoryContent content, size_t capacity);
void tl_trajectory_free(TlTrajectory *trajectory);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlTrajectory, tl_trajectory_free)

/* A monitor that stops a solver when it has used its evaluations. */
typedef struct {
    TlMonitor monitor;
    TlMonitor *watcher;
    const TlSolver *solver;
    double evaluations;
    bool is_cancelled; /* by the watcher */
} TlWorkLimit;

TlWorkLimit tl_work_limit(const TlSolver *solver, double evaluations, TlMonitor *watcher);

/* These return NULL if the monitor cancelled, and fewer points if the solution stops early. */

/* Every 2ʲ-th node and the last, with the least j that leaves at most `intervals`, an even number,
 * between the former. */
TlTrajectory *tl_trajectory_run(const TlExperiment *experiment, TlTrajectoryContent content,
                                size_t intervals, TlMonitor *monitor);

/* The reference solver at the experiment's tolerance and at evenly spaced times, as far as `work`
 * operations take it. */
TlTrajectory *tl_trajectory_reference(const TlExperiment *experiment, TlTrajectoryContent content,
                                      size_t intervals, double work, TlMonitor *monitor);

/* The experiment's own method, be it the reference, as far as `work` operations take it. */
TlTrajectory *tl_trajectory_experiment(const TlExperiment *experiment, TlTrajectoryContent content,
                                       size_t intervals, double work, TlMonitor *monitor);

typedef struct {
    size_t quantities[3];
    size_t quantity_count;
    double skip;
    size_t stride;     /* nodes from one point to the next */
    size_t most_count; /* the run is left there */
} TlRecordingPlan;

/* Refuses a transient up to `skip` that leaves nothing, with TL_ERROR_OPTION. */
bool tl_skip_check(const TlExperiment *experiment, double skip, GError **error);

/* Equally spaced points after a transient. The last node is left out, as its step may be shorter.
 */
TlTrajectory *tl_trajectory_record(const TlExperiment *experiment, const TlRecordingPlan *plan,
                                   TlMonitor *monitor);

/* The largest magnitude in a column. */
double tl_trajectory_size(const TlTrajectory *trajectory, size_t column);

/* The largest difference between the two at a point, over their columns. */
double tl_trajectory_distance(const TlTrajectory *a, const TlTrajectory *b, size_t point);

/* Writes `intervals` + 1 evenly spaced times. */
void tl_even_times(double start, double end, size_t intervals, double *times);
