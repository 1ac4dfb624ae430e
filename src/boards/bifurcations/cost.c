#include "boards/bifurcations/cost.h"

#include "analysis/sweep/settings.h"

static const double SECONDS_FOR_AN_ADDITION = 2e-11;
/* How many times as long a step takes with these. */
static const double VARYING_DELAY = 15;
static const double INTERPRETER = 10;
/* In additions for one evaluation. */
static const double TOO_LARGE_TO_COMPILE = 3000;

static double additions_worth(TlOp op) {
    if (tl_op_arity(op) == 0)
        return 0;
    switch (op) {
    case TL_OP_NEGATE:
    case TL_OP_ADD:
    case TL_OP_SUBTRACT:
    case TL_OP_MULTIPLY:
        return 1;
    default:
        return 8;
    }
}

double tl_run_cost(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    const double states = (double)model->state_count;
    g_autofree TlNodeId *rates = g_new(TlNodeId, model->state_count);
    for (size_t i = 0; i < model->state_count; i++)
        rates[i] = model->states[i].rate;
    g_autofree bool *needed = tl_graph_reachable(model->graph, rates, model->state_count);
    double evaluation = 2 * states;
    for (TlNodeId id = 0; id < tl_graph_size(model->graph); id++)
        evaluation += needed[id] ? additions_worth(tl_graph_node(model->graph, id).op) : 0;

    const bool is_implicit = experiment->method.kind == TL_METHOD_IMPLICIT;
    const double step = evaluation * (is_implicit ? 6 + 2 * states : experiment->method.terms) *
                        (tl_has_varying_delay(model) ? VARYING_DELAY : 1) *
                        (evaluation > TOO_LARGE_TO_COMPILE ? INTERPRETER : 1);
    return SECONDS_FOR_AN_ADDITION * step * (experiment->end - experiment->start) /
           experiment->method.step;
}
