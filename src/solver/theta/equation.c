/* Writes the equation of one θ-step, v = G(v) with G(v) = yₙ + h(1−θ)fₙ + hθ f(tₙ₊₁, v), as nodes
 * of a graph. */
#include "solver/theta/equation.h"

#include "expr/algebra.h"
#include "expr/derivative.h"
#include "solver/theta/noise.h"

enum {
    /* By so much, at most, derivatives and bounds make a graph grow. */
    DERIVATIVE_GROWTH = 4,
};

void tl_equation_init(TlEquation *step, const TlScheme *scheme, TlKernel kernel) {
    const size_t n = scheme->model->state_count;
    *step = (TlEquation){.n = n, .variable_count = 3 * n, .rates = g_new(TlNodeId, 7 * n)};
    tl_builder_init(&step->builder, scheme, kernel);
    tl_loop_init(&step->loop);
    step->graph = step->builder.graph;
    TlNodeId **arrays[] = {&step->y, &step->v, &step->f, &step->v1, &step->image, &step->next};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        *arrays[i] = step->rates + (i + 1) * n;
    for (size_t i = 0; i < n; i++) {
        step->rates[i] = scheme->model->states[i].rate;
        step->y[i] = tl_graph_state(step->graph, i);
        step->v[i] = tl_graph_state(step->graph, n + i);
    }
}

void tl_equation_clear(TlEquation *step) {
    tl_loop_clear(&step->loop);
    tl_builder_clear(&step->builder);
    g_free(step->rates);
}

/* weight·f. With θ = 0 or 1 the method never looks at one of its two f, which may then be
 * undefined. A late step leaves that case to its alarm, and saves the test. */
static TlNodeId weigh(const TlEquation *step, TlNodeId weight, TlNodeId f) {
    const TlNodeId term = binary(step, TL_OP_MULTIPLY, weight, f);
    if (tl_builder_is_late(&step->builder))
        return term;
    return tl_graph_select(step->graph, binary(step, TL_OP_OR, weight, is_finite(step, f)), term,
                           constant(step, 0));
}

/* A term of t and of long-past values is the same at the end of one step and at the beginning of
 * the next, so it is carried over. Returns a map that holds the largest such terms. */
static TlNodeId *carry_known_terms(TlEquation *step, const TlNodeId *begin, const TlNodeId *end) {
    const TlScheme *scheme = step->builder.scheme;
    const size_t size = step->builder.model_size;
    g_autofree bool *is_open = g_new0(bool, size), *is_wanted = g_new0(bool, size);
    for (size_t i = 0; i < scheme->delay_count; i++)
        is_open[scheme->delays[i]->value] = scheme->delays[i]->kind != TL_DELAY_CONSTANT ||
                                            step->builder.kernel != TL_KERNEL_LATE_LONG_STEP;
    for (size_t i = 0; i < step->n; i++)
        is_wanted[step->rates[i]] = true;
    for (TlNodeId id = 0; id < size; id++) {
        const TlNode node = tl_graph_node(scheme->model->graph, id);
        is_open[id] |= node.op == TL_OP_STATE;
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            is_open[id] |= is_open[node.args[i]];
        for (size_t i = 0; is_open[id] && end[id] != TL_NO_NODE && i < tl_op_arity(node.op); i++)
            is_wanted[node.args[i]] = true;
    }
    TlNodeId *map = tl_stage_new_map(&step->builder);
    for (TlNodeId id = 0; id < size; id++) {
        const TlNode node = tl_graph_node(scheme->model->graph, id);
        if (is_wanted[id] && !is_open[id] && map[id] == TL_NO_NODE && node.op != TL_OP_TIME) {
            map[id] = new_variable(step);
            add_update(step->loop.carried, map[id], begin[id], end[id]);
        }
    }
    return map;
}

