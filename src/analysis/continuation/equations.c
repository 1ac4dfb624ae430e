/* What continuation needs of a model: exact partial derivatives of its rates and lags, its forcing
 * and conserved quantities, and a metric in which states, period and parameters are comparable. */
#include "analysis/continuation/equations.h"

#include "analysis/continuation/angles.h"
#include "analysis/continuation/forcing.h"
#include "base/error.h"
#include "base/i18n.h"
#include "expr/algebra.h"
#include "expr/derivative.h"

#include <math.h>

enum {
    MOST_STATES = 100,
    MOST_DELAYS = 400,
    RUN_INTERVALS = 256,
    FEWEST_FORCED_INTERVALS = 8,
};

static const double RUN_WORK = 2e6;

bool tl_parameter_range_of(const TlModel *model, TlSetting setting, double one_end,
                           double other_end, TlParameterRange *range, GError **error) {
    if (setting.kind != TL_SETTING_PARAMETER)
        return TL_REFUSE(error,
                         _("The equation does not depend on %s. Choose one of its parameters."),
                         tl_setting_symbol(model, setting));
    *range =
        (TlParameterRange){setting.parameter, fmin(one_end, other_end), fmax(one_end, other_end)};
    return true;
}

static bool check(const TlExperiment *experiment, const TlParameterRange *ranges, size_t count,
                  const char *who, GError **error) {
    const TlModel *model = experiment->model;
    if (model->state_count > MOST_STATES || model->delay_count > MOST_DELAYS)
        return TL_REFUSE(error, _("%s takes up to 100 states and 400 delayed values."), who);
    for (size_t i = 0; i < count; i++) {
        const char *name = model->parameters[ranges[i].parameter].name;
        if (!isfinite(ranges[i].high - ranges[i].low))
            return TL_REFUSE(error, _("The range of %s is too wide."), name);
        if (i > 0 && ranges[i].parameter == ranges[0].parameter)
            return TL_REFUSE(error, _("Choose two different parameters, not %s twice."), name);
    }
    return tl_problem_check(experiment, TL_FEATURES_CONTINUED, who, error);
}

static TlNodeId input_of_column(const TlEquations *equations, TlGraph *graph, size_t column) {
    const size_t n = equations->state_count, time = n + equations->delay_count;
    if (column < time)
        return column < n ? tl_graph_state(graph, column)
                          : equations->experiment->model->delays[column - n].value;
    if (column == time)
        return tl_graph_time(graph);
    const size_t range = column - time - 1;
    return range < equations->range_count
               ? tl_graph_parameter(graph, equations->ranges[range].parameter)
               : TL_NO_NODE;
}

static void derive_column(const TlEquations *equations, TlGraph *graph, size_t column,
                          const TlNodeId *roots, size_t count, TlNodeId *derivatives) {
    const TlSeed seed = {input_of_column(equations, graph, column), tl_graph_constant(graph, 1)};
    tl_derive(graph, roots, count, &seed, seed.input != TL_NO_NODE, derivatives);
}

static void make_tapes(TlEquations *equations, TlGraph *graph) {
    const TlModel *model = equations->experiment->model;
    const size_t n = equations->state_count, rows = n + equations->delay_count;
    g_autofree TlNodeId *roots = g_new(TlNodeId, 2 * rows);
    TlNodeId *derivatives = roots + rows;
    for (size_t row = 0; row < rows; row++)
        roots[row] = row < n                               ? model->states[row].rate
                     : model->delays[row - n].in_equations ? model->delays[row - n].lag
                                                           : tl_graph_constant(graph, 0);
    g_autoptr(GArray) results = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    GArray *partials = g_array_new(FALSE, FALSE, sizeof(TlPartial));
    g_array_append_vals(results, roots, (guint)rows);
    equations->is_linear = true;
    for (size_t column = 0; column < rows + 3; column++) {
        derive_column(equations, graph, column, roots, rows, derivatives);
        for (size_t row = 0; row < rows; row++) {
            if (tl_is_constant(graph, derivatives[row], 0))
                continue;
            g_array_append_val(results, derivatives[row]);
            g_array_append_vals(partials, &(TlPartial){row, column}, 1);
            const unsigned uses = tl_graph_node(graph, derivatives[row]).uses;
            if (column < rows && (row >= n || uses & (TL_USES_STATE | TL_USES_PAST)))
                equations->is_linear = false;
        }
    }
    equations->rates = tl_tape_new(graph, roots, n);
    equations->derivatives = tl_tape_new(graph, &g_array_index(results, TlNodeId, 0), results->len);
    equations->partial_count = partials->len;
    equations->partials = (TlPartial *)(void *)g_array_free(partials, FALSE);

    g_autofree bool *is_used = tl_graph_reachable(graph, roots, n);
    for (TlNodeId id = 0; id < tl_graph_size(model->graph); id++) {
        const TlNode node = tl_graph_node(graph, id);
        equations->has_kinks |= is_used[id] && tl_op_has(node.op, TL_TRAIT_KINK | TL_TRAIT_TEST) &&
                                node.uses & (TL_USES_STATE | TL_USES_PAST);
    }
}

