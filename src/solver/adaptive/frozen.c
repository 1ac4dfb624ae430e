#include "solver/adaptive/frozen.h"

#include "expr/algebra.h"

#include <math.h>

typedef struct {
    TlFrozen *frozen;
    GArray *switches; /* of TlSwitch */
    GArray *owners;   /* of TlNodeId: the original node of each switch */
    unsigned *uses;   /* for each original node: its TlUses other than through modes */
} Freezer;

static const unsigned VARYING = TL_USES_TIME | TL_USES_STATE | TL_USES_PAST;

bool tl_switch_follow(const TlSwitch *held, double guard, double *mode) {
    const double before = *mode;
    *mode = tl_op_apply(held->op, guard, 0, 0);
    return *mode != before && !(isnan(*mode) && isnan(before));
}

/* Adds a switch with the guard a − b, and returns its mode. */
static TlNodeId add_switch(Freezer *freezer, TlNodeId owner, TlOp op, TlNodeId a, TlNodeId b) {
    TlGraph *graph = freezer->frozen->graph;
    TlSwitch added = {.op = op, .guard = tl_difference(graph, a, b), .uses = freezer->uses[owner]};
    TlNodeId core = added.guard;
    while (tl_graph_node(graph, core).op == TL_OP_NEGATE)
        core = tl_graph_node(graph, core).args[0];
    const TlNode node = tl_graph_node(graph, core);
    const bool compares = node.op == TL_OP_SUBTRACT;
    added.surface[0] = compares ? MIN(node.args[0], node.args[1]) : core;
    added.surface[1] = compares ? MAX(node.args[0], node.args[1]) : TL_NO_NODE;
    g_array_append_val(freezer->switches, added);
    g_array_append_val(freezer->owners, owner);
    return tl_graph_state(graph, freezer->frozen->first_mode + freezer->switches->len - 1);
}

/* `node` has its frozen arguments already. */
static TlNodeId freeze(Freezer *freezer, TlNodeId id, TlNode node) {
    TlGraph *graph = freezer->frozen->graph;
    const TlNodeId a = node.args[0], b = node.args[1], zero = tl_graph_constant(graph, 0);
    TlNodeId mode;
    switch (node.op) {
    case TL_OP_HEAV:
    case TL_OP_SIGN:
    case TL_OP_FLOOR:
        mode = add_switch(freezer, id, node.op, a, zero);
        break;
    case TL_OP_CEIL:
        mode = tl_difference(graph, zero, add_switch(freezer, id, TL_OP_FLOOR, zero, a));
        break;
    case TL_OP_LESS:
        mode = add_switch(freezer, id, TL_OP_LESS, a, b);
        break;
    case TL_OP_LESS_EQUAL:
        mode = add_switch(freezer, id, TL_OP_HEAV, b, a);
        break;
    case TL_OP_ABS:
        return tl_graph_select(graph, add_switch(freezer, id, TL_OP_LESS, a, zero),
                               tl_graph_unary(graph, TL_OP_NEGATE, a), a);
    case TL_OP_MIN:
        return tl_graph_select(graph, add_switch(freezer, id, TL_OP_LESS, a, b), a, b);
    case TL_OP_MAX:
        return tl_graph_select(graph, add_switch(freezer, id, TL_OP_LESS, b, a), a, b);
    case TL_OP_MOD:
        mode = add_switch(freezer, id, TL_OP_FLOOR, tl_quotient(graph, a, b), zero);
        return tl_difference(graph, a, tl_product(graph, b, mode));
    default:
        g_assert(!tl_op_has(node.op, TL_TRAIT_JUMP | TL_TRAIT_KINK));
        return tl_graph_add(graph, node);
    }
    freezer->uses[id] = 0;
    return mode;
}

/* A smooth pulse such as exp(−((t − 50)/w)²) has no switch, and a long step could miss it. A switch
 * that nothing uses makes a step end where t − 50 is 0. */
static void mark_pulse_centre(Freezer *freezer, const TlGraph *graph, TlNodeId id) {
    const TlNode node = tl_graph_node(graph, id);
    if (node.op != TL_OP_SUBTRACT && node.op != TL_OP_ADD)
        return;
    const TlNode a = tl_graph_node(graph, node.args[0]), b = tl_graph_node(graph, node.args[1]);
    if (freezer->uses[id] == TL_USES_TIME && (a.op == TL_OP_TIME || b.op == TL_OP_TIME))
        add_switch(freezer, id, TL_OP_HEAV, freezer->frozen->node_of[id],
                   tl_graph_constant(freezer->frozen->graph, 0));
}

static TlNodeId both(TlGraph *graph, TlNodeId a, TlNodeId b) {
    return tl_is_constant(graph, a, 1) ? b : tl_graph_binary(graph, TL_OP_AND, a, b);
}

