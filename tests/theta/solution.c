#include "theta/solution.h"

#include "solver/grid.h"
#include "solver/solver.h"

TlTestSolution *tl_test_solve(const TlExperiment *experiment, size_t quantity) {
    const size_t node_count = tl_grid_of(experiment).step_count + 1;
    TlTestSolution *solution = g_new0(TlTestSolution, 1);
    solution->times = g_new(double, node_count);
    solution->values = g_new(double, node_count);
    g_autoptr(TlSolver) run = tl_solver_new(experiment, &quantity, 1);
    for (size_t block = 1;; block = 3 * block + 1) {
        double *column = solution->values + solution->count;
        const size_t rows =
            tl_solver_advance(run, block, solution->times + solution->count, &column, NULL);
        solution->count += rows;
        if (rows < block)
            break;
    }
    solution->outcome = tl_solver_outcome(run);
    ck_assert((solution->count == node_count) == (solution->outcome.stop == TL_STOP_NONE));
    return solution;
}

void tl_test_solution_free(TlTestSolution *solution) {
    g_free(solution->times);
    g_free(solution->values);
    g_free(solution);
}

double tl_test_last_value(const TlExperiment *experiment, size_t quantity) {
    g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, quantity);
    if (solution->outcome.stop != TL_STOP_NONE)
        ck_abort_msg("%s", tl_outcome_describe(&solution->outcome, experiment));
    ck_assert_double_eq(solution->times[solution->count - 1], experiment->end);
    return solution->values[solution->count - 1];
}

double tl_test_end_of(const char *text) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    return tl_test_last_value(experiment, 0);
}

void tl_test_set_method(TlExperiment *experiment, TlMethodKind kind, double theta, double step) {
    experiment->method.kind = kind;
    experiment->method.theta = theta;
    experiment->method.step = step;
}
