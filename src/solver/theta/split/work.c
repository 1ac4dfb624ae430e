/* Estimates the cost of split steps, which is mostly that of the cells in their integrals. */
#include "solver/theta/split/work.h"

#include "engine/tape.h"
#include "solver/theta/scheme.h"
#include "solver/theta/split/factors.h"

#include <math.h>

enum {
    MOST_SAMPLED = 4, /* integrals; the others are taken to be like them */
};

/* Of a step outside the kernels; and of a cell, in a convolution and in any other integral. */
static const double STEP_WORK = 300, CONVOLVED_CELL = 0.5, GENERAL_CELL = 100;

/* A window without fixed ends is, on average, half the run. */
static double window_of(const TlModel *model, const TlIntegral *integral,
                        const double *parameters) {
    const double half = (model->end - model->start) / 2;
    const TlGraph *graph = model->graph;
    if ((tl_graph_node(graph, integral->lower).uses | tl_graph_node(graph, integral->upper).uses) >
        TL_USES_PARAMETER)
        return half;
    return fmin(fabs(tl_evaluate_once(graph, integral->upper, 0, parameters) -
                     tl_evaluate_once(graph, integral->lower, 0, parameters)),
                half);
}

double tl_split_step_work(const TlModel *model, double step) {
    if (model->integral_count == 0)
        return tl_scheme_splits_steps(model) && model->event_count == 0 ? STEP_WORK : 0;
    g_autofree double *parameters = g_new(double, model->parameter_count + 1);
    for (size_t i = 0; i < model->parameter_count; i++)
        parameters[i] = model->parameters[i].value;
    g_autoptr(TlGraph) graph = tl_graph_copy(model->graph);
    const size_t count = MIN(model->integral_count, MOST_SAMPLED);
    double work = 0;
    for (size_t i = 0; i < count; i++) {
        g_autoptr(GArray) terms = tl_integrand_terms(graph, &model->integrals[i]);
        const bool is_convolution = g_array_index(terms, TlIntegrandTerm, 0).kernel != TL_NO_NODE;
        const double cells = window_of(model, &model->integrals[i], parameters) / step;
        work += terms->len * (STEP_WORK + cells * (is_convolution ? CONVOLVED_CELL : GENERAL_CELL));
    }
    return STEP_WORK + work * (double)model->integral_count / (double)count;
}
