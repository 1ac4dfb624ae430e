#pragma once

#include "solver/solver.h"

/* The measurements that lie within a run, in the order of time, and the model's values there. */

typedef struct {
    double time, value;
    double weight;      /* 1 over its uncertainty, or 1 */
    size_t observation; /* among the model's */
} TlDataPoint;

typedef struct {
    TlDataPoint *points;
    size_t count;
    size_t left_out; /* of those outside the run's time */
    bool has_uncertainties;
} TlDataPoints;

/* At most about `most` of each observation, evenly chosen. */
TlDataPoints tl_data_points_of(const TlExperiment *experiment, size_t most);
void tl_data_points_clear(TlDataPoints *data);

typedef struct {
    size_t reached; /* how many points have their value */
    TlOutcome outcome;
    uint64_t evaluations;
} TlPrediction;

/* Runs the experiment to the first `count` points and writes its value at each. It gives up after
 * about `most_evaluations` of the right-hand side. */
TlPrediction tl_predict(const TlExperiment *experiment, const TlDataPoints *data, size_t count,
                        uint64_t most_evaluations, double *values, TlMonitor *monitor);

/* The root mean square of the weighted residuals of all the measurements in a run; NaN if there are
 * none, or the run does not reach them in about `work` operations. */
double tl_misfit(const TlExperiment *experiment, double work);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlDataPoints, tl_data_points_clear)
