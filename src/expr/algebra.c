/* Arithmetic on nodes that keeps zeros out, and Gaussian elimination written with it. */
#include "expr/algebra.h"

bool tl_is_constant(const TlGraph *graph, TlNodeId node, double value) {
    const TlNode found = tl_graph_node(graph, node);
    return found.op == TL_OP_CONSTANT && found.value == value;
}

TlNodeId tl_sum(TlGraph *graph, TlNodeId a, TlNodeId b) {
    if (tl_is_constant(graph, a, 0))
        return b;
    return tl_is_constant(graph, b, 0) ? a : tl_graph_binary(graph, TL_OP_ADD, a, b);
}

TlNodeId tl_difference(TlGraph *graph, TlNodeId a, TlNodeId b) {
    if (tl_is_constant(graph, b, 0))
        return a;
    if (tl_is_constant(graph, a, 0))
        return tl_graph_unary(graph, TL_OP_NEGATE, b);
    return tl_graph_binary(graph, TL_OP_SUBTRACT, a, b);
}

TlNodeId tl_product(TlGraph *graph, TlNodeId a, TlNodeId b) {
    if (tl_is_constant(graph, a, 0) || tl_is_constant(graph, b, 1))
        return a;
    if (tl_is_constant(graph, b, 0) || tl_is_constant(graph, a, 1))
        return b;
    return tl_graph_binary(graph, TL_OP_MULTIPLY, a, b);
}

TlNodeId tl_quotient(TlGraph *graph, TlNodeId a, TlNodeId b) {
    if (tl_is_constant(graph, a, 0) || tl_is_constant(graph, b, 1))
        return a;
    return tl_graph_binary(graph, TL_OP_DIVIDE, a, b);
}

TlNodeId tl_sum_of(TlGraph *graph, const TlNodeId *terms, size_t count) {
    g_autofree TlNodeId *sums = g_memdup2(terms, count * sizeof *terms);
    for (; count > 1; count -= count / 2)
        for (size_t i = 0; i < count / 2; i++)
            sums[i] = tl_sum(graph, sums[i], sums[count - count / 2 + i]);
    return sums[0];
}

static void subtract_product(TlGraph *graph, TlNodeId *from, TlNodeId a, TlNodeId b) {
    *from = tl_difference(graph, *from, tl_product(graph, a, b));
}

TlNodeId tl_eliminate(TlGraph *graph, size_t n, TlNodeId *matrix, TlNodeId *vector) {
    const TlNodeId one = tl_graph_constant(graph, 1);
    TlNodeId determinant = one;
    for (size_t k = 0; k < n; k++) {
        TlNodeId *pivot = &matrix[k + n * k];
        determinant = tl_product(graph, determinant, *pivot);
        *pivot = tl_quotient(graph, one, *pivot);
        for (size_t i = k + 1; i < n; i++) {
            const TlNodeId factor = tl_product(graph, matrix[i + n * k], *pivot);
            for (size_t j = k + 1; j < n && !tl_is_constant(graph, factor, 0); j++)
                subtract_product(graph, &matrix[i + n * j], factor, matrix[k + n * j]);
            subtract_product(graph, &vector[i], factor, vector[k]);
        }
    }
    for (size_t k = n; k-- > 0;) {
        vector[k] = tl_product(graph, vector[k], matrix[k + n * k]);
        for (size_t i = 0; i < k; i++)
            subtract_product(graph, &vector[i], matrix[i + n * k], vector[k]);
    }
    return determinant;
}
