/* Discontinuity locking (Park and Barton): every switch in an expression is replaced by a mode that
 * stays fixed during a step, and by a guard, the switching function that says when it must change.
 */
#include "solver/adaptive/locking.h"

#include "expr/algebra.h"

#include <math.h>

typedef struct {
    TlLocked *locked;
    GArray *switches; /* of TlSwitch */
    GArray *owners;   /* of TlNodeId: the original node of each switch */
    unsigned *uses;   /* for each original node: its TlUses other than through modes */
} Locker;

static const unsigned VARYING = TL_USES_TIME | TL_USES_STATE | TL_USES_PAST | TL_USES_INTEGRAL;

bool tl_switch_follow(const TlSwitch *held, double guard, double *mode) {
    const double before = *mode;
    *mode = tl_op_apply(held->op, guard, 0, 0);
    return *mode != before && !(isnan(*mode) && isnan(before));
}

/* Adds a switch with the guard a − b, and returns its mode. */
static TlNodeId add_switch(Locker *locker, TlNodeId owner, TlOp op, TlNodeId a, TlNodeId b) {
    TlGraph *graph = locker->locked->graph;
    TlSwitch added = {.op = op, .guard = tl_difference(graph, a, b), .uses = locker->uses[owner]};
    TlNodeId core = added.guard;
    while (tl_graph_node(graph, core).op == TL_OP_NEGATE)
        core = tl_graph_node(graph, core).args[0];
    const TlNode node = tl_graph_node(graph, core);
    const bool compares = node.op == TL_OP_SUBTRACT;
    added.surface[0] = compares ? MIN(node.args[0], node.args[1]) : core;
    added.surface[1] = compares ? MAX(node.args[0], node.args[1]) : TL_NO_NODE;
    g_array_append_val(locker->switches, added);
    g_array_append_val(locker->owners, owner);
    return tl_graph_state(graph, locker->locked->first_mode + locker->switches->len - 1);
}

/* `node` has its locked arguments already. */
static TlNodeId lock(Locker *locker, TlNodeId id, TlNode node) {
    TlGraph *graph = locker->locked->graph;
    const TlNodeId a = node.args[0], b = node.args[1], zero = tl_graph_constant(graph, 0);
    TlNodeId mode;
    switch (node.op) {
    case TL_OP_HEAV:
    case TL_OP_SIGN:
    case TL_OP_FLOOR:
        mode = add_switch(locker, id, node.op, a, zero);
        break;
    case TL_OP_CEIL:
        mode = tl_difference(graph, zero, add_switch(locker, id, TL_OP_FLOOR, zero, a));
        break;
    case TL_OP_LESS:
        mode = add_switch(locker, id, TL_OP_LESS, a, b);
        break;
    case TL_OP_LESS_EQUAL:
        mode = add_switch(locker, id, TL_OP_HEAV, b, a);
        break;
    case TL_OP_ABS:
        return tl_graph_select(graph, add_switch(locker, id, TL_OP_LESS, a, zero),
                               tl_graph_unary(graph, TL_OP_NEGATE, a), a);
    case TL_OP_MIN:
        return tl_graph_select(graph, add_switch(locker, id, TL_OP_LESS, a, b), a, b);
    case TL_OP_MAX:
        return tl_graph_select(graph, add_switch(locker, id, TL_OP_LESS, b, a), a, b);
    case TL_OP_MOD:
        mode = add_switch(locker, id, TL_OP_FLOOR, tl_quotient(graph, a, b), zero);
        return tl_difference(graph, a, tl_product(graph, b, mode));
    default:
        g_assert(!tl_op_has(node.op, TL_TRAIT_JUMP | TL_TRAIT_KINK));
        return tl_graph_add(graph, node);
    }
    locker->uses[id] = 0;
    return mode;
}

static TlNodeId both(TlGraph *graph, TlNodeId a, TlNodeId b) {
    return tl_is_constant(graph, a, 1) ? b : tl_graph_binary(graph, TL_OP_AND, a, b);
}

static TlNodeId either(TlGraph *graph, TlNodeId a, TlNodeId b) {
    if (a == TL_NO_NODE || a == b || tl_is_constant(graph, b, 1))
        return b;
    return tl_is_constant(graph, a, 1) ? a : tl_graph_binary(graph, TL_OP_OR, a, b);
}

