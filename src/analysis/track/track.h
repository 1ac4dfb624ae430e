#pragma once

#include "analysis/error/true-solution.h"
#include "engine/jacobian.h"
#include "solver/theta/run.h"

#include <complex.h>

typedef enum {
    TL_TRACK_STATES,
    TL_TRACK_ARGUMENTS, /* the states, then the model's delayed values: all that f reads */
    TL_TRACK_RATES,
} TlTrackContent;

/* A solution at a few rising times. */
typedef struct {
    const TlModel *model;
    size_t count, column_count;
    double *times;
    double **columns;
    TlOutcome outcome;
    uint64_t evaluations; /* of f; 0 for the true solution */
} TlTrack;

/* These return NULL if the monitor cancelled, and a shorter track if the solution stops early. */

/* A run of a θ-method at every 2ʲ-th node and the last, with the least j that leaves at most
 * `intervals`, an even number, between the former. */
TlTrack *tl_track_run(const TlExperiment *experiment, TlTrackContent content, size_t intervals,
                      TlMonitor *monitor);
TlTrack *tl_track_true_solution(const TlModel *model, TlTrueSolution *true_solution,
                                TlTrackContent content, const double *times, size_t count,
                                TlMonitor *monitor);

/* The reference solver at the experiment's tolerance and at evenly spaced times, as far as `work`
 * operations take it. */
TlTrack *tl_track_reference(const TlExperiment *experiment, TlTrackContent content,
                            size_t intervals, double work, TlMonitor *monitor);

/* The experiment's own method, be it the reference, as far as `work` operations take it. */
TlTrack *tl_track_experiment(const TlExperiment *experiment, TlTrackContent content,
                             size_t intervals, double work, TlMonitor *monitor);

/* The arguments at one node, as a track of one point; of none if the run stops before. `*run` is
 * paused there, and the caller frees it in any case. */
TlTrack *tl_track_to_node(const TlExperiment *experiment, uint64_t node, TlRun **run,
                          TlMonitor *monitor);

void tl_track_free(TlTrack *track);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlTrack, tl_track_free)

/* The largest magnitude in a column. */
double tl_track_size(const TlTrack *track, size_t column);

/* The largest difference between two tracks at a point, over their columns. */
double tl_track_distance(const TlTrack *a, const TlTrack *b, size_t point);

/* As tl_jacobian_evaluate, at a point of a track of arguments. */
void tl_track_linearise(const TlTrack *track, size_t point, TlJacobian *jacobian, double *by_state,
                        double *by_delay);

/* The eigenvalues of ∂f/∂y there, where a delay of zero counts as y. False if there are none. */
bool tl_track_eigenvalues(const TlTrack *track, size_t point, const double *lags,
                          TlJacobian *jacobian, double complex *values);

/* `intervals` + 1 evenly spaced times. Free with g_free. */
double *tl_even_times(double start, double end, size_t intervals);
