/* Forward-mode automatic differentiation on the graph, and by the same sweep a first-order bound on
 * rounding errors (running error analysis). */
#include "expr/derivative.h"

#include "expr/algebra.h"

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
    case TL_OP_TGAMMA:
    case TL_OP_LGAMMA:
        return tl_product(graph, op == TL_OP_TGAMMA ? value : one,
                          tl_graph_binary(graph, TL_OP_POLYGAMMA, tl_graph_constant(graph, 0), a));
    case TL_OP_ERF:
    case TL_OP_ERFC:
        return tl_product(graph,
                          tl_graph_constant(graph, op == TL_OP_ERF ? M_2_SQRTPI : -M_2_SQRTPI),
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

/* The central difference (C(n + δ, x) − C(n − δ, x))/2δ of a Bessel function. For δ = 1 it is
 * exactly −∂C/∂x. For a small δ it gives some ten digits of ∂C/∂n, which has no closed form. */
static TlNodeId across_orders(TlGraph *graph, TlNode bessel, double distance) {
    const TlNodeId n = bessel.args[0], x = bessel.args[1];
    const TlNodeId delta = tl_graph_constant(graph, distance);
    const TlNodeId above = tl_graph_binary(graph, bessel.op, tl_sum(graph, n, delta), x);
    const TlNodeId below = tl_graph_binary(graph, bessel.op, tl_difference(graph, n, delta), x);
    return tl_quotient(graph, tl_difference(graph, above, below),
                       tl_graph_constant(graph, 2 * distance));
}

/* Between the two entries of a table that a position lies between. */
static TlNodeId gap_at(TlGraph *graph, TlNodeId table, TlNodeId position) {
    const TlNodeId next = tl_sum(graph, position, tl_graph_constant(graph, 1));
    return tl_difference(graph, tl_graph_binary(graph, TL_OP_LOOKUP, table, next),
                         tl_graph_binary(graph, TL_OP_LOOKUP, table, position));
}

/* How fast `value` changes when its arguments change at the rates da, db and dc. */
static TlNodeId chain_rule(TlGraph *graph, TlNodeId value, TlNodeId da, TlNodeId db, TlNodeId dc) {
    const TlNode node = tl_graph_node(graph, value);
    const TlNodeId zero = tl_graph_constant(graph, 0);
    const TlNodeId a = node.args[0], b = node.args[1];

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
    case TL_OP_BESSELJ:
    case TL_OP_BESSELY:
        return tl_difference(graph, steep_product(graph, da, across_orders(graph, node, 0x1p-16)),
                             steep_product(graph, db, across_orders(graph, node, 1)));
    case TL_OP_POLYGAMMA:
        return tl_product(
            graph, db,
            tl_graph_binary(graph, node.op, tl_sum(graph, a, tl_graph_constant(graph, 1)), b));
    case TL_OP_LOOKUP:
        return zero;
    case TL_OP_LOCATE:
        return tl_quotient(graph, db, gap_at(graph, a, value));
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

TlNodeId tl_own_rounding(TlGraph *graph, TlNodeId value) {
    return tl_graph_binary(graph, TL_OP_MAX, tl_graph_constant(graph, TL_UNDERFLOW),
                           tl_graph_unary(graph, TL_OP_ABS, value));
}

/* To first order an operation passes on Σ |∂value/∂argument|·bound, and rounds once more. */
static TlNodeId bound_rule(TlGraph *graph, TlNodeId value, TlNodeId a_bound, TlNodeId b_bound,
                           TlNodeId c_bound) {
    const TlNodeId bounds[] = {a_bound, b_bound, c_bound};
    const TlNodeId zero = tl_graph_constant(graph, 0), one = tl_graph_constant(graph, 1);
    TlNodeId sum = tl_own_rounding(graph, value);
    for (size_t i = 0; i < G_N_ELEMENTS(bounds); i++) {
        if (bounds[i] == zero)
            continue;
        const TlNodeId partial =
            chain_rule(graph, value, i == 0 ? one : zero, i == 1 ? one : zero, i == 2 ? one : zero);
        sum = tl_sum(graph, sum,
                     steep_product(graph, tl_graph_unary(graph, TL_OP_ABS, partial), bounds[i]));
    }
    return sum;
}

typedef TlNodeId (*Rule)(TlGraph *graph, TlNodeId value, TlNodeId of_a, TlNodeId of_b,
                         TlNodeId of_c);

/* Carries the seeds forward to the roots. A node that no seed reaches gets the constant 0. */
static void propagate(TlGraph *graph, Rule rule, const TlNodeId *roots, size_t root_count,
                      const TlSeed *seeds, size_t seed_count, TlNodeId *results) {
    const TlNodeId zero = tl_graph_constant(graph, 0);
    const size_t count = tl_graph_size(graph);
    g_autofree bool *reached = tl_graph_reachable(graph, roots, root_count);
    g_autofree TlNodeId *rates = g_new(TlNodeId, count);
    for (TlNodeId id = 0; id < count; id++)
        rates[id] = zero;
    for (size_t i = 0; i < seed_count; i++)
        rates[seeds[i].input] = seeds[i].rate;
    for (TlNodeId id = 0; id < count; id++) {
        if (!reached[id] || rates[id] != zero)
            continue;
        const TlNode node = tl_graph_node(graph, id);
        TlNodeId of[] = {zero, zero, zero};
        for (size_t i = 0; !tl_op_traits[node.op].reads && i < tl_op_arity(node.op); i++)
            of[i] = rates[node.args[i]];
        if (of[0] != zero || of[1] != zero || of[2] != zero)
            rates[id] = rule(graph, id, of[0], of[1], of[2]);
    }
    for (size_t i = 0; i < root_count; i++)
        results[i] = rates[roots[i]];
}

void tl_derive(TlGraph *graph, const TlNodeId *roots, size_t root_count, const TlSeed *seeds,
               size_t seed_count, TlNodeId *derivatives) {
    propagate(graph, chain_rule, roots, root_count, seeds, seed_count, derivatives);
}

void tl_bound_rounding(TlGraph *graph, const TlNodeId *roots, size_t root_count,
                       const TlSeed *seeds, size_t seed_count, TlNodeId *bounds) {
    propagate(graph, bound_rule, roots, root_count, seeds, seed_count, bounds);
}