static bool find_forcing(TlEquations *equations, TlGraph *graph, const TlExperiment *one,
                         const TlExperiment *other) {
    TlNodeId results[3] = {tl_forcing_period(one, other->parameters, graph)};
    if (results[0] == TL_NO_NODE)
        return false;
    const size_t time = equations->state_count + equations->delay_count;
    for (size_t i = 1; i < G_N_ELEMENTS(results); i++)
        derive_column(equations, graph, time + i, results, 1, results + i);
    equations->forcing = tl_tape_new(graph, results, G_N_ELEMENTS(results));
    equations->switches = tl_forcing_switches(one->model);
    return true;
}

/* A run that grows without bound tells nothing beyond its start. */
static void measure_run(TlEquations *equations, TlTrajectory *run, double *sizes) {
    const size_t n = equations->state_count;
    double early = 0, all = 0, largest = 0;
    for (size_t point = 0; point < run->count; point++)
        for (size_t i = 0; i < n; i++) {
            all = fmax(all, fabs(run->columns[i][point]));
            early = point <= run->count / 2 ? all : early;
        }
    if (run->outcome.stop != TL_STOP_NONE || all > 100 * early)
        run->count = MIN(run->count, 2);
    for (size_t i = 0; i < n; i++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t point = 0; point < run->count; point++) {
            low = fmin(low, run->columns[i][point]);
            high = fmax(high, run->columns[i][point]);
        }
        sizes[i] = tl_trajectory_size(run, i);
        equations->centre[i] = run->count > 0 ? (low + high) / 2 : 0;
        equations->scales[i] = fmax((high - low) / 2, 0.2 * sizes[i]);
        largest = fmax(largest, equations->scales[i]);
    }
    for (size_t i = 0; i < n; i++)
        if (sizes[i] == 0)
            sizes[i] = equations->scales[i] = largest > 0 ? largest : 1;
}

/* At values of the free parameters that are unlikely to be special. */
static TlExperiment *generic_experiment(const TlEquations *equations, double share) {
    double values[2];
    for (size_t i = 0; i < 2; i++)
        values[i] =
            equations->ranges[i].low +
            pow(share, 1.0 + (double)i) * (equations->ranges[i].high - equations->ranges[i].low);
    return tl_equations_experiment(equations, values);
}

TlEquations *tl_equations_new(const TlExperiment *experiment, const TlParameterRange *ranges,
                              size_t range_count, const char *who, GError **error) {
    if (!check(experiment, ranges, range_count, who, error))
        return NULL;
    g_autoptr(TlEquations) equations = g_new0(TlEquations, 1);
    const size_t n = equations->state_count = experiment->model->state_count;
    equations->experiment = tl_experiment_copy(experiment);
    equations->delay_count = experiment->model->delay_count;
    equations->range_count = range_count;
    for (size_t i = 0; i < 2; i++) {
        TlParameterRange *range = &equations->ranges[i];
        *range = i < range_count ? ranges[i] : (TlParameterRange){TL_NOT_FOUND, 0, 0};
        range->high += range->high > range->low ? 0 : 1 + fabs(range->low);
    }
    g_autoptr(TlGraph) graph = tl_graph_copy(experiment->model->graph);
    make_tapes(equations, graph);

    g_autoptr(TlExperiment) one = generic_experiment(equations, 0.4142);
    g_autoptr(TlExperiment) other = generic_experiment(equations, 0.7321);
    if (tl_problem_features(experiment, TL_FEATURE_FORCING | TL_FEATURE_TIME_DEPENDENT_DELAY) &&
        !find_forcing(equations, graph, one, other)) {
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                    _("%s cannot handle equations that depend on t without a fixed period."), who);
        return NULL;
    }

    g_autoptr(TlExperiment) loose = tl_experiment_copy(experiment);
    loose->method.tolerance = 1e-4;
    g_autoptr(TlTrajectory) run =
        tl_trajectory_reference(loose, TL_TRAJECTORY_STATES, RUN_INTERVALS, RUN_WORK, NULL);
    g_autofree double *sizes = g_new0(double, n);
    equations->centre = g_new0(double, 3 * n);
    equations->scales = equations->centre + n;
    equations->turns = equations->scales + n;
    measure_run(equations, run, sizes);
    equations->conserved = tl_conserved_find(one, run, sizes, other->parameters);
    double values[2][2];
    tl_equations_values_of(equations, one, values[0]);
    tl_equations_values_of(equations, other, values[1]);
    for (size_t i = 0; i < n; i++)
        equations->turns[i] = tl_period_in_state(equations, i, values[0], values[1]);
    return g_steal_pointer(&equations);
}

