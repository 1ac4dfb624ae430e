#include "fuzz.h"

#include "solver/grid.h"
#include "solver/solver.h"

enum {
    STEPS = 5,
};

static void check_outcome(TlOutcome outcome, const TlExperiment *experiment) {
    g_autofree char *words = tl_outcome_describe(&outcome, experiment);
    g_assert_true((outcome.stop == TL_STOP_NONE) == !words);
    if (words)
        tl_fuzz_check_message(words);
}

static void take_steps(TlExperiment *experiment, TlMethodKind kind, const size_t quantities[2]) {
    experiment->method.kind = kind;
    double times[STEPS], first[STEPS], second[STEPS];
    g_autoptr(TlSolver) run = tl_solver_new(experiment, quantities, 2);
    tl_solver_advance(run, STEPS, times, (double *[]){first, second}, NULL);
    check_outcome(tl_solver_outcome(run), experiment);
}

static void take_reference_steps(TlExperiment *experiment, const size_t quantities[2]) {
    experiment->method.kind = TL_METHOD_REFERENCE;
    const TlGrid grid = tl_grid_of(experiment);
    const size_t count = MIN(STEPS - 1, grid.step_count);
    double times[STEPS], first[STEPS], second[STEPS];
    tl_grid_fill_times(&grid, 0, count, times);
    times[count] = MIN(experiment->start + 300 * grid.step, experiment->end);
    g_autoptr(TlSolver) reference = tl_solver_new_reference(experiment, 1e-5, TL_KEEP_NEEDED);
    tl_solver_select(reference, quantities, 2);
    TlFuzzMonitor monitor = tl_fuzz_monitor(0);
    const size_t reached = tl_solver_sample(reference, times, count + 1,
                                            (double *[]){first, second}, &monitor.monitor);
    const TlOutcome outcome = tl_solver_outcome(reference);
    g_assert_true((reached == count + 1) == (outcome.stop == TL_STOP_NONE));
    check_outcome(outcome, experiment);
}

void tl_fuzz_run(const TlModel *model) {
    g_autoptr(TlExperiment) experiment = tl_experiment_new(model);
    experiment->method.kind = TL_METHOD_NIM;
    if (!tl_fuzz_is_small(model) || !tl_experiment_check(experiment, NULL))
        return;
    const size_t quantities[] = {model->state_count, model->quantity_count - 1};
    take_steps(experiment, TL_METHOD_NIM, quantities);
    take_steps(experiment, TL_METHOD_IMPLICIT, quantities);
    take_reference_steps(experiment, quantities);
}