void tl_equation_write_stages(TlEquation *step) {
    TlGraphBuilder *builder = &step->builder;
    TlGraph *graph = step->graph;
    g_autofree TlNodeId *begin = tl_stage_new_map(builder), *end = tl_stage_new_map(builder);
    step->begin_status =
        tl_stage_evaluate(builder, TL_MOMENT_BEGIN, step->y, step->rates, step->n, begin);
    step->end_status =
        tl_stage_evaluate(builder, TL_MOMENT_END, step->v, step->rates, step->n, end);
    if (tl_builder_is_late(builder)) {
        TlNodeId *carried = carry_known_terms(step, begin, end);
        g_free(begin);
        begin = carried;
        step->begin_status =
            tl_stage_evaluate(builder, TL_MOMENT_BEGIN, step->y, step->rates, step->n, begin);
    }

    const TlNodeId h = tl_builder_step_length(builder),
                   theta = tl_builder_parameter(builder, TL_RUN_THETA);
    const TlNodeId begin_weight =
        tl_product(graph, h, tl_difference(graph, constant(step, 1), theta));
    const TlNodeId end_weight = tl_product(graph, h, theta);
    for (size_t i = 0; i < step->n; i++) {
        step->f[i] = begin[step->rates[i]];
        step->v1[i] = step->y[i];
    }
    /* The noise goes in first, as it is ready before f is. */
    if (builder->scheme->model->noise_term_count > 0)
        step->begin_status = tl_status_join(graph, step->begin_status,
                                            tl_noise_add_terms(builder, step->y, begin, step->v1));
    for (size_t i = 0; i < step->n; i++) {
        step->v1[i] = tl_sum(graph, step->v1[i], weigh(step, begin_weight, step->f[i]));
        step->image[i] = tl_sum(graph, step->v1[i], weigh(step, end_weight, end[step->rates[i]]));
    }
}

TlNodeId *tl_equation_new_residual(const TlEquation *step) {
    TlNodeId *residual = g_new(TlNodeId, step->n);
    for (size_t i = 0; i < step->n; i++)
        residual[i] = tl_difference(step->graph, step->v[i], step->image[i]);
    return residual;
}

/* mod(a, b) = a − b·floor(a/b), of which only the floor jumps. */
static TlNodeId hold_mod(TlGraph *graph, const TlNodeId *args, const TlNodeId *args_at_y) {
    const TlNodeId times =
        tl_graph_unary(graph, TL_OP_FLOOR, tl_quotient(graph, args_at_y[0], args_at_y[1]));
    return tl_difference(graph, args[0], tl_product(graph, args[1], times));
}

/* Rewrites G so that every operation that jumps has the value that it has for v = yₙ. */
static void hold_switches(TlEquation *step) {
    const size_t size = tl_graph_size(step->graph);
    g_autofree TlNodeId *at_y = g_new(TlNodeId, size), *held = g_new(TlNodeId, size);
    for (TlNodeId id = 0; id < size; id++) {
        TlNode node_at_y = tl_graph_node(step->graph, id), held_node = node_at_y;
        if (node_at_y.op == TL_OP_STATE)
            node_at_y.index %= (uint32_t)step->n;
        for (size_t i = 0; i < tl_op_arity(held_node.op); i++) {
            node_at_y.args[i] = at_y[node_at_y.args[i]];
            held_node.args[i] = held[held_node.args[i]];
        }
        at_y[id] = tl_graph_add(step->graph, node_at_y);
        if (held_node.op == TL_OP_MOD)
            held[id] = hold_mod(step->graph, held_node.args, node_at_y.args);
        else if (tl_op_has(held_node.op, TL_TRAIT_JUMP | TL_TRAIT_TEST))
            held[id] = at_y[id];
        else
            held[id] = tl_graph_add(step->graph, held_node);
    }
    for (size_t i = 0; i < step->n; i++)
        step->image[i] = held[step->image[i]];
    step->end_status = held[step->end_status];
}

bool tl_equation_write_for_newton(TlEquation *step, bool is_held, bool is_slope) {
    const size_t n = step->n;
    tl_equation_write_stages(step);
    if (tl_builder_too_large(&step->builder, DERIVATIVE_GROWTH))
        return false;
    if (is_held)
        hold_switches(step);
    g_autofree TlNodeId *residual = tl_equation_new_residual(step);
    g_autofree TlSeed *seeds = g_new(TlSeed, n);
    for (size_t i = 0; i < n; i++)
        seeds[i] = (TlSeed){step->v[i], is_slope ? tl_graph_state(step->graph, 2 * n + i)
                                                 : tl_own_rounding(step->graph, step->v[i])};
    (is_slope ? tl_derive : tl_bound_rounding)(step->graph, residual, n, seeds, n, step->next);
    const TlNodeId status = is_slope ? constant(step, 0) : step->end_status;
    add_results(step, &status, 1);
    if (!is_slope)
        add_results(step, residual, n);
    add_results(step, step->next, n);
    step->loop.output_count = step->loop.results->len;
    return true;
}
