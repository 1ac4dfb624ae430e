#include "expr/graph.h"

#include <string.h>

struct TlGraph {
    GArray *nodes;
    /* Open addressing over ids: a GHashTable would cost an allocation for each of a million nodes.
     */
    TlNodeId *slots;
    size_t slot_count; /* a power of two, more than twice the nodes */
};

static uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static size_t hash_node(const TlNode *node) {
    const uint64_t words[] = {node->op,      node->index,   node->args[0],
                              node->args[1], node->args[2], bits_of(node->value)};
    uint64_t hash = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        hash = (hash ^ words[i]) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 32;
    }
    return (size_t)hash;
}

static bool same_node(const TlNode *a, const TlNode *b) {
    return a->op == b->op && a->index == b->index && a->order == b->order &&
           bits_of(a->value) == bits_of(b->value) && memcmp(a->args, b->args, sizeof a->args) == 0;
}

static const TlNode *node_at(const TlGraph *graph, TlNodeId id) {
    return &g_array_index(graph->nodes, TlNode, id);
}

static TlNodeId *find_slot(const TlGraph *graph, const TlNode *node) {
    size_t slot = hash_node(node) & (graph->slot_count - 1);
    while (graph->slots[slot] != TL_NO_NODE && !same_node(node_at(graph, graph->slots[slot]), node))
        slot = (slot + 1) & (graph->slot_count - 1);
    return &graph->slots[slot];
}

static void rebuild_slots(TlGraph *graph, size_t slot_count) {
    g_free(graph->slots);
    graph->slot_count = slot_count;
    graph->slots = g_new(TlNodeId, slot_count);
    memset(graph->slots, 0xff, slot_count * sizeof(TlNodeId));
    for (TlNodeId id = 0; id < graph->nodes->len; id++)
        *find_slot(graph, node_at(graph, id)) = id;
}

TlGraph *tl_graph_new(void) {
    TlGraph *graph = g_new0(TlGraph, 1);
    graph->nodes = g_array_new(FALSE, FALSE, sizeof(TlNode));
    rebuild_slots(graph, 64);
    return graph;
}

TlGraph *tl_graph_copy(const TlGraph *graph) {
    TlGraph *copy = g_new0(TlGraph, 1);
    copy->nodes = g_array_copy(graph->nodes);
    copy->slots = g_memdup2(graph->slots, graph->slot_count * sizeof(TlNodeId));
    copy->slot_count = graph->slot_count;
    return copy;
}

void tl_graph_free(TlGraph *graph) {
    g_array_unref(graph->nodes);
    g_free(graph->slots);
    g_free(graph);
}

size_t tl_graph_size(const TlGraph *graph) {
    return graph->nodes->len;
}

TlNode tl_graph_node(const TlGraph *graph, TlNodeId id) {
    return *node_at(graph, id);
}

static TlNodeId intern(TlGraph *graph, TlNode node) {
    node.uses = tl_op_traits[node.op].reads;
    for (size_t i = 0; i < G_N_ELEMENTS(node.args); i++) {
        if (i < tl_op_arity(node.op))
            node.uses |= node_at(graph, node.args[i])->uses;
        else
            node.args[i] = TL_NO_NODE;
    }
    if (2 * (size_t)graph->nodes->len >= graph->slot_count)
        rebuild_slots(graph, 2 * graph->slot_count);
    TlNodeId *slot = find_slot(graph, &node);
    if (*slot == TL_NO_NODE) {
        *slot = graph->nodes->len;
        g_array_append_val(graph->nodes, node);
    }
    return *slot;
}

