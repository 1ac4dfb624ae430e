/* Evaluates a model's expressions at one stage of a θ-step. A delayed value is interpolated
 * linearly between the two nodes around its time. */
#include "solver/theta/stage.h"

#include "base/memory.h"
#include "expr/algebra.h"

#include <float.h>

enum {
    MOST_NODES = 8000000,
    /* In the graph, and then in its program and registers. */
    BYTES_FOR_A_NODE = 44,
    NODES_BETWEEN_CHECKS = 1 << 15,
};

/* Positions on the grid are counted in steps, so nothing here depends on the unit of time. */
static const double LEAST_ROUNDING = 1e-12;

typedef struct {
    TlGraphBuilder *builder;
    TlMoment moment;
    const TlNodeId *states;
    TlNodeId time;
} Stage;

typedef struct {
    TlNodeId value, status;
} Reading;

void tl_builder_init(TlGraphBuilder *builder, const TlScheme *scheme, TlKernel kernel) {
    const TlModel *model = scheme->model;
    const size_t size = tl_graph_size(model->graph);
    *builder = (TlGraphBuilder){
        .scheme = scheme,
        .kernel = kernel,
        .graph = tl_graph_new(),
        .model_size = size,
        .fixed = g_new(TlNodeId, size),
        .histories = g_new0(GArray *, model->state_count),
    };
    for (TlNodeId id = 0; id < size; id++) {
        TlNode node = tl_graph_node(model->graph, id);
        builder->fixed[id] = TL_NO_NODE;
        if (node.uses > TL_USES_PARAMETER)
            continue;
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            node.args[i] = builder->fixed[node.args[i]];
        builder->fixed[id] = tl_graph_add(builder->graph, node);
    }
    builder->scratch = tl_stage_new_map(builder);
}

void tl_builder_clear(TlGraphBuilder *builder) {
    for (size_t i = 0; i < builder->scheme->model->state_count; i++)
        if (builder->histories[i])
            g_array_unref(builder->histories[i]);
    g_free(builder->histories);
    g_free(builder->scratch);
    g_free(builder->fixed);
    tl_graph_free(builder->graph);
}

bool tl_builder_too_large(TlGraphBuilder *builder, size_t factor) {
    const size_t size = tl_graph_size(builder->graph), grown = size * factor;
    if (!builder->is_too_large && grown > builder->checked_size + NODES_BETWEEN_CHECKS) {
        builder->checked_size = grown;
        builder->is_too_large =
            grown > MOST_NODES || !tl_memory_has_room((2 * grown - size) * BYTES_FOR_A_NODE);
    }
    return builder->is_too_large;
}

TlNodeId tl_builder_parameter(const TlGraphBuilder *builder, TlRunParameter parameter) {
    return tl_graph_parameter(builder->graph, builder->scheme->model->parameter_count + parameter);
}

bool tl_builder_is_late(const TlGraphBuilder *builder) {
    return builder->kernel == TL_KERNEL_LATE_STEP || builder->kernel == TL_KERNEL_LATE_LONG_STEP;
}

static TlNodeId next_node(TlGraph *graph) {
    return tl_sum(graph, tl_graph_time(graph), tl_graph_constant(graph, 1));
}

static TlNodeId if_last(const TlGraphBuilder *builder, TlNodeId then, TlNodeId otherwise) {
    if (tl_builder_is_late(builder))
        return otherwise;
    const TlNodeId is_last = tl_graph_binary(builder->graph, TL_OP_EQUAL, next_node(builder->graph),
                                             tl_builder_parameter(builder, TL_RUN_STEP_COUNT));
    return tl_graph_select(builder->graph, is_last, then, otherwise);
}

TlNodeId tl_builder_step_length(const TlGraphBuilder *builder) {
    return if_last(builder, tl_builder_parameter(builder, TL_RUN_LAST_STEP),
                   tl_builder_parameter(builder, TL_RUN_STEP));
}

