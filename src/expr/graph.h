#pragma once

#include "expr/op.h"

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Expressions as a list of nodes in which arguments come before their users, so a pass is a loop
 * and never a recursion. Equal expressions share one node, and constant ones are folded. */
typedef struct TlGraph TlGraph;

typedef uint32_t TlNodeId;
#define TL_NO_NODE UINT32_MAX

/* It has no padding, so that its bytes can be hashed. */
typedef struct {
    TlOp op : 16;
    uint16_t uses;    /* TlUses, directly or through an argument */
    uint32_t index;   /* of the parameter or state */
    uint32_t order;   /* of the derivative that a past value reads */
    TlNodeId args[3]; /* TL_NO_NODE beyond the arity */
    double value;     /* of a constant */
} TlNode;

TlGraph *tl_graph_new(void);
/* Ids keep their meaning in the copy, so a transformation can add to it. */
TlGraph *tl_graph_copy(const TlGraph *graph);
void tl_graph_free(TlGraph *graph);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlGraph, tl_graph_free)

size_t tl_graph_size(const TlGraph *graph);
TlNode tl_graph_node(const TlGraph *graph, TlNodeId id);

TlNodeId tl_graph_constant(TlGraph *graph, double value);
/* The handle of a table, which takes over `values` and lasts as long as the graph or a copy. */
TlNodeId tl_graph_table(TlGraph *graph, double *values, size_t count);
TlNodeId tl_graph_time(TlGraph *graph);
TlNodeId tl_graph_parameter(TlGraph *graph, size_t parameter);
TlNodeId tl_graph_state(TlGraph *graph, size_t state);
/* At the time t itself this is the present value. */
TlNodeId tl_graph_past(TlGraph *graph, size_t state, TlNodeId time);
TlNodeId tl_graph_past_derivative(TlGraph *graph, size_t state, uint32_t order, TlNodeId time);
TlNodeId tl_graph_unary(TlGraph *graph, TlOp op, TlNodeId a);
TlNodeId tl_graph_binary(TlGraph *graph, TlOp op, TlNodeId a, TlNodeId b);
TlNodeId tl_graph_select(TlGraph *graph, TlNodeId test, TlNodeId then, TlNodeId otherwise);

/* Adds `node` (all but its `uses`), as when rebuilding one with new arguments. */
TlNodeId tl_graph_add(TlGraph *graph, TlNode node);

/* One flag for each node of the graph: does one of `roots` need it? Free with g_free. */
bool *tl_graph_reachable(const TlGraph *graph, const TlNodeId *roots, size_t root_count);
/* The ids of the nodes that `root` needs and that have any of these TlUses, in rising order. Takes
 * time in proportion to their number, not to the graph. */
GArray *tl_nodes_using(const TlGraph *graph, TlNodeId root, unsigned uses);
/* In as little time, a graph of only what `roots` need, whose ids then replace theirs. `origins`
 * gets the old id of each node. NULL, and nothing changes, if there are more than `most`. */
TlGraph *tl_graph_extract(const TlGraph *graph, TlNodeId *roots, size_t root_count, size_t most,
                          GArray **origins);
