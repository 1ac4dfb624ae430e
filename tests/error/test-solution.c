#include "solver/solver.h"
#include "support/support.h"

/* Euler's method gives x = t at every node, and y = t² − t h on whole steps. */
static const char ramp[] = "x' = 1\ny' = 2*x\ninitial x = 0, y = 0\ntime 0 to 1000.05\n"
                           "method theta = 0, h = 0.1\n";

static bool always_pause(TlMonitor *self G_GNUC_UNUSED, double fraction_done G_GNUC_UNUSED) {
    return false;
}

START_TEST(reading_goes_on_after_each_pause) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(ramp);
    experiment->method.kind = _i == 0 ? TL_METHOD_NIM : TL_METHOD_REFERENCE;
    g_autoptr(TlSolver) solution = tl_solver_new(experiment, (size_t[]){0}, 1);
    TlMonitor monitor = {always_pause};
    double x[3000];
    size_t done = 0, calls = 0;
    for (; done < G_N_ELEMENTS(x) && calls < 20000; calls++)
        done += tl_solver_read_nodes(solution, 5000 + done, G_N_ELEMENTS(x) - done,
                                     (double *[]){x + done}, &monitor);
    ck_assert_uint_eq(done, G_N_ELEMENTS(x));
    ck_assert_uint_gt(calls, 1);
    double worst = 0;
    for (size_t i = 0; i < done; i++)
        worst = fmax(worst, fabs(x[i] - 0.1 * (double)(5000 + i)));
    ck_assert_double_lt(worst, 1e-9);
}
END_TEST

START_TEST(times_read_nodes_and_the_lines_between_them) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(ramp);
    g_autoptr(TlSolver) solution = tl_solver_new(experiment, (size_t[]){0, 1}, 2);
    const double times[] = {0, 0.3, 0.325, 0.35, 0.4, 0.45, 700.05, 1000.04, 1000.05};
    const double expected_y[] = {0, 0.06, 0.075, 0.09, 0.12, 0.16, 490000, 999980, 1000000};
    double x[G_N_ELEMENTS(times)], y[G_N_ELEMENTS(times)];
    ck_assert_uint_eq(
        tl_solver_sample(solution, times, G_N_ELEMENTS(times), (double *[]){x, y}, NULL),
        G_N_ELEMENTS(times));
    for (size_t i = 0; i < G_N_ELEMENTS(times); i++) {
        ck_assert_double_eq_tol(x[i], times[i], 1e-9);
        ck_assert_double_eq_tol(y[i], expected_y[i], 1e-11 * (1 + expected_y[i]));
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, reading_goes_on_after_each_pause, 0, 2);
    tcase_add_test(cases, times_read_nodes_and_the_lines_between_them);
}
