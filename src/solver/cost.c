#include "solver/cost.h"

#include "solver/trajectory.h"

static const double SECONDS_FOR_AN_OPERATION = 1e-9;
static const double SECONDS_FOR_A_LANE_ADDITION = 2e-11;
/* How many times as long a step takes with these. */
static const double VARYING_DELAY = 15;
static const double INTERPRETER = 10;
/* In additions for one evaluation. */
static const double TOO_LARGE_TO_COMPILE = 3000;

double tl_evaluation_work(const TlModel *model) {
    return 10 + (double)tl_graph_size(model->graph);
}

double tl_step_work(const TlModel *model, const TlMethod *method) {
    return tl_solver_type(method)->step_work(method, tl_evaluation_work(model),
                                             (double)model->state_count);
}

/* In vector lanes nothing but the arithmetic counts. */
static double additions_in_lane(const TlModel *model) {
    g_autofree TlNodeId *rates = g_new(TlNodeId, model->state_count);
    for (size_t i = 0; i < model->state_count; i++)
        rates[i] = model->states[i].rate;
    g_autofree bool *needed = tl_graph_reachable(model->graph, rates, model->state_count);
    double additions = 2 * (double)model->state_count;
    for (TlNodeId id = 0; id < tl_graph_size(model->graph); id++) {
        const TlOp op = tl_graph_node(model->graph, id).op;
        const bool is_quick =
            op == TL_OP_NEGATE || op == TL_OP_ADD || op == TL_OP_SUBTRACT || op == TL_OP_MULTIPLY;
        additions += !needed[id] || tl_op_arity(op) == 0 ? 0 : is_quick ? 1 : 8;
    }
    return additions;
}

/* An adaptive solver's steps are counted over the first part of the run. */
static double adaptive_run_cost(const TlExperiment *experiment) {
    const size_t intervals = 1024;
    g_autoptr(TlTrajectory) pilot =
        tl_trajectory_reference(experiment, TL_TRAJECTORY_STATES, intervals, 1e6, NULL);
    const double share =
        pilot->outcome.stop == TL_STOP_NONE ? (double)pilot->count / (double)intervals : 1;
    return 2 * SECONDS_FOR_AN_OPERATION * (double)pilot->evaluations / share *
           tl_evaluation_work(experiment->model);
}

double tl_run_cost(const TlExperiment *experiment) {
    const TlMethod *method = &experiment->method;
    if (!tl_method_has_step(method))
        return adaptive_run_cost(experiment);
    const double additions = additions_in_lane(experiment->model);
    const double step =
        tl_solver_type(method)->step_work(method, additions,
                                          (double)experiment->model->state_count) *
        (tl_problem_features(experiment, TL_FEATURES_VARYING_DELAY) ? VARYING_DELAY : 1) *
        (additions > TOO_LARGE_TO_COMPILE ? INTERPRETER : 1);
    return SECONDS_FOR_A_LANE_ADDITION * step * (experiment->end - experiment->start) /
           method->step;
}
