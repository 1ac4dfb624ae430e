#pragma once

#include "analysis/fit/fit.h"
#include "analysis/fit/measurements.h"
#include "numerics/levenberg-marquardt.h"

/* What a fit's threads share. Private to this folder. */
typedef struct {
    const TlExperiment *experiment;
    const size_t *free; /* among the parameters */
    size_t free_count;
    double low[TL_MOST_FREE], high[TL_MOST_FREE];
    const TlDataPoints *data;
    uint64_t most_evaluations; /* a run that needs more counts as failed */
} TlFitProblem;

typedef enum {
    TL_FIT_SCREENING,
    TL_FIT_ROUGH,
    TL_FIT_FINAL,
} TlFitAccuracy;

/* The weighted residuals, model minus measurement, for one thread. */
typedef struct {
    TlLeastSquares least_squares;
    const TlFitProblem *problem;
    TlExperiment *trial;
    TlMonitor *monitor;
    TlFitListener *listener; /* or NULL */
    TlPrediction last;
    bool is_cancelled;
} TlObjective;

/* Over the first `count` points. */
TlObjective tl_objective_make(const TlFitProblem *problem, TlFitAccuracy accuracy, size_t count,
                              TlMonitor *monitor);
void tl_objective_clear(TlObjective *objective);

static inline bool tl_objective_evaluate(TlObjective *objective, const double *x,
                                         double *residuals) {
    return objective->least_squares.evaluate(&objective->least_squares, x, residuals);
}

double tl_sum_of_squares(const double *values, size_t count);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlObjective, tl_objective_clear)
