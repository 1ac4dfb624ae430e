/* Lists the delays that the reference follows, with the limits of integrals as further ones. */
#include "solver/adaptive/lag-list.h"

#include "expr/algebra.h"
#include "expr/derivative.h"
#include "solver/lags.h"

#include <math.h>

/* The limit of ∫₀ᵗ stays at one time, so it never meets a breaking point. */
static bool stands_still(TlGraph *graph, TlNodeId lag) {
    const TlSeed seed = {tl_graph_time(graph), tl_graph_constant(graph, 1)};
    TlNodeId speed;
    if (tl_graph_node(graph, lag).uses & (TL_USES_STATE | TL_USES_PAST))
        return false;
    tl_derive(graph, &lag, 1, &seed, 1, &speed);
    return tl_is_constant(graph, speed, 1);
}

static void add_limit(const TlExperiment *experiment, TlGraph *graph, TlNodeId lag,
                      GHashTable *seen, GArray *lags) {
    const unsigned uses = tl_graph_node(graph, lag).uses;
    if (!g_hash_table_add(seen, GUINT_TO_POINTER(lag + 1)))
        return;
    const TlLag added = {.kind = uses <= TL_USES_PARAMETER               ? TL_DELAY_CONSTANT
                                 : uses & (TL_USES_STATE | TL_USES_PAST) ? TL_DELAY_STATE_DEPENDENT
                                                                         : TL_DELAY_TIME_DEPENDENT,
                         .order = -1,
                         .passes_breaks_on = true,
                         .value = TL_NO_NODE,
                         .time = tl_difference(graph, tl_graph_time(graph), lag),
                         .lag = uses <= TL_USES_PARAMETER
                                    ? tl_evaluate_once(graph, lag, 0, experiment->parameters)
                                    : NAN};
    if (added.kind == TL_DELAY_CONSTANT ? added.lag > 0 && isfinite(added.lag)
                                        : !stands_still(graph, lag))
        g_array_append_val(lags, added);
}

/* For each node: does the rate of a delayed state depend on it, be it through other states? */
static bool *find_feedback(const TlModel *model) {
    bool *feeds = g_new0(bool, tl_graph_size(model->graph));
    g_autofree bool *is_delayed = tl_delayed_states(model);
    g_autoptr(GArray) waiting = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    for (size_t i = 0; i < model->state_count; i++)
        if (is_delayed[i])
            g_array_append_val(waiting, model->states[i].rate);
    for (guint k = 0; k < waiting->len; k++) {
        const TlNodeId id = g_array_index(waiting, TlNodeId, k);
        if (feeds[id])
            continue;
        feeds[id] = true;
        const TlNode node = tl_graph_node(model->graph, id);
        g_array_append_vals(waiting, node.args, (guint)tl_op_arity(node.op));
        if (node.op == TL_OP_STATE)
            g_array_append_val(waiting, model->states[node.index].rate);
    }
    return feeds;
}

GArray *tl_lag_list(const TlExperiment *experiment, TlGraph *graph) {
    const TlModel *model = experiment->model;
    g_autofree double *constants = tl_constant_lags(experiment);
    g_autofree bool *feeds = model->integral_count == 0 ? find_feedback(model) : NULL;
    GArray *lags = g_array_sized_new(FALSE, FALSE, sizeof(TlLag), (guint)model->delay_count);
    for (size_t d = 0; d < model->delay_count; d++) {
        const TlDelay *delay = &model->delays[d];
        const TlLag lag = {.kind = delay->kind,
                           .state = delay->state,
                           .order = (int)delay->order,
                           .value = delay->in_equations ? delay->value : TL_NO_NODE,
                           .time = delay->in_equations ? delay->time : TL_NO_NODE,
                           .passes_breaks_on = !feeds || feeds[delay->value],
                           .lag = constants[d]};
        g_array_append_val(lags, lag);
    }
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (size_t k = 0; k < model->integral_count; k++) {
        const TlIntegral *integral = &model->integrals[k];
        for (size_t j = 0; integral->in_equations && j < integral->read_count; j++) {
            const TlNodeId shift = integral->reads[j].shift;
            if (shift == TL_NO_NODE)
                continue;
            add_limit(experiment, graph, tl_sum(graph, integral->lower, shift), seen, lags);
            add_limit(experiment, graph, tl_sum(graph, integral->upper, shift), seen, lags);
        }
    }
    return lags;
}
