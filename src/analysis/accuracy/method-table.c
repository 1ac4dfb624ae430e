/* The paper's Table 1: runs each method over the first few nodes, and sets its values and errors
 * beside the true solution. */
#include "analysis/accuracy/method-table.h"

#include "base/i18n.h"
#include "base/number.h"
#include "engine/tape.h"
#include "solver/grid.h"
#include "solver/trajectory.h"

#include <math.h>

enum {
    LAST_NODE = 50,
    METHOD_COUNT = 3,
};

static const size_t nodes[] = {0, 1, 2, 3, 4, 5, 6, 10, 20, 30, 40, LAST_NODE};

void tl_method_table_clear(TlMethodTable *comparison) {
    g_clear_pointer(&comparison->table, tl_table_unref);
    g_clear_pointer(&comparison->stop, g_free);
}

bool tl_is_table_example(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    const TlState *state = &model->states[0];
    if (model->state_count != 1 || experiment->start != 0 ||
        tl_graph_node(model->graph, state->rate).uses & TL_USES_PAST ||
        tl_evaluate_once(model->graph, state->initial, 0, experiment->parameters) != 1)
        return false;
    g_autoptr(TlTape) tape = tl_tape_new(model->graph, &state->rate, 1);
    g_autoptr(TlEvaluator) evaluator = tl_evaluator_new(tape, experiment->parameters);
    for (int i = 0; i < 16; i++) {
        const double time = 0.037 * i, y = 1 + sin(i) / 2;
        double rate = 0;
        tl_evaluator_run(evaluator, time, &y, NULL, &rate);
        if (!(fabs(rate - (2 - exp(-4 * time) - 2 * y)) < 1e-13))
            return false;
    }
    return true;
}

/* The one equation with t − h in place of t. */
static TlExperiment *with_early_forcing(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    TlGraph *graph = tl_graph_copy(model->graph);
    TlState state = model->states[0];
    g_autofree TlNodeId *shifted = g_new0(TlNodeId, (size_t)state.rate + 1);
    for (TlNodeId id = 0; id <= state.rate; id++) {
        TlNode node = tl_graph_node(graph, id);
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            node.args[i] = shifted[node.args[i]];
        shifted[id] = node.op == TL_OP_TIME
                          ? tl_graph_binary(graph, TL_OP_SUBTRACT, id,
                                            tl_graph_constant(graph, experiment->method.step))
                          : tl_graph_add(graph, node);
    }
    state.rate = shifted[state.rate];
    state.exact = TL_NO_NODE;
    g_autoptr(TlConstModel) variant = tl_model_new_variant(model, graph, &state, 1);
    return tl_experiment_copy_for(experiment, variant);
}

/* Writes the state at the nodes 0 to LAST_NODE, or NaN. */
static bool take_column(TlTrajectory *owned, const TlExperiment *experiment, bool is_true,
                        size_t state, double *values, TlMethodTable *comparison) {
    g_autoptr(TlTrajectory) trajectory = owned;
    if (!trajectory)
        return false;
    for (size_t node = 0; node <= LAST_NODE; node++)
        values[node] = node < trajectory->count ? trajectory->columns[state][node] : NAN;
    if (!comparison->stop)
        comparison->stop = (is_true ? tl_true_solution_describe_stop
                                    : tl_outcome_describe)(&trajectory->outcome, experiment);
    return true;
}

static void name_method(char **stop, const TlMethod *method) {
    g_autofree char *label = tl_method_label(method), *cause = *stop;
    /* Translators: a method, and why its run stopped */
    *stop = g_strdup_printf(_("The column “%s” ends early. %s"), label, cause);
}

static TlTable *tabulate(const double *times, size_t count,
                         double values[METHOD_COUNT + 1][LAST_NODE + 1]) {
    TlTable *table = tl_table_new((const char *[]){"t", "implicit", "nim3", "nim4", "exact",
                                                   "e_implicit", "e_nim3", "e_nim4", NULL});
    for (size_t i = 0; i < G_N_ELEMENTS(nodes) && nodes[i] < count; i++) {
        double row[TL_TABLE_COLUMNS] = {times[nodes[i]]};
        row[TL_TABLE_TRUE_SOLUTION] = values[METHOD_COUNT][nodes[i]];
        for (size_t method = 0; method < METHOD_COUNT; method++) {
            const double value = values[method][nodes[i]];
            row[TL_TABLE_IMPLICIT + method] = value;
            row[TL_TABLE_IMPLICIT_ERROR + method] = fabs(value - row[TL_TABLE_TRUE_SOLUTION]);
        }
        tl_table_add_row(table, row);
    }
    return table;
}

bool tl_compare_methods(const TlExperiment *experiment, size_t state, bool as_printed,
                        TlMethodTable *comparison, TlMonitor *monitor) {
    g_autoptr(TlExperiment) problem = tl_experiment_copy(experiment);
    if (as_printed) {
        problem->method.theta = 1;
        problem->method.step = 0.01;
    }
    *comparison = (TlMethodTable){.theta = problem->method.theta, .step = problem->method.step};
    const TlGrid grid = tl_grid_of(problem);
    const size_t count = MIN(grid.step_count, LAST_NODE) + 1;
    double times[LAST_NODE + 1] = {0}, values[METHOD_COUNT + 1][LAST_NODE + 1];
    for (size_t node = 0; node < count; node++)
        times[node] = tl_grid_time(&grid, node);

    g_autoptr(TlTrueSolution) true_solution = tl_true_solution_new(problem, TL_KEEP_NEEDED);
    if (!take_column(
            tl_true_solution_trajectory(true_solution, TL_TRAJECTORY_STATES, times, count, monitor),
            problem, true, state, values[METHOD_COUNT], comparison))
        return false;
    comparison->true_solution_label = tl_true_solution_label(true_solution);
    comparison->is_exact = tl_true_solution_kind(true_solution) == TL_TRUE_EXACT;
    for (size_t node = 0; node < count; node++) {
        if (times[node] <= tl_true_solution_reliable_until(true_solution))
            continue;
        values[METHOD_COUNT][node] = NAN;
        if (!comparison->stop)
            comparison->stop = g_strdup_printf(_("The reference is not reliable from t = %s on."),
                                               tl_number_shown(times[node], 4).text);
    }

    g_autoptr(TlExperiment) trial =
        as_printed ? with_early_forcing(problem) : tl_experiment_copy(problem);
    trial->end = times[count - 1];
    for (int method = 0; method < METHOD_COUNT; method++) {
        trial->method.kind = method == 0 ? TL_METHOD_IMPLICIT : TL_METHOD_NIM;
        trial->method.terms = 2 + method;
        const bool had_stop = comparison->stop != NULL;
        if (!take_column(tl_trajectory_run(trial, TL_TRAJECTORY_STATES, LAST_NODE, monitor), trial,
                         false, state, values[method], comparison))
            return false;
        if (comparison->stop && !had_stop)
            name_method(&comparison->stop, &trial->method);
    }
    comparison->table = tabulate(times, count, values);
    return true;
}

const char *tl_printed_table_explanation(void) {
    return _("The paper’s digits come out only if the forcing is read at the start of each step, "
             "though its formula reads it at the end. Its two slips are mended here: backward "
             "Euler at t = 0.01, and the row t = 0.2.");
}
