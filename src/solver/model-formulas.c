#include "solver/model-formulas.h"

void tl_initial_states(const TlExperiment *experiment, double *states) {
    const TlModel *model = experiment->model;
    g_autofree TlNodeId *nodes = g_new(TlNodeId, model->state_count);
    for (size_t i = 0; i < model->state_count; i++)
        nodes[i] = model->states[i].initial;
    g_auto(TlFormulas) formulas =
        tl_formulas_of(model->graph, nodes, model->state_count, experiment->parameters);
    tl_evaluator_run(formulas.evaluator, experiment->start, NULL, NULL, states);
}

TlFormulas tl_assignment_formulas(const TlExperiment *experiment, const TlModelEvent *event) {
    g_autofree TlNodeId *nodes = g_new(TlNodeId, event->assignment_count);
    for (size_t i = 0; i < event->assignment_count; i++)
        nodes[i] = event->assignments[i].value;
    return tl_formulas_of(experiment->model->graph, nodes, event->assignment_count,
                          experiment->parameters);
}

TlFormulas tl_quantity_formulas(const TlExperiment *experiment, const size_t *quantities,
                                size_t count) {
    g_autofree TlNodeId *nodes = g_new(TlNodeId, count);
    for (size_t i = 0; i < count; i++)
        nodes[i] = experiment->model->quantities[quantities[i]].value;
    return tl_formulas_of(experiment->model->graph, nodes, count, experiment->parameters);
}
