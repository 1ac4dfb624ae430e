#include "model/lower/linear.h"

#include "expr/algebra.h"

bool tl_is_linear(TlOp op, const bool holds[3]) {
    switch (op) {
    case TL_OP_NEGATE:
    case TL_OP_ADD:
    case TL_OP_SUBTRACT:
        return true;
    case TL_OP_MULTIPLY:
        return !(holds[0] && holds[1]);
    case TL_OP_DIVIDE:
        return !holds[1];
    case TL_OP_SELECT:
        return !holds[0];
    default:
        return !holds[0] && !holds[1] && !holds[2];
    }
}

TlNodeId tl_linear_part(TlGraph *graph, const TlNode *node, const bool holds[3],
                        const TlNodeId parts[3]) {
    const TlNodeId a = node->args[0], b = node->args[1];
    switch (node->op) {
    case TL_OP_NEGATE:
        return tl_difference(graph, tl_graph_constant(graph, 0), parts[0]);
    case TL_OP_ADD:
        return tl_sum(graph, parts[0], parts[1]);
    case TL_OP_SUBTRACT:
        return tl_difference(graph, parts[0], parts[1]);
    case TL_OP_MULTIPLY:
        return holds[0] ? tl_product(graph, parts[0], b) : tl_product(graph, a, parts[1]);
    case TL_OP_DIVIDE:
        return tl_quotient(graph, parts[0], b);
    default:
        return parts[1] == parts[2] ? parts[1] : tl_graph_select(graph, a, parts[1], parts[2]);
    }
}
