/* Finds the state that caused an overflow: evaluates the failing rate node by node, and follows
 * the largest argument back from the first infinite one. */
#include "solver/overflow.h"

#include "engine/formulas.h"
#include "solver/cost.h"
#include "solver/trajectory.h"

#include <math.h>

static const double MOST_WORK = 3e8;
/* A state beyond this has left every bound itself. */
static const double BOUNDLESS = 1e30;

typedef struct {
    TlPastReader reader;
    double *values; /* by node */
} NodeValues;

static double read_value(TlPastReader *self, TlNodeId node, size_t state G_GNUC_UNUSED,
                         double time G_GNUC_UNUSED) {
    return ((const NodeValues *)self)->values[node];
}

/* The nodes that the rate of `state` needs, a little beyond the last of two points; others are 0.
 */
static double *evaluate_beyond(const TlExperiment *experiment, const TlTrajectory *last,
                               size_t state) {
    const TlModel *model = experiment->model;
    const size_t n = model->state_count, size = tl_graph_size(model->graph);
    g_autofree double *arguments = g_new(double, last->column_count);
    NodeValues known = {{read_value}, g_new0(double, size)};
    for (size_t i = 0; i < last->column_count; i++) {
        arguments[i] = last->columns[i][1] + 3 * (last->columns[i][1] - last->columns[i][0]);
        if (i >= n)
            known.values[model->delays[i - n].value] = arguments[i];
    }
    g_autofree bool *reached = tl_graph_reachable(model->graph, &model->states[state].rate, 1);
    g_autofree TlNodeId *nodes = g_new(TlNodeId, size);
    size_t count = 0;
    for (TlNodeId id = 0; id < size; id++)
        if (reached[id])
            nodes[count++] = id;
    g_auto(TlFormulas) formulas =
        tl_formulas_of(model->graph, nodes, count, experiment->parameters);
    g_autofree double *results = g_new(double, count);
    tl_evaluator_run(formulas.evaluator, last->times[1], arguments, &known.reader, results);
    for (size_t i = 0; i < count; i++)
        known.values[nodes[i]] = results[i];
    return known.values;
}

/* The first node that is infinite although its arguments are finite and none is 0, as at a pole. */
static TlNodeId find_overflow(const TlGraph *graph, const double *values) {
    for (TlNodeId id = 0; id < tl_graph_size(graph); id++) {
        const TlNode node = tl_graph_node(graph, id);
        bool overflows = isinf(values[id]);
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            overflows &= isfinite(values[node.args[i]]) && values[node.args[i]] != 0;
        if (overflows)
            return id;
    }
    return TL_NO_NODE;
}

/* Follows the largest argument that moves down to a state. TL_NO_NODE if there is none. */
static TlNodeId find_source(const TlGraph *graph, const double *values, TlNodeId id) {
    while (id != TL_NO_NODE && !tl_op_traits[tl_graph_node(graph, id).op].reads) {
        const TlNode node = tl_graph_node(graph, id);
        id = TL_NO_NODE;
        for (size_t i = 0; i < tl_op_arity(node.op); i++) {
            const TlNode argument = tl_graph_node(graph, node.args[i]);
            if (argument.uses & (TL_USES_STATE | TL_USES_PAST) &&
                (id == TL_NO_NODE || fabs(values[node.args[i]]) > fabs(values[id])))
                id = node.args[i];
        }
    }
    return id;
}

TlOutcome tl_blame_overflow(const TlExperiment *experiment, TlOutcome outcome) {
    const TlModel *model = experiment->model;
    if ((outcome.stop != TL_STOP_BLOW_UP && outcome.stop != TL_STOP_UNDEFINED) ||
        outcome.state >= model->state_count || !(outcome.time > experiment->start))
        return outcome;
    const double gap = tl_method_has_step(&experiment->method)
                           ? experiment->method.step
                           : 1e-3 * (outcome.time - experiment->start);
    g_autoptr(TlTrajectory) last = tl_trajectory_new(model, TL_TRAJECTORY_ARGUMENTS, 2);
    last->times[0] = fmax(outcome.time - gap, experiment->start);
    last->times[1] = outcome.time;
    g_autoptr(TlSolver) solver = tl_solver_new(experiment, last->quantities, last->column_count);
    TlWorkLimit limit = tl_work_limit(solver, MOST_WORK / tl_evaluation_work(model), NULL);
    if (tl_solver_sample(solver, last->times, 2, last->columns, &limit.monitor) < 2)
        return outcome;

    g_autofree double *values = evaluate_beyond(experiment, last, outcome.state);
    const TlNodeId source = find_source(model->graph, values, find_overflow(model->graph, values));
    if (source == TL_NO_NODE)
        return outcome;
    const TlNode node = tl_graph_node(model->graph, source);
    if (node.op != TL_OP_STATE && node.op != TL_OP_PAST)
        return outcome;
    const bool blows_up = fabs(values[source]) > BOUNDLESS ||
                          (outcome.stop == TL_STOP_BLOW_UP && node.index == outcome.state);
    return (TlOutcome){blows_up ? TL_STOP_BLOW_UP : TL_STOP_OVERFLOW, outcome.time, node.index};
}
