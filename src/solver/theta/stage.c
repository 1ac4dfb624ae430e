#include "solver/theta/stage.h"

#include "expr/algebra.h"

#include <float.h>

enum {
    MOST_NODES = 4000000,
};

/* Positions on the grid are counted in steps, so nothing here depends on the unit of time. */
static const double LEAST_ROUNDING = 1e-12;

typedef struct {
    TlDraft *draft;
    TlMoment moment;
    const TlNodeId *states;
    TlNodeId time;
} Stage;

typedef struct {
    TlNodeId value, concern;
} Reading;

void tl_draft_init(TlDraft *draft, const TlScheme *scheme, TlPart part) {
    const TlModel *model = scheme->model;
    const size_t size = tl_graph_size(model->graph);
    *draft = (TlDraft){
        .scheme = scheme,
        .part = part,
        .graph = tl_graph_new(),
        .model_size = size,
        .fixed = g_new(TlNodeId, size),
        .histories = g_new0(GArray *, model->state_count),
    };
    for (TlNodeId id = 0; id < size; id++) {
        TlNode node = tl_graph_node(model->graph, id);
        draft->fixed[id] = TL_NO_NODE;
        if (node.uses > TL_USES_PARAMETER)
            continue;
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            node.args[i] = draft->fixed[node.args[i]];
        draft->fixed[id] = tl_graph_add(draft->graph, node);
    }
    draft->scratch = tl_stage_new_map(draft);
}

void tl_draft_clear(TlDraft *draft) {
    for (size_t i = 0; i < draft->scheme->model->state_count; i++)
        if (draft->histories[i])
            g_array_unref(draft->histories[i]);
    g_free(draft->histories);
    g_free(draft->scratch);
    g_free(draft->fixed);
    tl_graph_free(draft->graph);
}

bool tl_draft_too_large(const TlDraft *draft, size_t factor) {
    return tl_graph_size(draft->graph) * factor > MOST_NODES;
}

TlNodeId tl_draft_knob(const TlDraft *draft, TlKnob knob) {
    return tl_graph_parameter(draft->graph, draft->scheme->model->parameter_count + knob);
}

bool tl_draft_is_late(const TlDraft *draft) {
    return draft->part == TL_PART_LATE_STEP || draft->part == TL_PART_LATE_LONG_STEP;
}

static TlNodeId next_node(TlGraph *graph) {
    return tl_sum(graph, tl_graph_time(graph), tl_graph_constant(graph, 1));
}

static TlNodeId if_last(const TlDraft *draft, TlNodeId then, TlNodeId otherwise) {
    if (tl_draft_is_late(draft))
        return otherwise;
    const TlNodeId is_last = tl_graph_binary(draft->graph, TL_OP_EQUAL, next_node(draft->graph),
                                             tl_draft_knob(draft, TL_KNOB_STEP_COUNT));
    return tl_graph_select(draft->graph, is_last, then, otherwise);
}

TlNodeId tl_draft_step_length(const TlDraft *draft) {
    return if_last(draft, tl_draft_knob(draft, TL_KNOB_LAST_STEP),
                   tl_draft_knob(draft, TL_KNOB_STEP));
}

TlNodeId tl_draft_time(const TlDraft *draft, TlMoment moment) {
    TlGraph *graph = draft->graph;
    const TlNodeId node = moment == TL_MOMENT_BEGIN ? tl_graph_time(graph) : next_node(graph);
    const TlNodeId time = tl_sum(graph, tl_draft_knob(draft, TL_KNOB_START),
                                 tl_product(graph, node, tl_draft_knob(draft, TL_KNOB_STEP)));
    return moment == TL_MOMENT_BEGIN ? time
                                     : if_last(draft, tl_draft_knob(draft, TL_KNOB_END), time);
}

static TlNodeId in_steps(const TlDraft *draft, TlNodeId duration) {
    return tl_quotient(draft->graph, duration, tl_draft_knob(draft, TL_KNOB_STEP));
}

static TlNodeId magnitude(TlGraph *graph, TlNodeId a) {
    return tl_graph_unary(graph, TL_OP_ABS, a);
}

/* `steps`, or the nearest whole number if they differ only by the rounding of times a and b. */
static TlNodeId snap(const TlDraft *draft, TlNodeId steps, TlNodeId a, TlNodeId b) {
    TlGraph *graph = draft->graph;
    const TlNodeId rounding =
        tl_sum(graph,
               tl_product(graph, tl_sum(graph, magnitude(graph, a), magnitude(graph, b)),
                          in_steps(draft, tl_graph_constant(graph, 4 * DBL_EPSILON))),
               tl_graph_constant(graph, LEAST_ROUNDING));
    const TlNodeId nearest =
        tl_graph_unary(graph, TL_OP_FLOOR, tl_sum(graph, steps, tl_graph_constant(graph, 0.5)));
    const TlNodeId is_near = tl_graph_binary(
        graph, TL_OP_LESS_EQUAL, magnitude(graph, tl_difference(graph, steps, nearest)), rounding);
    return tl_graph_select(graph, is_near, nearest, steps);
}

