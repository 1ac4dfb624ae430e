/* The variational equations δy′ = ∂f/∂y δy + Σ ∂f/∂y(α) δ[y(α)], by forward differentiation of the
 * graph. */
#include "analysis/lyapunov/tangent.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "expr/derivative.h"

#include <float.h>

enum {
    MAX_STATES = 10000,
    MAX_OPERATIONS = 2000000,
};

static size_t dimension_of(const TlModel *model) {
    for (size_t i = 0; i < model->delay_count; i++) {
        if (model->delays[i].in_equations)
            return SIZE_MAX;
    }
    return model->state_count;
}

size_t tl_tangent_most(const TlModel *model) {
    const size_t by_size =
        MIN(MAX_STATES / model->state_count - 1, MAX_OPERATIONS / 3 / tl_graph_size(model->graph));
    return MIN(dimension_of(model), CLAMP(by_size, 1, TL_MAX_EXPONENTS));
}

static bool check_count(const TlModel *model, size_t count, GError **error) {
    const size_t most = tl_tangent_most(model);
    if (count > dimension_of(model))
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                    _("Without a delay a model has one Lyapunov exponent for each state, so ask "
                      "for at most %s."),
                    tl_number_count(model->state_count).text);
    else if (count < 1 || count > most)
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                    _("The number of Lyapunov exponents must be from 1 to %s for this model."),
                    tl_number_count(most).text);
    else
        return true;
    return false;
}

/* The solver reads the past on straight lines between nodes. This is the slope of that line, taken
 * over a stretch far shorter than a step and far longer than the rounding of t. */
static TlNodeId slope_of_past(TlGraph *graph, const TlDelay *delay) {
    const TlNodeId size =
        tl_graph_binary(graph, TL_OP_ADD, tl_graph_unary(graph, TL_OP_ABS, tl_graph_time(graph)),
                        tl_graph_unary(graph, TL_OP_ABS, delay->time));
    const TlNodeId stretch = tl_graph_binary(
        graph, TL_OP_ADD,
        tl_graph_binary(graph, TL_OP_MULTIPLY, size, tl_graph_constant(graph, 0x1p-30)),
        tl_graph_constant(graph, DBL_MIN));
    const TlNodeId earlier = tl_graph_past(
        graph, delay->state, tl_graph_binary(graph, TL_OP_SUBTRACT, delay->time, stretch));
    return tl_graph_binary(graph, TL_OP_DIVIDE,
                           tl_graph_binary(graph, TL_OP_SUBTRACT, delay->value, earlier), stretch);
}

/* δ[y(α)] = δy(α) + y′(α)·δα, where δα is 0 unless the delay depends on the state. */
static TlNodeId perturb_past(TlGraph *graph, const TlDelay *delay, size_t first_state,
                             const TlSeed *seeds, size_t seed_count) {
    const TlNodeId at_same_time = tl_graph_past(graph, first_state + delay->state, delay->time);
    if (delay->kind != TL_DELAY_STATE_DEPENDENT)
        return at_same_time;
    TlNodeId shift;
    tl_derive(graph, &delay->time, 1, seeds, seed_count, &shift);
    return tl_graph_binary(
        graph, TL_OP_ADD, at_same_time,
        tl_graph_binary(graph, TL_OP_MULTIPLY, slope_of_past(graph, delay), shift));
}

static void linearise(const TlModel *model, TlGraph *graph, const TlNodeId *rates,
                      size_t first_state, TlNodeId *linearised) {
    g_autofree TlSeed *seeds = g_new(TlSeed, model->state_count + model->delay_count);
    size_t seed_count = 0;
    for (size_t i = 0; i < model->state_count; i++)
        seeds[seed_count++] =
            (TlSeed){tl_graph_state(graph, i), tl_graph_state(graph, first_state + i)};
    for (size_t i = 0; i < model->delay_count; i++) {
        const TlDelay *delay = &model->delays[i];
        if (delay->in_equations) {
            const TlNodeId rate = perturb_past(graph, delay, first_state, seeds, seed_count);
            seeds[seed_count++] = (TlSeed){delay->value, rate};
        }
    }
    tl_derive(graph, rates, model->state_count, seeds, seed_count, linearised);
}

const TlModel *tl_tangent_model_new(const TlModel *model, size_t count, GError **error) {
    const size_t n = model->state_count;
    g_autofree TlNodeId *rates = g_new(TlNodeId, n);
    for (size_t i = 0; i < n; i++)
        rates[i] = model->states[i].rate;
    if (!check_count(model, count, error))
        return NULL;

    TlGraph *graph = tl_graph_copy(model->graph);
    const TlNodeId zero = tl_graph_constant(graph, 0);
    g_autofree TlState *states = g_new(TlState, (count + 1) * n);
    g_autofree TlNodeId *linearised = g_new(TlNodeId, n);
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    memcpy(states, model->states, n * sizeof *states);
    for (size_t copy = 1; copy <= count; copy++) {
        linearise(model, graph, rates, copy * n, linearised);
        for (size_t i = 0; i < n; i++) {
            char *name = g_strconcat("δ", model->states[i].name, NULL);
            g_ptr_array_add(names, name);
            states[copy * n + i] = (TlState){name, linearised[i], zero, zero, TL_NO_NODE};
        }
    }
    return tl_model_new_variant(model, graph, states, (count + 1) * n);
}
