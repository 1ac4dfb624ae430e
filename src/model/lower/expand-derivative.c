/* The time derivative of an expression in an equation, as in d/dt [x - c x(t - 1)] = …, by the
 * chain rule. The derivative of the equation's own state is its unknown, and that of a past value
 * is a neutral term times the rate of its time. */

#include "base/i18n.h"
#include "expr/algebra.h"
#include "expr/derivative.h"
#include "model/lower/expander.h"

static TlNodeId derive(TlGraph *graph, TlNodeId root, const TlSeed *seeds, size_t count) {
    TlNodeId derivative;
    tl_derive(graph, &root, 1, seeds, count, &derivative);
    return derivative;
}

/* False if the input is neither the equation's own state nor one of its past values at a time that
 * does not depend on the state. */
static bool add_seed(TlGraph *graph, const TlClause *equation, TlNodeId id, GArray *seeds) {
    const TlNode node = tl_graph_node(graph, id);
    const uint32_t top = equation->state + equation->order - 1;
    if (node.index < equation->state || node.index > top || node.order > 0)
        return false;
    if (node.op == TL_OP_STATE && node.index == top)
        return true;
    const TlNodeId time = node.op == TL_OP_PAST ? node.args[0] : tl_graph_time(graph);
    if (tl_graph_node(graph, time).uses & ~(unsigned)(TL_USES_TIME | TL_USES_PARAMETER))
        return false;
    const TlNodeId rate = node.index < top ? tl_graph_past(graph, node.index + 1, time)
                                           : tl_graph_past_derivative(graph, top, 1, time);
    const TlSeed seed = {
        id, tl_product(graph, rate, derive(graph, time, (const TlSeed *)seeds->data, 1))};
    g_array_append_val(seeds, seed);
    return true;
}

bool tl_expand_derivative(TlExpander *expander, uint32_t index) {
    TlSource *source = expander->source;
    TlGraph *graph = expander->graph;
    const TlCallFrame *frame = tl_expander_frame(expander);
    const TlSpan place = tl_source_term(source, index)->span;
    const TlExpanded operand = tl_expander_pop(expander);
    const unsigned known = TL_USES_PARAMETER | TL_USES_TIME | TL_USES_STATE | TL_USES_PAST;
    bool is_sound = frame->equation != TL_NONE && !operand.has_derivative &&
                    !tl_expander_is_shifted(expander, frame->now) &&
                    !(tl_graph_node(graph, operand.node).uses & ~known);
    const TlClause *equation = tl_source_clause(source, is_sound ? frame->equation : 0);
    const TlNodeId one = tl_graph_constant(graph, 1);
    g_autoptr(GArray) seeds = g_array_new(FALSE, FALSE, sizeof(TlSeed));
    g_array_append_vals(seeds, &(TlSeed){tl_graph_time(graph), one}, 1);
    g_autoptr(GArray) nodes = tl_nodes_using(graph, operand.node, known);
    for (guint i = 0; i < nodes->len && is_sound; i++) {
        const TlNodeId id = g_array_index(nodes, TlNodeId, i);
        const TlOp op = tl_graph_node(graph, id).op;
        /* The derivative of a jump is no function. */
        is_sound =
            !tl_op_has(op, TL_TRAIT_JUMP) || tl_graph_node(graph, id).uses <= TL_USES_PARAMETER;
        if (op != TL_OP_STATE && op != TL_OP_PAST)
            continue;
        /* Each derivative passes over the whole graph, at a fraction of an operation a node. */
        const size_t cost = tl_graph_size(graph) / 16;
        expander->operation_count += cost;
        if (!tl_expander_count(expander, 0))
            return false;
        is_sound = equation->state != TL_NONE && add_seed(graph, equation, id, seeds);
    }
    if (!is_sound || equation->state == TL_NONE)
        return tl_source_error(source, place,
                               _("This cannot be differentiated here. In an equation, the brackets "
                                 "may hold a smooth formula of t, its own state and that state's "
                                 "past. Write any other derivative term by term."));
    const TlSeed own = {tl_graph_state(graph, equation->state + equation->order - 1), one};
    const TlNodeId rest = derive(graph, operand.node, (const TlSeed *)seeds->data, seeds->len);
    return tl_expander_push(expander,
                            (TlExpanded){rest, 0, true, derive(graph, operand.node, &own, 1)});
}
