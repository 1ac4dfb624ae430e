/* A search for the lowest minimum on some of the measurements, then Levenberg–Marquardt on all. */

#include "analysis/fit/fit.h"

#include "analysis/fit/assess.h"
#include "analysis/fit/search.h"
#include "base/error.h"
#include "base/i18n.h"
#include "model/data/data.h"
#include "solver/cost.h"
#include "solver/problem.h"

#include <math.h>

enum {
    SEARCHED_POINTS = 400, /* of each observation */
    MOST_JACOBIAN_ENTRIES = 8000000,
    /* A corner of the ranges where a run crawls must not hold up the search. */
    SPARE_EVALUATIONS = 200000,
    MOST_SLOWDOWN = 30,
};

void tl_fit_result_clear(TlFitResult *fit) {
    g_clear_pointer(&fit->summary, g_free);
    g_clear_pointer(&fit->warnings, g_ptr_array_unref);
}

static bool check_posed(const TlFitProblem *problem, GError **error) {
    const TlExperiment *experiment = problem->experiment;
    if (tl_model_observation_count(experiment->model) == 0)
        return TL_REFUSE(error, _("The model has no measurements to fit. Add lines such as data "
                                  "\"counts.csv\" and observe x = count."));
    if (problem->data->count == 0)
        return TL_REFUSE(error, _("No measurement lies within the run's time."));
    if (problem->free_count == 0)
        return TL_REFUSE(error, _("Choose at least one parameter to fit."));
    if (problem->free_count > problem->data->count)
        return TL_REFUSE(error, _("There are fewer measurements than free parameters."));
    if (problem->free_count > TL_MOST_FREE ||
        problem->free_count * problem->data->count > MOST_JACOBIAN_ENTRIES)
        return TL_REFUSE(error,
                         _("A fit has at most %d free parameters, and at most %d for their number "
                           "times that of the measurements."),
                         TL_MOST_FREE, MOST_JACOBIAN_ENTRIES);
    return tl_problem_check(experiment, ~(TlFeatures)TL_FEATURE_NOISE, _("A least-squares fit"),
                            error) &&
           tl_solver_check(experiment, error);
}

/* A value set outside its slider's range widens it, as it does in the window. */
static void find_bounds(TlFitProblem *problem) {
    for (size_t j = 0; j < problem->free_count; j++) {
        const TlParameter *parameter = &problem->experiment->model->parameters[problem->free[j]];
        const double value = problem->experiment->parameters[problem->free[j]];
        problem->low[j] = MIN(parameter->low, value);
        problem->high[j] = MAX(parameter->high, value);
    }
}

/* So near the minimum the sum of squares no longer tells better from worse, but the gradient does.
 */
static void take_last_step(TlMinimum *minimum) {
    const TlLeastSquares *problem = &minimum->objective->least_squares;
    const size_t count = problem->residual_count;
    double x[TL_MOST_FREE];
    for (size_t j = 0; j < problem->parameter_count; j++)
        x[j] =
            CLAMP(minimum->x[j] + minimum->covariance.step[j], problem->low[j], problem->high[j]);
    g_autofree double *residuals = g_new(double, count);
    if (!tl_objective_evaluate(minimum->objective, x, residuals) ||
        tl_sum_of_squares(residuals, count) >
            (1 + 1e-7) * tl_sum_of_squares(minimum->residuals, count))
        return;
    memcpy(minimum->x, x, problem->parameter_count * sizeof(double));
    memcpy(minimum->residuals, residuals, count * sizeof(double));
}

static bool polish(TlMinimum *minimum) {
    TlLeastSquares *problem = &minimum->objective->least_squares;
    memcpy(minimum->x, g_array_index(minimum->minima, TlCandidate, 0).x, sizeof minimum->x);
    minimum->has_converged = tl_least_squares_minimise(problem, minimum->x).has_converged;
    if (!tl_objective_evaluate(minimum->objective, minimum->x, minimum->residuals))
        return false;
    tl_covariance_at(problem, minimum->x, minimum->residuals, &minimum->covariance);
    take_last_step(minimum);
    return true;
}

static bool fail(const TlExperiment *experiment, TlOutcome first, TlMonitor *monitor,
                 GError **error) {
    if (!tl_monitor_continue(monitor, 1)) {
        g_set_error_literal(error, TL_ERROR, TL_ERROR_CANCELLED, _("The fit was stopped."));
        return false;
    }
    g_autofree char *cause = tl_outcome_describe(&first, experiment);
    g_set_error(error, TL_ERROR, TL_ERROR_STOPPED, "%s%s%s",
                _("No run within the ranges has a value at every measurement."), cause ? " " : "",
                cause ? cause : "");
    return false;
}

/* A fixed step sees a switch only at its nodes. So a switch that moves with the fitted values makes
 * the misfit a staircase, whose slopes say nothing. */
static bool has_moving_switch(const TlFitProblem *problem) {
    const TlModel *model = problem->experiment->model;
    if (tl_problem_features(problem->experiment, TL_FEATURE_STATE_SWITCH))
        return true;
    g_autofree TlNodeId *roots = g_new(TlNodeId, 2 * model->state_count);
    for (size_t i = 0; i < model->state_count; i++) {
        roots[2 * i] = model->states[i].rate;
        roots[2 * i + 1] = model->states[i].history;
    }
    g_autofree bool *is_used = tl_model_reachable(model, roots, 2 * model->state_count);
    g_autofree bool *moves = g_new0(bool, tl_graph_size(model->graph));
    for (TlNodeId id = 0; id < tl_graph_size(model->graph); id++) {
        const TlNode node = tl_graph_node(model->graph, id);
        for (size_t j = 0; node.op == TL_OP_PARAMETER && j < problem->free_count; j++)
            moves[id] |= node.index == problem->free[j];
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            moves[id] |= moves[node.args[i]];
        if (is_used[id] && moves[id] && node.uses & TL_USES_TIME &&
            tl_op_has(node.op, TL_TRAIT_JUMP))
            return true;
    }
    return false;
}

