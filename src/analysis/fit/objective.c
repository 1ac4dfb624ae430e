/* The objective of weighted least squares: the residuals (model − measurement)/σ as a function of
 * the free parameters. */
#include "analysis/fit/objective.h"

#include <math.h>

/* An adaptive solver's error is not smooth in the parameters, so it stays well below the change
 * that a finite difference makes. */
static const struct {
    double solver_tolerance, step, tolerance;
    size_t most_iterations;
} accuracies[] = {
    [TL_FIT_SCREENING] = {.solver_tolerance = 1e-4},
    [TL_FIT_ROUGH] = {1e-7, 1e-4, 2e-3, 30},
    [TL_FIT_FINAL] = {1e-12, 1e-5, 1e-9, 300},
};

static bool evaluate(TlLeastSquares *least_squares, const double *x, double *residuals) {
    TlObjective *self = (TlObjective *)least_squares;
    const TlFitProblem *problem = self->problem;
    const size_t count = least_squares->residual_count;
    self->last = (TlPrediction){0};
    self->is_cancelled |= !tl_monitor_continue(self->monitor, 0);
    if (self->is_cancelled)
        return false;
    for (size_t j = 0; j < problem->free_count; j++)
        self->trial->parameters[problem->free[j]] = x[j];
    TlMonitorPart part = tl_monitor_part(self->monitor, 0, 0);
    self->last = tl_predict(self->trial, problem->data, count, problem->most_evaluations, residuals,
                            &part.monitor);
    const TlDataPoint *points = problem->data->points;
    for (size_t i = 0; i < self->last.reached; i++)
        residuals[i] = (residuals[i] - points[i].value) * points[i].weight;
    return self->last.reached == count && tl_sum_of_squares(residuals, count) < 1e250;
}

static bool improved(TlLeastSquares *least_squares, const double *x) {
    const TlObjective *self = (TlObjective *)least_squares;
    if (self->listener && !self->is_cancelled)
        self->listener->improved(self->listener, x);
    return !self->is_cancelled;
}

TlObjective tl_objective_make(const TlFitProblem *problem, TlFitAccuracy accuracy, size_t count,
                              TlMonitor *monitor) {
    TlExperiment *trial = tl_experiment_copy(problem->experiment);
    trial->method.tolerance = accuracies[accuracy].solver_tolerance;
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += pow(problem->data->points[i].value * problem->data->points[i].weight, 2);
    return (TlObjective){
        .least_squares = {.parameter_count = problem->free_count,
                          .residual_count = count,
                          .low = problem->low,
                          .high = problem->high,
                          .size = sqrt(sum),
                          .step = accuracies[accuracy].step,
                          .is_central = accuracy == TL_FIT_FINAL,
                          .tolerance = accuracies[accuracy].tolerance,
                          .most_iterations = accuracies[accuracy].most_iterations,
                          .evaluate = evaluate,
                          .improved = improved},
        .problem = problem,
        .trial = trial,
        .monitor = monitor,
    };
}

void tl_objective_clear(TlObjective *objective) {
    tl_experiment_free(objective->trial);
}

double tl_sum_of_squares(const double *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i] * values[i];
    return sum;
}