void tl_equations_free(TlEquations *equations) {
    tl_experiment_free(equations->experiment);
    tl_tape_free(equations->rates);
    tl_tape_free(equations->derivatives);
    g_clear_pointer(&equations->forcing, tl_tape_free);
    g_clear_pointer(&equations->switches, tl_tape_free);
    g_clear_pointer(&equations->conserved, tl_conserved_free);
    g_free(equations->partials);
    g_free(equations->centre);
    g_free(equations);
}

bool tl_equations_serve(const TlEquations *equations, const TlExperiment *experiment,
                        const TlParameterRange *ranges, size_t range_count) {
    bool is_same =
        experiment->model == equations->experiment->model && range_count == equations->range_count;
    for (size_t i = 0; is_same && i < range_count; i++)
        is_same = ranges[i].parameter == equations->ranges[i].parameter &&
                  ranges[i].low == equations->ranges[i].low &&
                  ranges[i].high == equations->ranges[i].high;
    if (!is_same)
        return false;
    double values[2];
    tl_equations_values_of(equations, experiment, values);
    g_autoptr(TlExperiment) moved = tl_equations_experiment(equations, values);
    return tl_experiment_same_problem(moved, experiment);
}

void tl_equations_values_of(const TlEquations *equations, const TlExperiment *experiment,
                            double values[2]) {
    for (size_t i = 0; i < 2; i++)
        values[i] =
            i < equations->range_count ? experiment->parameters[equations->ranges[i].parameter] : 0;
}

static void set_values(const TlEquations *equations, const double values[2], double *parameters) {
    for (size_t i = 0; i < MIN(equations->range_count, 2); i++)
        parameters[equations->ranges[i].parameter] = values[i];
}

TlExperiment *tl_equations_experiment(const TlEquations *equations, const double values[2]) {
    TlExperiment *experiment = tl_experiment_copy(equations->experiment);
    set_values(equations, values, experiment->parameters);
    return experiment;
}

double *tl_equations_parameters(const TlEquations *equations, const double values[2]) {
    const TlExperiment *experiment = equations->experiment;
    double *parameters =
        g_memdup2(experiment->parameters, experiment->model->parameter_count * sizeof(double));
    set_values(equations, values, parameters);
    return parameters;
}

TlEvaluator *tl_equations_evaluator(const TlEquations *equations, const TlTape *tape,
                                    const double values[2]) {
    g_autofree double *parameters = tl_equations_parameters(equations, values);
    return tl_evaluator_new(tape, parameters);
}

void tl_equations_forcing(const TlEquations *equations, const double values[2], double period[3]) {
    g_autoptr(TlEvaluator) evaluator =
        tl_equations_evaluator(equations, equations->forcing, values);
    tl_evaluator_run(evaluator, 0, NULL, NULL, period);
}

TlProfile *tl_equations_constant(const TlEquations *equations, const double values[2],
                                 const double *states) {
    const size_t n = equations->state_count;
    TlProfile *profile = tl_profile_new(n, equations->conserved->count,
                                        equations->forcing ? FEWEST_FORCED_INTERVALS : 0, NULL);
    for (size_t node = 0; states && node < profile->node_count; node++)
        memcpy(profile->values + n * node, states, n * sizeof(double));
    memcpy(profile->parameters, values, 2 * sizeof(double));
    if (equations->forcing) {
        double period[3];
        tl_equations_forcing(equations, values, period);
        *profile->period = period[0];
        profile->cycles = 1;
    }
    return profile;
}

double *tl_equations_scales(const TlEquations *equations, const TlProfile *profile) {
    const size_t n = equations->state_count;
    double *scales = g_memdup2(equations->scales, n * sizeof(double));
    for (size_t node = 0; node < profile->node_count; node++)
        for (size_t i = 0; i < n; i++)
            scales[i] = MAX(scales[i], fabs(profile->values[i + n * node] - equations->centre[i]));
    return scales;
}

double *tl_equations_metric(const TlEquations *equations, const TlProfile *profile) {
    const size_t n = equations->state_count;
    g_autofree double *scales = tl_equations_scales(equations, profile);
    double *metric = g_new0(double, profile->size);
    for (size_t node = 0; node < profile->node_count; node++) {
        const double weight = tl_profile_node_weight(profile, node) / (double)n;
        for (size_t i = 0; i < n; i++)
            metric[i + n * node] = weight / (scales[i] * scales[i]);
    }
    double *last = metric + profile->size - 3;
    last[0] = *profile->period > 0 ? pow(0.5 / *profile->period, 2) : 0;
    for (size_t i = 0; i < 2; i++)
        last[1 + i] = pow(equations->ranges[i].high - equations->ranges[i].low, -2);
    return metric;
}

double tl_metric_dot(const double *metric, const TlProfile *a, const TlProfile *b) {
    double sum = 0;
    for (size_t i = 0; i < a->size; i++)
        sum += metric[i] * a->values[i] * b->values[i];
    return sum;
}

void tl_metric_normalise(const double *metric, TlProfile *direction) {
    tl_profile_scale(direction, 1 / sqrt(tl_metric_dot(metric, direction, direction)));
}