TlNodeId tl_builder_time(const TlGraphBuilder *builder, TlMoment moment) {
    TlGraph *graph = builder->graph;
    const TlNodeId node = moment == TL_MOMENT_BEGIN ? tl_graph_time(graph) : next_node(graph);
    const TlNodeId time =
        tl_sum(graph, tl_builder_parameter(builder, TL_RUN_START),
               tl_product(graph, node, tl_builder_parameter(builder, TL_RUN_STEP)));
    return moment == TL_MOMENT_BEGIN
               ? time
               : if_last(builder, tl_builder_parameter(builder, TL_RUN_END), time);
}

static TlNodeId in_steps(const TlGraphBuilder *builder, TlNodeId duration) {
    return tl_quotient(builder->graph, duration, tl_builder_parameter(builder, TL_RUN_STEP));
}

static TlNodeId magnitude(TlGraph *graph, TlNodeId a) {
    return tl_graph_unary(graph, TL_OP_ABS, a);
}

/* `steps`, or the nearest whole number if they differ only by the rounding of times a and b. */
static TlNodeId snap(const TlGraphBuilder *builder, TlNodeId steps, TlNodeId a, TlNodeId b) {
    TlGraph *graph = builder->graph;
    const TlNodeId rounding =
        tl_sum(graph,
               tl_product(graph, tl_sum(graph, magnitude(graph, a), magnitude(graph, b)),
                          in_steps(builder, tl_graph_constant(graph, 4 * DBL_EPSILON))),
               tl_graph_constant(graph, LEAST_ROUNDING));
    const TlNodeId nearest =
        tl_graph_unary(graph, TL_OP_FLOOR, tl_sum(graph, steps, tl_graph_constant(graph, 0.5)));
    const TlNodeId is_near = tl_graph_binary(
        graph, TL_OP_LESS_EQUAL, magnitude(graph, tl_difference(graph, steps, nearest)), rounding);
    return tl_graph_select(graph, is_near, nearest, steps);
}

TlNodeId tl_builder_lag(const TlGraphBuilder *builder, const TlDelay *delay) {
    const TlNodeId lag = builder->fixed[delay->lag];
    return snap(builder, in_steps(builder, lag), lag, tl_graph_constant(builder->graph, 0));
}

static const GArray *history_nodes(TlGraphBuilder *builder, size_t state) {
    const TlModel *model = builder->scheme->model;
    if (!builder->histories[state])
        builder->histories[state] = tl_nodes_using(model->graph, model->states[state].history,
                                                   ~(unsigned)TL_USES_PARAMETER);
    return builder->histories[state];
}

static TlNodeId copy_node(TlGraph *graph, TlNode node, const TlNodeId *map, TlNodeId time) {
    if (node.op == TL_OP_TIME)
        return time;
    for (size_t i = 0; i < tl_op_arity(node.op); i++)
        node.args[i] = map[node.args[i]];
    return tl_graph_add(graph, node);
}

static TlNodeId history_at(TlGraphBuilder *builder, size_t state, TlNodeId time) {
    const TlModel *model = builder->scheme->model;
    const TlNodeId history = model->states[state].history;
    if (builder->fixed[history] != TL_NO_NODE)
        return builder->fixed[history];
    const GArray *nodes = history_nodes(builder, state);
    for (size_t i = 0; i < nodes->len; i++) {
        const TlNodeId id = tl_id_at(nodes, i);
        builder->scratch[id] =
            copy_node(builder->graph, tl_graph_node(model->graph, id), builder->scratch, time);
    }
    return builder->scratch[history];
}

/* The straight line from `from` (weight 0) to `to` (weight 1). */
static TlNodeId between(TlGraph *graph, TlNodeId from, TlNodeId to, TlNodeId weight) {
    return tl_sum(graph, from, tl_product(graph, weight, tl_difference(graph, to, from)));
}

static TlNodeId raise_if(TlGraph *graph, TlNodeId test, TlNodeId status) {
    return tl_graph_select(graph, test, status, tl_graph_constant(graph, 0));
}

