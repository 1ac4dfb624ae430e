/* The expression graph, with hash-consing (equal nodes are stored once) and constant folding. */
#include "expr/graph.h"
#include "expr/lookup.h"

#include <math.h>
#include <string.h>

G_STATIC_ASSERT(sizeof(TlNode) == 32);

/* With the hash beside the id, neither a search nor a resizing looks at other nodes. */
typedef struct {
    TlNodeId id;
    uint32_t hash;
} HashSlot;

/* Most nodes are the first to use their newest argument, and are found through it, in memory that
 * is still in the cache. The others are in a hash table with open addressing. */
struct TlGraph {
    TlNode *nodes;
    TlNodeId *first_users;
    size_t count, capacity;
    HashSlot *slots;
    size_t slot_count; /* a power of two, of which a quarter or more are empty */
    size_t hashed_count;
    GPtrArray *tables; /* of TlLookupTable */
};

static uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static uint32_t hash_node(const TlNode *node) {
    const uint64_t words[] = {node->op,      node->index,   node->args[0],
                              node->args[1], node->args[2], bits_of(node->value)};
    uint64_t hash = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        hash = (hash ^ words[i]) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 32;
    }
    return (uint32_t)hash;
}

static bool same_node(const TlNode *a, const TlNode *b) {
    return a->op == b->op && a->index == b->index && a->order == b->order &&
           bits_of(a->value) == bits_of(b->value) && memcmp(a->args, b->args, sizeof a->args) == 0;
}

static const TlNode *node_at(const TlGraph *graph, TlNodeId id) {
    return &graph->nodes[id];
}

/* The slot of the node, or an empty one. `node` is NULL if it is known not to be there. */
static HashSlot *find_slot(const TlGraph *graph, const TlNode *node, uint32_t hash) {
    for (size_t i = hash;; i++) {
        HashSlot *slot = &graph->slots[i & (graph->slot_count - 1)];
        if (slot->id == TL_NO_NODE ||
            (node && slot->hash == hash && same_node(node_at(graph, slot->id), node)))
            return slot;
    }
}

static void resize_slots(TlGraph *graph, size_t slot_count) {
    g_autofree HashSlot *old = graph->slots;
    const size_t old_count = graph->slot_count;
    graph->slot_count = slot_count;
    graph->slots = g_new(HashSlot, slot_count);
    memset(graph->slots, 0xff, slot_count * sizeof(HashSlot));
    for (size_t i = 0; i < old_count; i++)
        if (old[i].id != TL_NO_NODE)
            *find_slot(graph, NULL, old[i].hash) = old[i];
}

/* By a quarter only, as a graph may take much of the memory. */
static void grow(TlGraph *graph) {
    graph->capacity += graph->capacity / 4 + 64;
    graph->nodes = g_renew(TlNode, graph->nodes, graph->capacity);
    graph->first_users = g_renew(TlNodeId, graph->first_users, graph->capacity);
}

TlGraph *tl_graph_new(void) {
    TlGraph *graph = g_new0(TlGraph, 1);
    graph->tables = g_ptr_array_new_with_free_func((GDestroyNotify)tl_lookup_table_unref);
    graph->capacity = 64;
    graph->nodes = g_new0(TlNode, graph->capacity);
    graph->first_users = g_new0(TlNodeId, graph->capacity);
    resize_slots(graph, 64);
    return graph;
}

TlGraph *tl_graph_copy(const TlGraph *graph) {
    TlGraph *copy = g_memdup2(graph, sizeof *graph);
    copy->nodes = g_memdup2(graph->nodes, graph->count * sizeof(TlNode));
    copy->first_users = g_memdup2(graph->first_users, graph->count * sizeof(TlNodeId));
    copy->capacity = graph->count;
    copy->tables = g_ptr_array_copy(graph->tables, NULL, NULL);
    for (guint i = 0; i < copy->tables->len; i++)
        tl_lookup_table_ref(copy->tables->pdata[i]);
    copy->slots = g_memdup2(graph->slots, graph->slot_count * sizeof(HashSlot));
    return copy;
}

void tl_graph_free(TlGraph *graph) {
    g_free(graph->nodes);
    g_free(graph->first_users);
    g_free(graph->slots);
    g_ptr_array_unref(graph->tables);
    g_free(graph);
}

