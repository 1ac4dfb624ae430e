#include "adaptive/sample.h"

#include "engine/formulas.h"
#include "solver/solver.h"

double sample_at(TlSolver *reference, size_t quantity, double time) {
    double value = NAN, *column = &value;
    tl_solver_select(reference, &quantity, 1);
    const size_t reached = tl_solver_sample(reference, &time, 1, &column, NULL);
    const TlOutcome outcome = tl_solver_outcome(reference);
    ck_assert_msg(reached == 1, "stop %d at t = %.15g", outcome.stop, outcome.time);
    return value;
}

TlOutcome outcome_of(const TlExperiment *experiment) {
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_NEEDED);
    g_autofree double *states = g_new(double, experiment->model->state_count);
    tl_solver_states(reference, experiment->end, states, NULL);
    return tl_solver_outcome(reference);
}

static double relative_error(const TlExperiment *experiment, size_t state, const double *times,
                             const double *values, size_t count) {
    const TlModel *model = experiment->model;
    g_auto(TlFormulas) exact =
        tl_formulas_of(model->graph, &model->states[state].exact, 1, experiment->parameters);
    double error = 0, peak = 0;
    for (size_t i = 0; i < count; i++) {
        double wanted;
        tl_evaluator_run(exact.evaluator, times[i], NULL, NULL, &wanted);
        ck_assert(isfinite(wanted) && isfinite(values[i]));
        error = fmax(error, fabs(values[i] - wanted));
        peak = fmax(peak, fabs(wanted));
    }
    return error / peak;
}

double error_against_exact(TlSolver *reference, const TlExperiment *experiment) {
    enum {
        COUNT = 998
    };
    double times[COUNT], values[COUNT], error = 0;
    for (size_t state = 0; state < experiment->model->state_count; state++) {
        if (experiment->model->states[state].exact == TL_NO_NODE)
            continue;
        for (size_t i = 0; i < COUNT; i++) {
            times[i] =
                experiment->start + (experiment->end - experiment->start) * (double)i / (COUNT - 1);
            values[i] = sample_at(reference, state, times[i]);
        }
        error = fmax(error, relative_error(experiment, state, times, values, COUNT));
    }
    return error;
}

double theta_error_against_exact(TlExperiment *experiment, size_t steps) {
    experiment->method.step = (experiment->end - experiment->start) / (double)steps;
    g_autofree double *times = g_new(double, steps + 2);
    g_autofree double *values = g_new(double, steps + 2);
    double error = 0;
    for (size_t state = 0; state < experiment->model->state_count; state++) {
        if (experiment->model->states[state].exact == TL_NO_NODE)
            continue;
        g_autoptr(TlSolver) run = tl_solver_new(experiment, &state, 1);
        const size_t count = tl_solver_advance(run, steps + 2, times, &values, NULL);
        const TlOutcome outcome = tl_solver_outcome(run);
        ck_assert_msg(outcome.stop == TL_STOP_NONE, "%s: stop %d at t = %g with %zu steps",
                      tl_method_kind_name(experiment->method.kind), outcome.stop, outcome.time,
                      steps);
        error = fmax(error, relative_error(experiment, state, times, values, count));
    }
    return error;
}