/* An iterate may stray, so a delay that depends on it is judged only at the nodes. */
static TlNodeId status_of(const Stage *stage, const TlDelay *delay, TlNodeId lag, TlNodeId back,
                          TlNodeId reach) {
    TlGraph *graph = stage->builder->graph;
    const TlNodeId is_lost = tl_graph_binary(
        graph, TL_OP_AND, tl_graph_binary(graph, TL_OP_LESS_EQUAL, back, tl_graph_time(graph)),
        tl_graph_binary(graph, TL_OP_LESS, tl_builder_parameter(stage->builder, TL_RUN_REACH),
                        reach));
    const TlNodeId lost =
        raise_if(graph, is_lost, tl_sum(graph, reach, tl_graph_constant(graph, TL_STATUS_REACH)));
    if (delay->kind == TL_DELAY_STATE_DEPENDENT && stage->moment == TL_MOMENT_END)
        return lost;
    return tl_graph_select(graph,
                           tl_graph_binary(graph, TL_OP_LESS, lag, tl_graph_constant(graph, 0)),
                           tl_graph_constant(graph, 1 + (double)delay->state), lost);
}

static TlNodeId forgive_error(TlGraph *graph, TlNodeId lag) {
    const TlNodeId is_near =
        tl_graph_binary(graph, TL_OP_LESS, tl_graph_constant(graph, -TL_FUTURE_LEEWAY), lag);
    return tl_graph_select(
        graph, is_near, tl_graph_binary(graph, TL_OP_MAX, lag, tl_graph_constant(graph, 0)), lag);
}

/* The delayed time s lies `lag` steps before the stage's and `back` steps before node n.
 *
 *   back < 0       inside the step: the line from yₙ to the stage's own value
 *   0 ≤ back < n   the line between two nodes
 *   back = n       the history at the end of a step, the start value at its beginning
 *   back > n       the history
 */
static Reading read_delayed(const Stage *stage, const TlDelay *delay, TlNodeId s) {
    TlGraphBuilder *builder = stage->builder;
    TlGraph *graph = builder->graph;
    const TlNodeId zero = tl_graph_constant(graph, 0), one = tl_graph_constant(graph, 1);
    const TlNodeId start = tl_builder_parameter(builder, TL_RUN_START), n = tl_graph_time(graph);
    const bool is_constant = delay->kind == TL_DELAY_CONSTANT;
    TlNodeId lag =
        is_constant
            ? tl_builder_lag(builder, delay)
            : snap(builder, in_steps(builder, tl_difference(graph, stage->time, s)),
                   tl_sum(graph, magnitude(graph, stage->time), magnitude(graph, start)), s);
    if (delay->kind == TL_DELAY_STATE_DEPENDENT)
        lag = forgive_error(graph, lag);
    const TlNodeId last_length = in_steps(builder, tl_builder_parameter(builder, TL_RUN_LAST_STEP));
    TlNodeId back = lag;
    if (stage->moment != TL_MOMENT_BEGIN)
        back = if_last(builder,
                       snap(builder, tl_difference(graph, lag, last_length), start,
                            tl_builder_parameter(builder, TL_RUN_END)),
                       tl_difference(graph, lag, one));

    const size_t slot = builder->scheme->slots[delay->state];
    const TlNodeId newer = tl_graph_unary(graph, TL_OP_FLOOR, back);
    const TlNodeId older = tl_sum(graph, newer, one);
    TlNodeId value = between(graph, tl_graph_past(graph, slot, newer),
                             tl_graph_past(graph, slot, older), tl_difference(graph, back, newer));
    if (stage->moment != TL_MOMENT_BEGIN &&
        !(is_constant && builder->kernel == TL_KERNEL_LATE_LONG_STEP)) {
        const TlNodeId weight = tl_quotient(graph, tl_graph_binary(graph, TL_OP_MAX, zero, lag),
                                            if_last(builder, last_length, one));
        const TlNodeId inside = between(graph, stage->states[delay->state],
                                        tl_graph_state(graph, delay->state), weight);
        value =
            tl_graph_select(graph, tl_graph_binary(graph, TL_OP_LESS, back, zero), inside, value);
    }
    if (is_constant && tl_builder_is_late(builder))
        return (Reading){value, zero};

    const TlNodeId is_before = tl_graph_binary(graph, TL_OP_LESS, n, back);
    const TlNodeId history = history_at(
        builder, delay->state,
        tl_graph_select(graph, is_before, tl_graph_binary(graph, TL_OP_MIN, s, start), start));
    const TlNodeId is_history = stage->moment == TL_MOMENT_END
                                    ? tl_graph_binary(graph, TL_OP_LESS_EQUAL, n, back)
                                    : is_before;
    return (Reading){tl_graph_select(graph, is_history, history, value),
                     status_of(stage, delay, lag, back, older)};
}

