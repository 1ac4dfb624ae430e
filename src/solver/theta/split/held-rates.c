/* Replaces the switches in a model's rates by inputs. Past values and integrals keep their nodes,
 * by which the reader knows them. */
#include "solver/theta/split/held-rates.h"

#include "engine/formulas.h"
#include "expr/algebra.h"

#include <string.h>

struct TlHeldRates {
    TlFormulas switches, rates;
    size_t state_count;
    double inputs[]; /* the states, then the switches' values */
};

static TlNodeId hold(TlGraph *graph, TlNodeId id, const TlNodeId *held, size_t state_count,
                     GArray *switches) {
    const TlNode original = tl_graph_node(graph, id);
    if (tl_op_traits[original.op].reads ||
        !(original.uses & (TL_USES_STATE | TL_USES_PAST | TL_USES_INTEGRAL)))
        return id;
    TlNode node = original;
    for (size_t i = 0; i < tl_op_arity(node.op); i++)
        node.args[i] = held[node.args[i]];
    if (!tl_op_has(node.op, TL_TRAIT_JUMP))
        return tl_graph_add(graph, node);
    const TlNodeId input = tl_graph_state(graph, state_count + switches->len);
    /* mod(a, b) = a − b·floor(a/b), of which only the floor jumps. */
    const bool is_mod = node.op == TL_OP_MOD;
    const TlNodeId value =
        is_mod ? tl_graph_unary(graph, TL_OP_FLOOR,
                                tl_quotient(graph, original.args[0], original.args[1]))
               : id;
    g_array_append_val(switches, value);
    return is_mod ? tl_difference(graph, node.args[0], tl_product(graph, node.args[1], input))
                  : input;
}

TlHeldRates *tl_held_rates_new(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    const size_t n = model->state_count, size = tl_graph_size(model->graph);
    g_autoptr(TlGraph) graph = tl_graph_copy(model->graph);
    g_autoptr(GArray) dynamics = tl_model_dynamics(model);
    g_autoptr(GArray) switches = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    TlNodeId *rates = (TlNodeId *)dynamics->data;
    g_autofree bool *reached = tl_graph_reachable(graph, rates, n);
    g_autofree TlNodeId *nodes = g_new(TlNodeId, size);
    for (TlNodeId id = 0; id < size; id++)
        nodes[id] = reached[id] ? hold(graph, id, nodes, n, switches) : id;
    if (switches->len == 0)
        return NULL;
    for (size_t i = 0; i < n; i++)
        rates[i] = nodes[rates[i]];
    TlHeldRates *held = g_malloc(sizeof *held + (n + switches->len) * sizeof(double));
    held->switches = tl_formulas_of(graph, (const TlNodeId *)switches->data, switches->len,
                                    experiment->parameters);
    held->rates = tl_formulas_of(graph, rates, n, experiment->parameters);
    held->state_count = n;
    return held;
}

void tl_held_rates_free(TlHeldRates *held) {
    tl_formulas_clear(&held->switches);
    tl_formulas_clear(&held->rates);
    g_free(held);
}

void tl_held_rates_hold(TlHeldRates *held, double time, const double *states, TlPastReader *past) {
    tl_evaluator_run(held->switches.evaluator, time, states, past,
                     held->inputs + held->state_count);
}

void tl_held_rates_run(TlHeldRates *held, double time, const double *states, TlPastReader *past,
                       double *rates) {
    memcpy(held->inputs, states, held->state_count * sizeof(double));
    tl_evaluator_run(held->rates.evaluator, time, held->inputs, past, rates);
}
