/* The Jacobians of the right-hand sides by present and by delayed states, one column at a time, by
 * forward-mode automatic differentiation. */
#include "engine/jacobian.h"

#include "expr/derivative.h"

#include <string.h>

/* One directional derivative serves every column in turn, so that the tape grows with the model
 * and not with its square. The direction comes in as states beyond the model's own. */
struct TlJacobian {
    size_t state_count, delay_count;
    TlTape *tape;
    TlEvaluator *evaluator;
    double *inputs; /* the states, then the direction's part for each state and each delay */
};

TlJacobian *tl_jacobian_new(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    const size_t n = model->state_count, columns = n + model->delay_count;
    g_autoptr(TlGraph) graph = tl_graph_copy(model->graph);
    g_autofree TlNodeId *rates = g_new(TlNodeId, n);
    g_autofree TlSeed *seeds = g_new(TlSeed, columns);
    for (size_t i = 0; i < n; i++)
        rates[i] = model->states[i].rate;
    for (size_t j = 0; j < columns; j++) {
        seeds[j].input = j < n ? tl_graph_state(graph, j) : model->delays[j - n].value;
        seeds[j].rate = tl_graph_state(graph, n + j);
    }
    tl_derive(graph, rates, n, seeds, columns, rates);

    TlJacobian *jacobian = g_new0(TlJacobian, 1);
    jacobian->state_count = n;
    jacobian->delay_count = model->delay_count;
    jacobian->tape = tl_tape_new(graph, rates, n);
    jacobian->evaluator = tl_evaluator_new(jacobian->tape, experiment->parameters);
    jacobian->inputs = g_new0(double, n + columns);
    return jacobian;
}

void tl_jacobian_free(TlJacobian *jacobian) {
    tl_evaluator_free(jacobian->evaluator);
    tl_tape_free(jacobian->tape);
    g_free(jacobian->inputs);
    g_free(jacobian);
}

void tl_jacobian_evaluate(TlJacobian *jacobian, double time, const double *states,
                          TlPastReader *past, double *by_state, double *by_delay) {
    const size_t n = jacobian->state_count;
    memcpy(jacobian->inputs, states, n * sizeof(double));
    for (size_t j = 0; j < n + jacobian->delay_count; j++) {
        double *matrix = j < n ? by_state : by_delay;
        if (!matrix)
            continue;
        jacobian->inputs[n + j] = 1;
        tl_evaluator_run(jacobian->evaluator, time, jacobian->inputs, past,
                         matrix + n * (j < n ? j : j - n));
        jacobian->inputs[n + j] = 0;
    }
}