size_t tl_graph_size(const TlGraph *graph) {
    return graph->count;
}

TlNode tl_graph_node(const TlGraph *graph, TlNodeId id) {
    return *node_at(graph, id);
}

/* Where the node's id stands, or is to stand. */
static TlNodeId *find_home(TlGraph *graph, const TlNode *node) {
    TlNodeId newest = node->args[0];
    for (size_t i = 1; i < tl_op_arity(node->op); i++)
        newest = MAX(newest, node->args[i]);
    TlNodeId *home = newest == TL_NO_NODE ? NULL : &graph->first_users[newest];
    if (home && (*home == TL_NO_NODE || same_node(node_at(graph, *home), node)))
        return home;
    if (4 * graph->hashed_count >= 3 * graph->slot_count)
        resize_slots(graph, 2 * graph->slot_count);
    const uint32_t hash = hash_node(node);
    HashSlot *slot = find_slot(graph, node, hash);
    slot->hash = hash;
    graph->hashed_count += slot->id == TL_NO_NODE;
    return &slot->id;
}

static TlNodeId intern(TlGraph *graph, TlNode node) {
    node.uses = (uint16_t)tl_op_traits[node.op].reads;
    for (size_t i = 0; i < G_N_ELEMENTS(node.args); i++) {
        if (i < tl_op_arity(node.op))
            node.uses |= node_at(graph, node.args[i])->uses;
        else
            node.args[i] = TL_NO_NODE;
    }
    if (graph->count == graph->capacity)
        grow(graph);
    TlNodeId *home = find_home(graph, &node);
    if (*home == TL_NO_NODE) {
        *home = (TlNodeId)graph->count++;
        graph->nodes[*home] = node;
        graph->first_users[*home] = TL_NO_NODE;
    }
    return *home;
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

TlNodeId tl_graph_table(TlGraph *graph, double *values, size_t count) {
    TlLookupTable *table = tl_lookup_table_new(values, count);
    if (table)
        g_ptr_array_add(graph->tables, table);
    return tl_graph_constant(graph, table ? tl_lookup_table_handle(table) : NAN);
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
    for (TlNodeId id = (TlNodeId)graph->count; id-- > 0;) {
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

/* The roots and what they need, where `uses` is 0 or they have any of those. NULL beyond `most`. */
static GArray *find_nodes(const TlGraph *graph, const TlNodeId *roots, size_t root_count,
                          unsigned uses, size_t most) {
    g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    const TlNodeId *ids = roots;
    for (size_t count = root_count, next = 0; found->len <= most && count <= most; next++) {
        for (size_t i = 0; i < count; i++)
            if ((uses == 0 || node_at(graph, ids[i])->uses & uses) &&
                g_hash_table_add(seen, GUINT_TO_POINTER(ids[i] + 1)))
                g_array_append_val(found, ids[i]);
        if (next == found->len) {
            g_array_sort(found, compare_ids);
            return g_steal_pointer(&found);
        }
        const TlNode *node = node_at(graph, g_array_index(found, TlNodeId, next));
        ids = node->args;
        count = tl_op_arity(node->op);
    }
    return NULL;
}

GArray *tl_nodes_using(const TlGraph *graph, TlNodeId root, unsigned uses) {
    return find_nodes(graph, &root, 1, uses, SIZE_MAX);
}

static TlNodeId position_in(GArray *ids, TlNodeId id) {
    guint position = 0;
    g_array_binary_search(ids, &id, compare_ids, &position);
    return position;
}

TlGraph *tl_graph_extract(const TlGraph *graph, TlNodeId *roots, size_t root_count, size_t most,
                          GArray **origins) {
    GArray *ids = *origins = find_nodes(graph, roots, root_count, 0, most);
    if (!ids)
        return NULL;
    TlGraph *part = tl_graph_new();
    for (guint k = 0; k < ids->len; k++) {
        TlNode node = *node_at(graph, g_array_index(ids, TlNodeId, k));
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            node.args[i] = position_in(ids, node.args[i]);
        intern(part, node);
    }
    for (size_t i = 0; i < root_count; i++)
        roots[i] = position_in(ids, roots[i]);
    return part;
}
