#pragma once

#include "solver/theta/stage.h"

#include <float.h>

/* The equation of one step, as nodes of a program that is being written:
 *
 *  v₁ = yₙ + h(1−θ) f(tₙ, yₙ, νₙ)        G(v) = v₁ + hθ f(tₙ₊₁, v, νₙ₊₁)
 *
 * NIM iterates vⱼ₊₁ = G(vⱼ). The classical method solves r(v) = v − G(v) = 0. */
typedef struct {
    TlGraphBuilder builder;
    TlLoop loop;
    TlGraph *graph;
    size_t n;
    size_t variable_count;
    /* One node for each state. */
    TlNodeId *rates; /* in the model's graph */
    TlNodeId *y, *v, *f, *v1, *image, *next;
    TlNodeId begin_status, end_status;
} TlEquation;

void tl_equation_init(TlEquation *step, const TlScheme *scheme, TlKernel kernel);
void tl_equation_clear(TlEquation *step);

/* Writes f, v₁ and G(v). */
void tl_equation_write_stages(TlEquation *step);
/* r(v), once the stages are written. Free with g_free. */
TlNodeId *tl_equation_new_residual(const TlEquation *step);
/* Makes r with a bound on its rounding, or its slope, the results. False if that is too large. */
bool tl_equation_write_for_newton(TlEquation *step, bool is_held, bool is_slope);

static inline TlNodeId constant(const TlEquation *step, double value) {
    return tl_graph_constant(step->graph, value);
}

static inline TlNodeId binary(const TlEquation *step, TlOp op, TlNodeId a, TlNodeId b) {
    return tl_graph_binary(step->graph, op, a, b);
}

static inline TlNodeId magnitude(const TlEquation *step, TlNodeId a) {
    return tl_graph_unary(step->graph, TL_OP_ABS, a);
}

static inline TlNodeId negation(const TlEquation *step, TlNodeId test) {
    return tl_graph_unary(step->graph, TL_OP_NOT, test);
}

static inline TlNodeId is_finite(const TlEquation *step, TlNodeId a) {
    return binary(step, TL_OP_LESS_EQUAL, magnitude(step, a), constant(step, DBL_MAX));
}

static inline TlNodeId new_variable(TlEquation *step) {
    return tl_graph_state(step->graph, step->variable_count++);
}

static inline void add_update(GArray *updates, TlNodeId variable, TlNodeId first, TlNodeId next) {
    const TlUpdate update = {variable, first, next};
    g_array_append_val(updates, update);
}

static inline void add_results(TlEquation *step, const TlNodeId *results, size_t count) {
    g_array_append_vals(step->loop.results, results, (guint)count);
}