TlNodeId tl_draft_lag(const TlDraft *draft, const TlDelay *delay) {
    const TlNodeId lag = draft->fixed[delay->lag];
    return snap(draft, in_steps(draft, lag), lag, tl_graph_constant(draft->graph, 0));
}

static const GArray *history_nodes(TlDraft *draft, size_t state) {
    if (draft->histories[state])
        return draft->histories[state];
    const TlModel *model = draft->scheme->model;
    g_autofree bool *reached = tl_graph_reachable(model->graph, &model->states[state].history, 1);
    GArray *nodes = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    for (TlNodeId id = 0; id < draft->model_size; id++)
        if (reached[id] && draft->fixed[id] == TL_NO_NODE)
            g_array_append_val(nodes, id);
    return draft->histories[state] = nodes;
}

static TlNodeId copy_node(TlGraph *graph, TlNode node, const TlNodeId *map, TlNodeId time) {
    if (node.op == TL_OP_TIME)
        return time;
    for (size_t i = 0; i < tl_op_arity(node.op); i++)
        node.args[i] = map[node.args[i]];
    return tl_graph_add(graph, node);
}

static TlNodeId history_at(TlDraft *draft, size_t state, TlNodeId time) {
    const TlModel *model = draft->scheme->model;
    const TlNodeId history = model->states[state].history;
    if (draft->fixed[history] != TL_NO_NODE)
        return draft->fixed[history];
    const GArray *nodes = history_nodes(draft, state);
    for (size_t i = 0; i < nodes->len; i++) {
        const TlNodeId id = tl_id_at(nodes, i);
        draft->scratch[id] =
            copy_node(draft->graph, tl_graph_node(model->graph, id), draft->scratch, time);
    }
    return draft->scratch[history];
}

/* The straight line from `from` (weight 0) to `to` (weight 1). */
static TlNodeId between(TlGraph *graph, TlNodeId from, TlNodeId to, TlNodeId weight) {
    return tl_sum(graph, from, tl_product(graph, weight, tl_difference(graph, to, from)));
}

static TlNodeId raise_if(TlGraph *graph, TlNodeId test, TlNodeId concern) {
    return tl_graph_select(graph, test, concern, tl_graph_constant(graph, 0));
}

/* An iterate may stray, so a delay that depends on it is judged only at the nodes. */
static TlNodeId concern_of(const Stage *stage, const TlDelay *delay, TlNodeId lag, TlNodeId back,
                           TlNodeId reach) {
    TlGraph *graph = stage->draft->graph;
    const TlNodeId is_lost = tl_graph_binary(
        graph, TL_OP_AND, tl_graph_binary(graph, TL_OP_LESS_EQUAL, back, tl_graph_time(graph)),
        tl_graph_binary(graph, TL_OP_LESS, tl_draft_knob(stage->draft, TL_KNOB_REACH), reach));
    const TlNodeId lost =
        raise_if(graph, is_lost, tl_sum(graph, reach, tl_graph_constant(graph, TL_CONCERN_REACH)));
    if (delay->kind == TL_DELAY_STATE_DEPENDENT && stage->moment == TL_MOMENT_END)
        return lost;
    return tl_graph_select(graph,
                           tl_graph_binary(graph, TL_OP_LESS, lag, tl_graph_constant(graph, 0)),
                           tl_graph_constant(graph, 1 + (double)delay->state), lost);
}

/* Where a state-dependent delay vanishes, the method's own error can make it slightly negative.
 * Less than a step ahead therefore counts as the present. */
