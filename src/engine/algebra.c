#include "engine/algebra.h"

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