static TlNodeId either(TlGraph *graph, TlNodeId a, TlNodeId b) {
    if (a == TL_NO_NODE || a == b || tl_is_constant(graph, b, 1))
        return b;
    return tl_is_constant(graph, a, 1) ? a : tl_graph_binary(graph, TL_OP_OR, a, b);
}

static void find_gates(Freezer *freezer, const TlGraph *graph, const TlNodeId *roots,
                       size_t root_count) {
    TlFrozen *frozen = freezer->frozen;
    TlNodeId *gates = frozen->gate_of;
    for (size_t i = 0; i < root_count; i++)
        gates[roots[i]] = tl_graph_constant(frozen->graph, 1);
    for (TlNodeId id = (TlNodeId)tl_graph_size(graph); id-- > 0;) {
        const TlNode node = tl_graph_node(graph, id);
        for (size_t i = 0; gates[id] != TL_NO_NODE && i < tl_op_arity(node.op); i++) {
            TlNodeId gate = gates[id];
            if (node.op == TL_OP_SELECT && i > 0 && freezer->uses[node.args[0]] == 0) {
                const TlNodeId test = frozen->node_of[node.args[0]];
                gate = both(frozen->graph, gate,
                            i == 1 ? test : tl_graph_unary(frozen->graph, TL_OP_NOT, test));
            }
            gates[node.args[i]] = either(frozen->graph, gates[node.args[i]], gate);
        }
    }
}

static void freeze_all(Freezer *freezer, const TlGraph *graph, const bool *reached,
                       const bool *is_present) {
    TlFrozen *frozen = freezer->frozen;
    g_autofree bool *marked = g_new0(bool, tl_graph_size(graph));
    for (TlNodeId id = 0; id < tl_graph_size(graph); id++) {
        frozen->node_of[id] = frozen->gate_of[id] = TL_NO_NODE;
        if (!reached[id])
            continue;
        TlNode node = tl_graph_node(graph, id);
        if (node.op == TL_OP_PAST && is_present && is_present[id])
            node = (TlNode){.op = TL_OP_STATE, .index = node.index, .uses = TL_USES_STATE};
        const size_t arity = tl_op_arity(node.op);
        freezer->uses[id] = arity == 0 ? node.uses & VARYING : 0;
        for (size_t i = 0; i < arity; i++) {
            const TlNodeId argument = node.args[i];
            if (node.op != TL_OP_PAST && !marked[argument]) {
                marked[argument] = true;
                mark_pulse_centre(freezer, graph, argument);
            }
            freezer->uses[id] |= freezer->uses[argument];
            node.args[i] = frozen->node_of[argument];
        }
        if (node.op == TL_OP_PAST)
            freezer->uses[id] |= TL_USES_PAST;
        frozen->node_of[id] =
            freezer->uses[id] ? freeze(freezer, id, node) : tl_graph_add(frozen->graph, node);
    }
}

static int order_of(TlOp owner) {
    if (owner == TL_OP_ADD || owner == TL_OP_SUBTRACT)
        return INT_MAX;
    return tl_op_has(owner, TL_TRAIT_KINK) ? 2 : 1;
}

void tl_frozen_init(TlFrozen *frozen, const TlGraph *graph, const TlNodeId *roots,
                    size_t root_count, size_t first_mode, const bool *is_present) {
    const size_t size = tl_graph_size(graph);
    *frozen = (TlFrozen){.graph = tl_graph_copy(graph),
                         .first_mode = first_mode,
                         .node_of = g_new0(TlNodeId, size),
                         .gate_of = g_new0(TlNodeId, size)};
    g_autofree bool *reached = tl_graph_reachable(graph, roots, root_count);
    g_autofree unsigned *uses = g_new0(unsigned, size);
    g_autoptr(GArray) owners = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    Freezer freezer = {frozen, g_array_new(FALSE, FALSE, sizeof(TlSwitch)), owners, uses};
    freeze_all(&freezer, graph, reached, is_present);
    find_gates(&freezer, graph, roots, root_count);

    frozen->switch_count = freezer.switches->len;
    frozen->switches = (TlSwitch *)g_array_free(freezer.switches, FALSE);
    for (size_t k = 0; k < frozen->switch_count; k++) {
        const TlNodeId owner = g_array_index(owners, TlNodeId, k);
        frozen->switches[k].watched = tl_frozen_gated(frozen, owner, frozen->switches[k].guard);
        frozen->switches[k].order = order_of(tl_graph_node(graph, owner).op);
    }
}

void tl_frozen_clear(TlFrozen *frozen) {
    g_clear_pointer(&frozen->graph, tl_graph_free);
    g_free(frozen->switches);
    g_free(frozen->node_of);
    g_free(frozen->gate_of);
}

TlNodeId tl_frozen_gated(TlFrozen *frozen, TlNodeId user, TlNodeId value) {
    return tl_graph_select(frozen->graph, frozen->gate_of[user], value,
                           tl_graph_constant(frozen->graph, NAN));
}