TlNodeId tl_graph_add(TlGraph *graph, TlNode node) {
    const size_t arity = tl_op_arity(node.op);
    if (arity == 0)
        return intern(graph, node);

    const TlNode *first = node_at(graph, node.args[0]);
    if (node.op == TL_OP_PAST && node.order == 0 && first->op == TL_OP_TIME)
        return tl_graph_state(graph, node.index);
    if (node.op == TL_OP_SELECT && first->op == TL_OP_CONSTANT)
        return node.args[first->value != 0 ? 1 : 2];

    double values[3] = {0};
    for (size_t i = 0; i < arity; i++) {
        if (tl_op_traits[node.op].reads || node_at(graph, node.args[i])->op != TL_OP_CONSTANT)
            return intern(graph, node);
        values[i] = node_at(graph, node.args[i])->value;
    }
    return tl_graph_constant(graph, tl_op_apply(node.op, values[0], values[1], values[2]));
}

TlNodeId tl_graph_constant(TlGraph *graph, double value) {
    return intern(graph, (TlNode){.op = TL_OP_CONSTANT, .value = value});
}

TlNodeId tl_graph_time(TlGraph *graph) {
    return intern(graph, (TlNode){.op = TL_OP_TIME});
}

TlNodeId tl_graph_parameter(TlGraph *graph, size_t parameter) {
    return intern(graph, (TlNode){.op = TL_OP_PARAMETER, .index = (uint32_t)parameter});
}

TlNodeId tl_graph_state(TlGraph *graph, size_t state) {
    return intern(graph, (TlNode){.op = TL_OP_STATE, .index = (uint32_t)state});
}

TlNodeId tl_graph_past(TlGraph *graph, size_t state, TlNodeId time) {
    return tl_graph_past_derivative(graph, state, 0, time);
}

TlNodeId tl_graph_past_derivative(TlGraph *graph, size_t state, uint32_t order, TlNodeId time) {
    return tl_graph_add(
        graph,
        (TlNode){.op = TL_OP_PAST, .index = (uint32_t)state, .order = order, .args = {time}});
}

TlNodeId tl_graph_unary(TlGraph *graph, TlOp op, TlNodeId a) {
    return tl_graph_add(graph, (TlNode){.op = op, .args = {a}});
}

TlNodeId tl_graph_binary(TlGraph *graph, TlOp op, TlNodeId a, TlNodeId b) {
    return tl_graph_add(graph, (TlNode){.op = op, .args = {a, b}});
}

TlNodeId tl_graph_select(TlGraph *graph, TlNodeId test, TlNodeId then, TlNodeId otherwise) {
    return tl_graph_add(graph, (TlNode){.op = TL_OP_SELECT, .args = {test, then, otherwise}});
}

bool *tl_graph_reachable(const TlGraph *graph, const TlNodeId *roots, size_t root_count) {
    bool *reached = g_new0(bool, tl_graph_size(graph) + 1);
    for (size_t i = 0; i < root_count; i++)
        reached[roots[i]] = true;
    for (TlNodeId id = graph->nodes->len; id-- > 0;) {
        const TlNode *node = node_at(graph, id);
        for (size_t i = 0; reached[id] && i < tl_op_arity(node->op); i++)
            reached[node->args[i]] = true;
    }
    return reached;
}

static int compare_ids(gconstpointer a, gconstpointer b) {
    const TlNodeId first = *(const TlNodeId *)a, second = *(const TlNodeId *)b;
    return (first > second) - (first < second);
}

GArray *tl_nodes_using(const TlGraph *graph, TlNodeId root, unsigned uses) {
    GArray *found = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    if (node_at(graph, root)->uses & uses)
        g_array_append_val(found, root);
    for (guint next = 0; next < found->len; next++) {
        const TlNode *node = node_at(graph, g_array_index(found, TlNodeId, next));
        for (size_t i = 0; i < tl_op_arity(node->op); i++)
            if ((node_at(graph, node->args[i])->uses & uses) &&
                g_hash_table_add(seen, GUINT_TO_POINTER(node->args[i] + 1)))
                g_array_append_val(found, node->args[i]);
    }
    g_array_sort(found, compare_ids);
    return found;
}