static TlNodeId forgive_error(TlGraph *graph, TlNodeId lag) {
    const TlNodeId is_near =
        tl_graph_binary(graph, TL_OP_LESS, tl_graph_constant(graph, -0.9), lag);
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
    TlDraft *draft = stage->draft;
    TlGraph *graph = draft->graph;
    const TlNodeId zero = tl_graph_constant(graph, 0), one = tl_graph_constant(graph, 1);
    const TlNodeId start = tl_draft_knob(draft, TL_KNOB_START), n = tl_graph_time(graph);
    const bool is_constant = delay->kind == TL_DELAY_CONSTANT;
    TlNodeId lag =
        is_constant
            ? tl_draft_lag(draft, delay)
            : snap(draft, in_steps(draft, tl_difference(graph, stage->time, s)),
                   tl_sum(graph, magnitude(graph, stage->time), magnitude(graph, start)), s);
    if (delay->kind == TL_DELAY_STATE_DEPENDENT)
        lag = forgive_error(graph, lag);
    const TlNodeId last_length = in_steps(draft, tl_draft_knob(draft, TL_KNOB_LAST_STEP));
    TlNodeId back = lag;
    if (stage->moment != TL_MOMENT_BEGIN)
        back = if_last(draft,
                       snap(draft, tl_difference(graph, lag, last_length), start,
                            tl_draft_knob(draft, TL_KNOB_END)),
                       tl_difference(graph, lag, one));

    const size_t slot = draft->scheme->slots[delay->state];
    const TlNodeId newer = tl_graph_unary(graph, TL_OP_FLOOR, back);
    const TlNodeId older = tl_sum(graph, newer, one);
    TlNodeId value = between(graph, tl_graph_past(graph, slot, newer),
                             tl_graph_past(graph, slot, older), tl_difference(graph, back, newer));
    if (stage->moment != TL_MOMENT_BEGIN &&
        !(is_constant && draft->part == TL_PART_LATE_LONG_STEP)) {
        const TlNodeId weight = tl_quotient(graph, tl_graph_binary(graph, TL_OP_MAX, zero, lag),
                                            if_last(draft, last_length, one));
        const TlNodeId inside = between(graph, stage->states[delay->state],
                                        tl_graph_state(graph, delay->state), weight);
        value =
            tl_graph_select(graph, tl_graph_binary(graph, TL_OP_LESS, back, zero), inside, value);
    }
    if (is_constant && tl_draft_is_late(draft))
        return (Reading){value, zero};

    const TlNodeId is_before = tl_graph_binary(graph, TL_OP_LESS, n, back);
    const TlNodeId history = history_at(
        draft, delay->state,
        tl_graph_select(graph, is_before, tl_graph_binary(graph, TL_OP_MIN, s, start), start));
    const TlNodeId is_history = stage->moment == TL_MOMENT_END
                                    ? tl_graph_binary(graph, TL_OP_LESS_EQUAL, n, back)
                                    : is_before;
    return (Reading){tl_graph_select(graph, is_history, history, value),
                     concern_of(stage, delay, lag, back, older)};
}

TlNodeId tl_concern_join(TlGraph *graph, TlNodeId a, TlNodeId b) {
    if (a == b || tl_is_constant(graph, b, 0))
        return a;
    return tl_is_constant(graph, a, 0) ? b : tl_graph_binary(graph, TL_OP_MAX, a, b);
}

/* That of its arguments; for `if`, of the test and of the branch that is taken. */
static TlNodeId inherited_concern(TlGraph *graph, const TlNode *node, const TlNodeId *map,
                                  const TlNodeId *concerns) {
    const TlNodeId *args = node->args;
    if (node->op == TL_OP_SELECT && concerns[args[1]] != concerns[args[2]])
        return tl_concern_join(
            graph, concerns[args[0]],
            tl_graph_select(graph, map[args[0]], concerns[args[1]], concerns[args[2]]));
    TlNodeId concern = tl_graph_constant(graph, 0);
    for (size_t i = 0; i < tl_op_arity(node->op); i++)
        concern = tl_concern_join(graph, concern, concerns[args[i]]);
    return concern;
}

TlNodeId *tl_stage_new_map(const TlDraft *draft) {
    return g_memdup2(draft->fixed, draft->model_size * sizeof(TlNodeId));
}

TlNodeId tl_stage_evaluate(TlDraft *draft, TlMoment moment, const TlNodeId *states,
                           const TlNodeId *roots, size_t root_count, TlNodeId *map) {
    const TlScheme *scheme = draft->scheme;
    TlGraph *graph = draft->graph;
    const Stage stage = {draft, moment, states, tl_draft_time(draft, moment)};
    const TlNodeId zero = tl_graph_constant(graph, 0);
    g_autofree bool *reached = tl_graph_reachable(scheme->model->graph, roots, root_count);
    g_autofree TlNodeId *concerns = g_new(TlNodeId, draft->model_size);
    g_autofree const TlDelay **delays = g_new0(const TlDelay *, draft->model_size);
    for (size_t i = 0; i < scheme->delay_count; i++)
        delays[scheme->delays[i]->value] = scheme->delays[i];

    for (TlNodeId id = 0; id < draft->model_size; id++) {
        concerns[id] = zero;
        if (!reached[id] || map[id] != TL_NO_NODE)
            continue;
        const TlNode node = tl_graph_node(scheme->model->graph, id);
        if (tl_draft_too_large(draft, 1)) {
            map[id] = zero;
            continue;
        }
        concerns[id] = inherited_concern(graph, &node, map, concerns);
        if (node.op == TL_OP_PAST) {
            g_assert(delays[id]);
            const Reading reading = read_delayed(&stage, delays[id], map[node.args[0]]);
            map[id] = reading.value;
            concerns[id] = tl_concern_join(graph, concerns[id], reading.concern);
        } else {
            map[id] = node.op == TL_OP_STATE ? states[node.index]
                                             : copy_node(graph, node, map, stage.time);
        }
    }
    TlNodeId concern = zero;
    for (size_t i = 0; i < root_count; i++)
        concern = tl_concern_join(graph, concern, concerns[roots[i]]);
    return concern;
}
