#include "engine/derivative.h"

#include "engine/algebra.h"

#include <math.h>

static TlNodeId square(TlGraph *graph, TlNodeId a) {
    return tl_product(graph, a, a);
}

static TlNodeId choose(TlGraph *graph, TlNodeId test, TlNodeId then, TlNodeId otherwise) {
    return then == otherwise ? then : tl_graph_select(graph, test, then, otherwise);
}

/* rate·slope, but 0 for a rate of 0 even where the slope is infinite, as that of √a at 0: an input
 * that stays fixed must not spoil the derivative by another. */
static TlNodeId steep_product(TlGraph *graph, TlNodeId rate, TlNodeId slope) {
    return choose(graph, rate, tl_product(graph, rate, slope), tl_graph_constant(graph, 0));
}

/* g′(a), where `value` is g(a). Steps count as flat. */
static TlNodeId slope_of(TlGraph *graph, TlOp op, TlNodeId value, TlNodeId a) {
    const TlNodeId one = tl_graph_constant(graph, 1);
    switch (op) {
    case TL_OP_SIN:
        return tl_graph_unary(graph, TL_OP_COS, a);
    case TL_OP_COS:
        return tl_graph_unary(graph, TL_OP_NEGATE, tl_graph_unary(graph, TL_OP_SIN, a));
    case TL_OP_TAN:
        return tl_sum(graph, one, square(graph, value));
    case TL_OP_ASIN:
    case TL_OP_ACOS:
        return tl_quotient(
            graph, tl_graph_constant(graph, op == TL_OP_ASIN ? 1 : -1),
            tl_graph_unary(graph, TL_OP_SQRT, tl_difference(graph, one, square(graph, a))));
    case TL_OP_ATAN:
        return tl_quotient(graph, one, tl_sum(graph, one, square(graph, a)));
    case TL_OP_SINH:
        return tl_graph_unary(graph, TL_OP_COSH, a);
    case TL_OP_COSH:
        return tl_graph_unary(graph, TL_OP_SINH, a);
    case TL_OP_TANH:
        return tl_difference(graph, one, square(graph, value));
    case TL_OP_EXP:
        return value;
    case TL_OP_LOG:
        return tl_quotient(graph, one, a);
    case TL_OP_LOG10:
        return tl_quotient(graph, tl_graph_constant(graph, M_LOG10E), a);
    case TL_OP_SQRT:
        return tl_quotient(graph, tl_graph_constant(graph, 0.5), value);
    case TL_OP_ABS:
        return tl_graph_unary(graph, TL_OP_SIGN, a);
    case TL_OP_ERF:
        return tl_product(graph, tl_graph_constant(graph, M_2_SQRTPI),
                          tl_graph_unary(graph, TL_OP_EXP,
                                         tl_graph_unary(graph, TL_OP_NEGATE, square(graph, a))));
    default:
        return tl_graph_constant(graph, 0);
    }
}

/* (a^b)′ = b a^(b−1) a′ + a^b ln(a) b′, without the 0·∞ that either term has at a = 0. */
static TlNodeId derive_power(TlGraph *graph, TlNodeId value, TlNodeId a, TlNodeId b, TlNodeId da,
                             TlNodeId db) {
    const TlNodeId zero = tl_graph_constant(graph, 0);
    const TlNodeId lower = tl_graph_binary(graph, TL_OP_POWER, a,
                                           tl_difference(graph, b, tl_graph_constant(graph, 1)));
    const TlNodeId by_base = choose(graph, b, tl_product(graph, b, lower), zero);
    const TlNodeId by_exponent =
        choose(graph, value, tl_product(graph, value, tl_graph_unary(graph, TL_OP_LOG, a)), zero);
    return tl_sum(graph, steep_product(graph, da, by_base), steep_product(graph, db, by_exponent));
}

static TlNodeId derive_node(TlGraph *graph, TlNodeId value, const TlNodeId *rates) {
    const TlNode node = tl_graph_node(graph, value);
    const TlNodeId zero = tl_graph_constant(graph, 0);
    TlNodeId argument_rates[] = {zero, zero, zero};
    for (size_t i = 0; node.op != TL_OP_PAST && i < tl_op_arity(node.op); i++)
        argument_rates[i] = rates[node.args[i]];
    const TlNodeId a = node.args[0], b = node.args[1];
    const TlNodeId da = argument_rates[0], db = argument_rates[1], dc = argument_rates[2];
    if (da == zero && db == zero && dc == zero)
        return zero;

    switch (node.op) {
    case TL_OP_NEGATE:
        return tl_difference(graph, zero, da);
    case TL_OP_ADD:
        return tl_sum(graph, da, db);
    case TL_OP_SUBTRACT:
        return tl_difference(graph, da, db);
    case TL_OP_MULTIPLY:
        return tl_sum(graph, tl_product(graph, da, b), tl_product(graph, db, a));
    case TL_OP_DIVIDE:
        return tl_quotient(graph, tl_difference(graph, da, tl_product(graph, db, value)), b);
    case TL_OP_POWER:
        return derive_power(graph, value, a, b, da, db);
    case TL_OP_ATAN2:
        return tl_quotient(graph,
                           tl_difference(graph, tl_product(graph, da, b), tl_product(graph, db, a)),
                           tl_sum(graph, square(graph, a), square(graph, b)));
    case TL_OP_MIN:
        return choose(graph, tl_graph_binary(graph, TL_OP_LESS, a, b), da, db);
    case TL_OP_MAX:
        return choose(graph, tl_graph_binary(graph, TL_OP_LESS, b, a), da, db);
    case TL_OP_MOD:
        return tl_difference(
            graph, da,
            tl_product(graph, db, tl_graph_unary(graph, TL_OP_FLOOR, tl_quotient(graph, a, b))));
    case TL_OP_SELECT:
        return choose(graph, a, db, dc);
    case TL_OP_SQRT:
    case TL_OP_LOG:
    case TL_OP_LOG10:
    case TL_OP_ASIN:
    case TL_OP_ACOS:
        return steep_product(graph, da, slope_of(graph, node.op, value, a));
    default:
        return tl_product(graph, slope_of(graph, node.op, value, a), da);
    }
}

void tl_derive(TlGraph *graph, const TlNodeId *roots, size_t root_count, const TlSeed *seeds,
               size_t seed_count, TlNodeId *derivatives) {
    /* Later nodes, such as the derivatives of earlier calls, cannot matter. */
    TlNodeId count = 0;
    for (size_t i = 0; i < root_count; i++)
        count = MAX(count, roots[i] + 1);
    g_autofree TlNodeId *rates = g_new(TlNodeId, count + 1);
    g_autofree bool *reached = g_new0(bool, count + 1);
    for (size_t i = 0; i < root_count; i++)
        reached[roots[i]] = true;
    for (TlNodeId id = count; id-- > 0;) {
        const TlNode node = tl_graph_node(graph, id);
        for (size_t i = 0; reached[id] && i < tl_op_arity(node.op); i++)
            reached[node.args[i]] = true;
        rates[id] = TL_NO_NODE;
    }
    for (size_t i = 0; i < seed_count; i++)
        rates[MIN(seeds[i].input, count)] = seeds[i].rate;
    for (TlNodeId id = 0; id < count; id++)
        if (reached[id] && rates[id] == TL_NO_NODE)
            rates[id] = derive_node(graph, id, rates);
    for (size_t i = 0; i < root_count; i++)
        derivatives[i] = rates[roots[i]];
}