static void find_gates(Locker *locker, const TlGraph *graph, const TlNodeId *roots,
                       size_t root_count) {
    TlLocked *locked = locker->locked;
    TlNodeId *gates = locked->gate_of;
    for (size_t i = 0; i < root_count; i++)
        gates[roots[i]] = tl_graph_constant(locked->graph, 1);
    for (TlNodeId id = (TlNodeId)tl_graph_size(graph); id-- > 0;) {
        const TlNode node = tl_graph_node(graph, id);
        for (size_t i = 0; gates[id] != TL_NO_NODE && i < tl_op_arity(node.op); i++) {
            TlNodeId gate = gates[id];
            if (node.op == TL_OP_SELECT && i > 0 && locker->uses[node.args[0]] == 0) {
                const TlNodeId test = locked->node_of[node.args[0]];
                gate = both(locked->graph, gate,
                            i == 1 ? test : tl_graph_unary(locked->graph, TL_OP_NOT, test));
            }
            gates[node.args[i]] = either(locked->graph, gates[node.args[i]], gate);
        }
    }
}

static void lock_all(Locker *locker, const TlGraph *graph, const bool *reached,
                     const bool *is_present) {
    TlLocked *locked = locker->locked;
    for (TlNodeId id = 0; id < tl_graph_size(graph); id++) {
        locked->node_of[id] = locked->gate_of[id] = TL_NO_NODE;
        if (!reached[id])
            continue;
        TlNode node = tl_graph_node(graph, id);
        if (node.op == TL_OP_PAST && is_present && is_present[id])
            node = (TlNode){.op = TL_OP_STATE, .index = node.index, .uses = TL_USES_STATE};
        const size_t arity = tl_op_arity(node.op);

        for (size_t i = 0; i < arity; i++) {
            const TlNodeId argument = node.args[i];
            locker->uses[id] |= locker->uses[argument];
            node.args[i] = locked->node_of[argument];
        }
        locker->uses[id] |= tl_op_traits[node.op].reads & VARYING;
        locked->node_of[id] =
            locker->uses[id] ? lock(locker, id, node) : tl_graph_add(locked->graph, node);
    }
}

void tl_locked_init(TlLocked *locked, const TlGraph *graph, const TlNodeId *roots,
                    size_t root_count, size_t rate_count, size_t first_mode,
                    const bool *is_present) {
    const size_t size = tl_graph_size(graph);
    *locked = (TlLocked){.graph = tl_graph_copy(graph),
                         .first_mode = first_mode,
                         .node_of = g_new0(TlNodeId, size),
                         .gate_of = g_new0(TlNodeId, size)};
    g_autofree bool *reached = tl_graph_reachable(graph, roots, root_count);
    g_autofree unsigned *uses = g_new0(unsigned, size);
    g_autoptr(GArray) owners = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    Locker locker = {locked, g_array_new(FALSE, FALSE, sizeof(TlSwitch)), owners, uses};
    lock_all(&locker, graph, reached, is_present);
    find_gates(&locker, graph, roots, root_count);

    locked->switch_count = locker.switches->len;
    locked->switches = (TlSwitch *)g_array_free(locker.switches, FALSE);
    g_autofree bool *in_rates = tl_graph_reachable(graph, roots, rate_count);
    for (size_t k = 0; k < locked->switch_count; k++) {
        const TlNodeId owner = g_array_index(owners, TlNodeId, k);
        locked->switches[k].watched = tl_locked_gated(locked, owner, locked->switches[k].guard);
        locked->switches[k].order = !in_rates[owner] ? INT_MAX
                                    : tl_op_has(tl_graph_node(graph, owner).op, TL_TRAIT_KINK) ? 2
                                                                                               : 1;
    }
}

void tl_locked_clear(TlLocked *locked) {
    g_clear_pointer(&locked->graph, tl_graph_free);
    g_free(locked->switches);
    g_free(locked->node_of);
    g_free(locked->gate_of);
}

TlNodeId tl_locked_gated(TlLocked *locked, TlNodeId user, TlNodeId value) {
    return tl_graph_select(locked->graph, locked->gate_of[user], value,
                           tl_graph_constant(locked->graph, NAN));
}