TlNodeId tl_status_join(TlGraph *graph, TlNodeId a, TlNodeId b) {
    if (a == b || tl_is_constant(graph, b, 0))
        return a;
    return tl_is_constant(graph, a, 0) ? b : tl_graph_binary(graph, TL_OP_MAX, a, b);
}

/* That of its arguments; for `if`, of the test and of the branch that is taken. */
static TlNodeId inherited_status(TlGraph *graph, const TlNode *node, const TlNodeId *map,
                                 const TlNodeId *statuses) {
    const TlNodeId *args = node->args;
    if (node->op == TL_OP_SELECT && statuses[args[1]] != statuses[args[2]])
        return tl_status_join(
            graph, statuses[args[0]],
            tl_graph_select(graph, map[args[0]], statuses[args[1]], statuses[args[2]]));
    TlNodeId status = tl_graph_constant(graph, 0);
    for (size_t i = 0; i < tl_op_arity(node->op); i++)
        status = tl_status_join(graph, status, statuses[args[i]]);
    return status;
}

TlNodeId *tl_stage_new_map(const TlGraphBuilder *builder) {
    return g_memdup2(builder->fixed, builder->model_size * sizeof(TlNodeId));
}

TlNodeId tl_stage_evaluate(TlGraphBuilder *builder, TlMoment moment, const TlNodeId *states,
                           const TlNodeId *roots, size_t root_count, TlNodeId *map) {
    const TlScheme *scheme = builder->scheme;
    TlGraph *graph = builder->graph;
    const Stage stage = {builder, moment, states, tl_builder_time(builder, moment)};
    const TlNodeId zero = tl_graph_constant(graph, 0);
    g_autofree bool *reached = tl_graph_reachable(scheme->model->graph, roots, root_count);
    g_autofree TlNodeId *statuses = g_new(TlNodeId, builder->model_size);
    g_autofree const TlDelay **delays = g_new0(const TlDelay *, builder->model_size);
    for (size_t i = 0; i < scheme->delay_count; i++)
        delays[scheme->delays[i]->value] = scheme->delays[i];

    for (TlNodeId id = 0; id < builder->model_size; id++) {
        statuses[id] = zero;
        if (!reached[id] || map[id] != TL_NO_NODE)
            continue;
        const TlNode node = tl_graph_node(scheme->model->graph, id);
        if (tl_builder_too_large(builder, 1)) {
            map[id] = zero;
            continue;
        }
        statuses[id] = inherited_status(graph, &node, map, statuses);
        if (node.op == TL_OP_PAST) {
            g_assert(delays[id]);
            const Reading reading = read_delayed(&stage, delays[id], map[node.args[0]]);
            map[id] = reading.value;
            statuses[id] = tl_status_join(graph, statuses[id], reading.status);
        } else {
            map[id] = node.op == TL_OP_STATE ? states[node.index]
                                             : copy_node(graph, node, map, stage.time);
        }
    }
    TlNodeId status = zero;
    for (size_t i = 0; i < root_count; i++)
        status = tl_status_join(graph, status, statuses[roots[i]]);
    return status;
}