static bool reaches_all(const TlExperiment *experiment, const TlDataPoints *data, double *values,
                        TlMonitor *monitor) {
    const uint64_t evaluations = MOST_SLOWDOWN * (uint64_t)SPARE_EVALUATIONS;
    return tl_predict(experiment, data, data->count, evaluations, values, monitor).reached ==
           data->count;
}

/* The experiment with the reference; NULL if that fails where its own method does not. */
static TlExperiment *with_reference(const TlFitProblem *problem, double *values,
                                    TlMonitor *monitor) {
    g_autoptr(TlExperiment) reference = tl_experiment_copy(problem->experiment);
    reference->method = tl_method_as(problem->experiment, TL_METHOD_REFERENCE);
    const bool serves = tl_solver_check(reference, NULL) &&
                        (reaches_all(reference, problem->data, values, monitor) ||
                         !reaches_all(problem->experiment, problem->data, values, monitor));
    return serves ? g_steal_pointer(&reference) : NULL;
}

static char *switch_warning(bool used_reference) {
    return g_strdup_printf(
        _("A switch moves with the fitted values, and a fixed step sees it only at its nodes. %s"),
        used_reference ? _("So the fit used the reference method.")
                       : _("The reference method fails here, so the fit is unreliable."));
}

bool tl_fit(const TlExperiment *experiment, const size_t *free, size_t free_count, TlFitResult *fit,
            TlFitListener *listener, TlMonitor *monitor, GError **error) {
    g_auto(TlDataPoints) data = tl_data_points_of(experiment, SIZE_MAX);
    TlFitProblem problem = {
        .experiment = experiment, .free = free, .free_count = free_count, .data = &data};
    if (!check_posed(&problem, error))
        return false;
    find_bounds(&problem);
    g_autofree double *residuals = g_new(double, data.count);
    TlMonitorPart part = tl_monitor_part(monitor, 0, 0);
    const bool needs_reference =
        tl_method_has_step(&experiment->method) && has_moving_switch(&problem);
    g_autoptr(TlExperiment) reference =
        needs_reference ? with_reference(&problem, residuals, &part.monitor) : NULL;
    if (reference)
        problem.experiment = experiment = reference;
    const TlPrediction first =
        tl_predict(experiment, &data, data.count, UINT64_MAX, residuals, &part.monitor);

    g_auto(TlDataPoints) searched = tl_data_points_of(experiment, SEARCHED_POINTS);
    TlFitProblem search = problem;
    search.data = &searched;
    const double span = experiment->end - experiment->start;
    const double steps =
        tl_method_has_step(&experiment->method) ? span / experiment->method.step : 0;
    const double evaluations = MAX((double)first.evaluations, steps);
    search.most_evaluations = (uint64_t)(MOST_SLOWDOWN * evaluations) + SPARE_EVALUATIONS;
    problem.most_evaluations = MOST_SLOWDOWN * search.most_evaluations;
    part = tl_monitor_part(monitor, 0, 0.8);
    g_autoptr(GArray) minima = tl_search_minima(
        &search, evaluations * tl_evaluation_work(experiment->model), listener, &part.monitor);

    part = tl_monitor_part(monitor, 0.8, 1);
    g_auto(TlObjective) objective =
        tl_objective_make(&problem, TL_FIT_FINAL, data.count, &part.monitor);
    objective.listener = listener;
    TlMinimum minimum = {.objective = &objective,
                         .residuals = residuals,
                         .minima = minima,
                         .searched_count = searched.count};
    if (!minima || !polish(&minimum))
        return fail(experiment, first.outcome, monitor, error);
    tl_fit_assess(&minimum, fit);
    if (needs_reference)
        g_ptr_array_add(fit->warnings, switch_warning(reference != NULL));
    return tl_monitor_continue(monitor, 1) || fail(experiment, first.outcome, monitor, error);
}

char *tl_residuals_to_csv(const TlExperiment *experiment, TlMonitor *monitor) {
    const TlModel *model = experiment->model;
    g_auto(TlDataPoints) data = tl_data_points_of(experiment, SIZE_MAX);
    g_autofree double *values = g_new(double, data.count);
    const TlPrediction run = tl_predict(experiment, &data, data.count, UINT64_MAX, values, monitor);
    if (run.outcome.stop == TL_STOP_CANCELLED)
        return NULL;
    GString *csv = g_string_new("quantity,t,measured,model,residual\n");
    for (size_t i = 0; i < data.count; i++) {
        const TlDataPoint *point = &data.points[i];
        const double value = i < run.reached ? values[i] : NAN;
        const size_t quantity = tl_model_observation(model, point->observation)->quantity;
        tl_csv_append_text(csv, model->quantities[quantity].name);
        g_string_append_c(csv, ',');
        tl_csv_append_row(csv, (double[]){point->time, point->value, value, point->value - value},
                          4);
    }
    return g_string_free(csv, FALSE);
}
