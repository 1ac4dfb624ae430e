#include "engine/backend.h"
#include "solver/grid.h"
#include "solver/solver.h"
#include "theta/solution.h"

START_TEST(matches_the_scheme_in_fifty_digits) {
    tl_backend_choose(_i == 0 ? TL_BACKEND_INTERPRETER : TL_BACKEND_NATIVE);
    g_autoptr(GPtrArray) rows = tl_test_csv("scheme.csv");
    ck_assert_uint_eq(rows->len, 100);
    for (size_t i = 0; i < rows->len; i++) {
        char **row = g_ptr_array_index(rows, i);
        g_autoptr(TlExperiment) experiment = tl_test_builtin(row[0]);
        if (g_str_equal(row[0], "rossler"))
            tl_test_set(experiment, "c", 7.9);
        const bool is_implicit = g_str_equal(row[2], "implicit");
        tl_test_set_method(experiment, is_implicit ? TL_METHOD_IMPLICIT : TL_METHOD_NIM,
                           g_ascii_strtod(row[1], NULL), g_ascii_strtod(row[3], NULL));
        if (!is_implicit)
            experiment->method.terms = (int)g_ascii_strtod(row[2], NULL);
        experiment->end = g_ascii_strtod(row[4], NULL);
        for (size_t state = 0; state < experiment->model->state_count; state++) {
            const double expected = g_ascii_strtod(row[5 + state], NULL);
            ck_assert_double_eq_tol(tl_test_last_value(experiment, state), expected,
                                    1e-12 * fabs(expected));
        }
    }
}
END_TEST

/* R(z) = (1 + (1−θ)z)(1 + θz + … + (θz)^(k−1)) */
static double amplification(double z, double theta, int terms) {
    return (1 + (1 - theta) * z) * (1 - pow(theta * z, terms)) / (1 - theta * z);
}

START_TEST(multiplies_by_the_stability_function_and_ends_with_a_short_step) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment("y' = -2y\ny(0) = 1\ntime 0 to 1");
    tl_test_set_method(experiment, TL_METHOD_NIM, 0.75, 0.3);
    experiment->method.terms = _i;
    ck_assert_double_eq_tol(tl_test_last_value(experiment, 0),
                            pow(amplification(-0.6, 0.75, _i), 3) * amplification(-0.2, 0.75, _i),
                            1e-15);
}
END_TEST

START_TEST(rounding_makes_no_step_of_its_own) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment("y' = 1\ny(0) = 0");
    for (int count = 1; count < 300; count++) {
        experiment->start = -0.7;
        experiment->end = (count - 7) / 10.0;
        experiment->method.step = 0.1;
        const TlGrid grid = tl_grid_of(experiment);
        ck_assert_uint_eq(grid.step_count, count);
        ck_assert_double_eq(tl_grid_last_step(&grid), 0.1);
    }
}
END_TEST

START_TEST(delivers_the_times_of_the_grid) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = 1\ninitial y = 0\ntime 0.1 to 10\nmethod h = 0.07");
    g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, 0);
    ck_assert_uint_eq(solution->count, 143);
    for (size_t node = 0; node < solution->count; node++) {
        const double time = node < 142 ? 0.1 + (double)node * 0.07 : 10;
        ck_assert_double_eq(solution->times[node], time);
        ck_assert_double_eq_tol(solution->values[node], time - 0.1, 1e-13);
    }
}
END_TEST

START_TEST(a_rate_without_weight_may_be_undefined) {
    ck_assert_double_eq_tol(
        tl_test_end_of("y' = t/t\ny(0) = 0\ntime 0 to 1\nmethod theta = 1, h = 0.125"), 1, 1e-15);
    ck_assert_double_eq_tol(
        tl_test_end_of("y' = (1 - t)/(1 - t)\ny(0) = 0\ntime 0 to 1\nmethod theta = 0, h = 0.125"),
        1, 1e-15);
}
END_TEST

START_TEST(counts_the_evaluations_that_have_weight) {
    static const struct {
        double theta;
        uint64_t each_step;
    } cases[] = {{0, 1}, {0.5, 3}, {1, 2}};
    g_autoptr(TlExperiment) experiment = tl_test_experiment("y' = -y\ny(0) = 1");
    tl_test_set_method(experiment, TL_METHOD_NIM, cases[_i].theta, 0.1);
    g_autoptr(TlSolver) run = tl_solver_new(experiment, NULL, 0);
    ck_assert_uint_eq(tl_solver_advance(run, 1000, NULL, NULL, NULL), 101);
    ck_assert_uint_eq(tl_solver_evaluations(run), 100 * cases[_i].each_step);
}
END_TEST

START_TEST(magnifies_the_step_after_the_last_node_delivered) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment("y' = -y\ny(0) = 1");
    tl_test_set_method(experiment, _i ? TL_METHOD_IMPLICIT : TL_METHOD_NIM, 0.5, 0.5);
    const size_t state = 0;
    g_autoptr(TlSolver) run = tl_solver_new(experiment, &state, 1);
    double times[3], y[3], iterates[6], implicit;
    ck_assert_uint_eq(tl_solver_advance(run, 3, times, (double *[]){y}, NULL), 3);
    ck_assert(tl_solver_magnify_step(run, state, iterates, G_N_ELEMENTS(iterates), &implicit));
    for (int j = 0; j < (int)G_N_ELEMENTS(iterates); j++)
        ck_assert_double_eq_tol(iterates[j], y[2] * amplification(-0.5, 0.5, j + 1), 1e-15);
    ck_assert_double_eq_tol(implicit, y[2] * 0.75 / 1.25, 1e-15);

    ck_assert_uint_eq(tl_solver_advance(run, 1, times, (double *[]){y}, NULL), 1);
    ck_assert_double_eq(times[0], 2);
    tl_solver_advance(run, 100, NULL, NULL, NULL);
    ck_assert(!tl_solver_magnify_step(run, state, iterates, 1, &implicit));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, matches_the_scheme_in_fifty_digits, 0, 2);
    tcase_add_loop_test(cases, multiplies_by_the_stability_function_and_ends_with_a_short_step,
                        TL_MIN_TERMS, TL_MAX_TERMS + 1);
    tcase_add_test(cases, rounding_makes_no_step_of_its_own);
    tcase_add_test(cases, delivers_the_times_of_the_grid);
    tcase_add_test(cases, a_rate_without_weight_may_be_undefined);
    tcase_add_loop_test(cases, counts_the_evaluations_that_have_weight, 0, 3);
    tcase_add_loop_test(cases, magnifies_the_step_after_the_last_node_delivered, 0, 2);
}
