#include "model/lower/build.h"

#include <math.h>

/* A node written as slope·t − lag, where lag is free of t. TL_NO_NODE stands for a lag of zero, so
 * that the lag of t − τ is the very node τ. The slope is NaN if the node has no such form. */
typedef struct {
    double slope;
    TlNodeId lag;
} AffineTime;

static const AffineTime not_a_line = {NAN, TL_NO_NODE};

static TlNodeId negated(TlGraph *graph, TlNodeId id) {
    if (id == TL_NO_NODE)
        return id;
    const TlNode node = tl_graph_node(graph, id);
    return node.op == TL_OP_NEGATE ? node.args[0] : tl_graph_unary(graph, TL_OP_NEGATE, id);
}

static TlNodeId or_zero(TlGraph *graph, TlNodeId lag) {
    return lag == TL_NO_NODE ? tl_graph_constant(graph, 0) : lag;
}

/* The line of a node, or of its negative. */
static AffineTime line_of(TlGraph *graph, const AffineTime *lines, TlNodeId id, bool is_negated) {
    if (!(tl_graph_node(graph, id).uses & TL_USES_TIME))
        return (AffineTime){0, is_negated ? id : negated(graph, id)};
    return is_negated ? (AffineTime){-lines[id].slope, negated(graph, lines[id].lag)} : lines[id];
}

static AffineTime line_sum(TlGraph *graph, AffineTime a, AffineTime b) {
    if (a.lag == TL_NO_NODE || b.lag == TL_NO_NODE)
        return (AffineTime){a.slope + b.slope, MIN(a.lag, b.lag)};
    return (AffineTime){a.slope + b.slope, tl_graph_binary(graph, TL_OP_ADD, a.lag, b.lag)};
}

static AffineTime line_scaled(TlGraph *graph, AffineTime line, TlOp op, TlNodeId factor) {
    const TlNode node = tl_graph_node(graph, factor);
    if (node.op != TL_OP_CONSTANT)
        return not_a_line;
    return (AffineTime){tl_op_apply(op, line.slope, node.value, 0),
                        line.lag == TL_NO_NODE ? line.lag
                                               : tl_graph_binary(graph, op, line.lag, factor)};
}

static AffineTime find_line(TlGraph *graph, const AffineTime *lines, TlNode node) {
    const TlNodeId a = node.args[0], b = node.args[1];
    switch (node.op) {
    case TL_OP_TIME:
        return (AffineTime){1, TL_NO_NODE};
    case TL_OP_NEGATE:
        return line_of(graph, lines, a, true);
    case TL_OP_ADD:
    case TL_OP_SUBTRACT: {
        const AffineTime left = line_of(graph, lines, a, false);
        return line_sum(graph, left, line_of(graph, lines, b, node.op == TL_OP_SUBTRACT));
    }
    case TL_OP_MULTIPLY:
    case TL_OP_DIVIDE:
        if (tl_graph_node(graph, a).uses & TL_USES_TIME)
            return line_scaled(graph, lines[a], node.op, b);
        return node.op == TL_OP_MULTIPLY ? line_scaled(graph, lines[b], node.op, a) : not_a_line;
    case TL_OP_SELECT: {
        const AffineTime then = line_of(graph, lines, b, false);
        const AffineTime otherwise = line_of(graph, lines, node.args[2], false);
        if ((tl_graph_node(graph, a).uses & TL_USES_TIME) || then.slope != otherwise.slope)
            return not_a_line;
        const TlNodeId then_lag = or_zero(graph, then.lag);
        return (AffineTime){then.slope,
                            tl_graph_select(graph, a, then_lag, or_zero(graph, otherwise.lag))};
    }
    default:
        return not_a_line;
    }
}

static void classify(TlGraph *graph, const AffineTime *lines, TlDelay *delay) {
    const TlNode time = tl_graph_node(graph, delay->time);
    if (time.uses & (TL_USES_STATE | TL_USES_PAST)) {
        delay->kind = TL_DELAY_STATE_DEPENDENT;
    } else if (lines[delay->time].slope == 1) {
        delay->kind = TL_DELAY_CONSTANT;
        delay->lag = or_zero(graph, lines[delay->time].lag);
        return;
    } else {
        delay->kind = TL_DELAY_TIME_DEPENDENT;
    }
    const TlNodeId now = tl_graph_time(graph);
    delay->lag = time.op == TL_OP_SUBTRACT && time.args[0] == now
                     ? time.args[1]
                     : tl_graph_binary(graph, TL_OP_SUBTRACT, now, delay->time);
}

static void classify_all(TlModel *model) {
    TlGraph *graph = model->graph;
    const size_t size = tl_graph_size(graph);
    g_autofree TlNodeId *times = g_new(TlNodeId, model->delay_count + 1);
    for (size_t i = 0; i < model->delay_count; i++)
        times[i] = model->delays[i].time;
    g_autofree bool *needed = tl_graph_reachable(graph, times, model->delay_count);
    g_autofree AffineTime *lines = g_new0(AffineTime, size);
    for (TlNodeId id = 0; id < size; id++) {
        const TlNode node = tl_graph_node(graph, id);
        if (needed[id] && (node.uses & ~(unsigned)TL_USES_PARAMETER) == TL_USES_TIME)
            lines[id] = find_line(graph, lines, node);
    }
    for (size_t i = 0; i < model->delay_count; i++)
        classify(graph, lines, &model->delays[i]);
}

void tl_build_delays(TlModel *model, const TlNodeId *outputs, size_t output_count) {
    g_autoptr(GArray) dynamics = tl_model_dynamics(model);
    g_autofree bool *in_equations =
        tl_model_reachable(model, (const TlNodeId *)dynamics->data, dynamics->len);
    g_autofree bool *in_outputs = tl_model_reachable(model, outputs, output_count);
    for (size_t i = 0; i < model->integral_count; i++)
        model->integrals[i].in_equations = in_equations[model->integrals[i].value];

    GArray *delays = g_array_new(FALSE, FALSE, sizeof(TlDelay));
    for (TlNodeId id = 0; id < tl_graph_size(model->graph); id++) {
        const TlNode node = tl_graph_node(model->graph, id);
        if (node.op != TL_OP_PAST || (node.uses & TL_USES_VARIABLE) ||
            !(in_equations[id] || in_outputs[id]))
            continue;
        const TlDelay delay = {.state = node.index,
                               .order = node.order,
                               .value = id,
                               .time = node.args[0],
                               .in_equations = in_equations[id]};
        g_array_append_val(delays, delay);
    }
    model->delay_count = delays->len;
    model->delays = (TlDelay *)g_array_free(delays, FALSE);
    classify_all(model);
}
