/* Operation counts of steps and runs, from the size of the graph or from a pilot run. */
#include "solver/cost.h"

#include "solver/theta/split/work.h"
#include "solver/trajectory.h"

static const double SECONDS_FOR_AN_OPERATION = 1e-9;
static const double SECONDS_FOR_A_LANE_ADDITION = 2e-11;
/* Every third node of a noisy run is a maximum, and those are handled one by one. */
static const double SECONDS_FOR_A_NOISY_STEP = 5e-9;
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
                                             (double)model->state_count) +
           (tl_method_has_step(method) ? tl_split_step_work(model, method->step) : 0);
}

/* In vector lanes nothing but the arithmetic counts. */
static double additions_in_lane(const TlModel *model) {
    g_autoptr(GArray) rates = tl_model_dynamics(model);
    g_autofree bool *needed =
        tl_graph_reachable(model->graph, (const TlNodeId *)rates->data, model->state_count);
    double additions = 2 * (double)model->state_count;
    for (TlNodeId id = 0; id < tl_graph_size(model->graph); id++) {
        const TlOp op = tl_graph_node(model->graph, id).op;
        const bool is_quick =
            op == TL_OP_NEGATE || op == TL_OP_ADD || op == TL_OP_SUBTRACT || op == TL_OP_MULTIPLY;
        additions += !needed[id] || tl_op_arity(op) == 0 ? 0 : is_quick ? 1 : 8;
    }
    return additions;
}

/* An adaptive solver's work is counted over the first part of the run. */
static double evaluations_per_time(const TlExperiment *experiment) {
    g_autoptr(TlTrajectory) pilot =
        tl_trajectory_reference(experiment, TL_TRAJECTORY_STATES, 256, 1, NULL);
    const double reached = pilot->outcome.time - experiment->start;
    return reached > 0 ? (double)pilot->evaluations / reached : 1 / experiment->method.step;
}

double tl_resolving_step(const TlExperiment *experiment) {
    if (tl_method_has_step(&experiment->method))
        return experiment->method.step;
    const double span = experiment->end - experiment->start;
    const double step = CLAMP(1 / evaluations_per_time(experiment), 1e-9 * span, span / 64);
    return CLAMP(experiment->method.step, step / 16, step);
}

double tl_run_cost(const TlExperiment *experiment) {
    const TlMethod *method = &experiment->method;
    const double span = experiment->end - experiment->start;
    if (!tl_method_has_step(method))
        return SECONDS_FOR_AN_OPERATION * span *
               (evaluations_per_time(experiment) + 1 / tl_resolving_step(experiment)) *
               tl_evaluation_work(experiment->model);
    if (tl_problem_features(experiment,
                            TL_FEATURE_EVENTS | TL_FEATURE_NEUTRAL | TL_FEATURE_DISTRIBUTED))
        return SECONDS_FOR_AN_OPERATION * tl_step_work(experiment->model, method) * span /
               method->step;
    const double additions = additions_in_lane(experiment->model);
    const double step =
        tl_solver_type(method)->step_work(method, additions,
                                          (double)experiment->model->state_count) *
        (tl_problem_features(experiment, TL_FEATURES_VARYING_DELAY) ? VARYING_DELAY : 1) *
        (additions > TOO_LARGE_TO_COMPILE ? INTERPRETER : 1);
    const double noise = experiment->model->noise_term_count > 0 ? SECONDS_FOR_A_NOISY_STEP : 0;
    return (SECONDS_FOR_A_LANE_ADDITION * step + noise) * span / method->step;
}
