#include "analysis/stability/delay-region.h"
#include "analysis/stability/region.h"
#include "support/support.h"

/* The largest |y| in the last quarter of the run over that in the second; infinite on a blow-up. */
static double late_growth(const TlExperiment *experiment) {
    g_autoptr(TlTrajectory) run = tl_trajectory_run(experiment, TL_TRAJECTORY_STATES, 8192, NULL);
    if (run->outcome.stop != TL_STOP_NONE)
        return INFINITY;
    double sizes[4] = {0};
    for (size_t point = 0; point < run->count; point++) {
        double *size = &sizes[4 * point / run->count];
        *size = fmax(*size, fabs(run->columns[0][point]));
    }
    return sizes[3] < 1e-250 ? 0 : sizes[3] / sizes[1];
}

START_TEST(runs_blow_up_just_beyond_the_real_limits) {
    static const double limits[2][5] = {{-2, -2.9795, -3.0874, -4.4537, -1},
                                        {-2, -4.6747, -3.0874, -2.1356, -1.3532}};
    const double limit = limits[_i / 5][_i % 5];
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = z*y\nparam z = -1\ny(0) = 1\ntime 0 to 400");
    experiment->method = (TlMethod){TL_METHOD_NIM, 0.25 * (_i % 5), 3 + _i / 5, 1, 1e-10};
    ck_assert_double_eq_tol(tl_real_stability_limit(&experiment->method), limit, 5e-5);
    tl_test_set(experiment, "z", limit + 1e-4);
    ck_assert_double_lt(late_growth(experiment), 1);
    tl_test_set(experiment, "z", limit - 1e-4);
    ck_assert_double_gt(late_growth(experiment), 1);
}
END_TEST

/* y′ = λy for a complex λ, as two real equations. */
START_TEST(a_step_multiplies_by_r) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = -3x - 4y\ny' = 4x - 3y\ninitial x = 1, y = 0\ntime 0 to 0.2\n");
    experiment->method = (TlMethod){_i < TL_MIN_TERMS ? TL_METHOD_IMPLICIT : TL_METHOD_NIM, 0.7,
                                    MAX(_i, 2), 0.2, 1e-10};
    g_autoptr(TlTrajectory) run = tl_trajectory_run(experiment, TL_TRAJECTORY_ARGUMENTS, 2, NULL);
    const double complex r = tl_amplification(&experiment->method, -0.6 + 0.8 * I);
    ck_assert_double_eq_tol(run->columns[0][1], creal(r), 1e-14);
    ck_assert_double_eq_tol(run->columns[1][1], cimag(r), 1e-14);

    g_autoptr(TlTable) points = tl_scaled_eigenvalues(experiment, run, NULL);
    ck_assert_uint_eq(points->row_count, 4);
    ck_assert_double_eq_tol(tl_table_row(points, 0)[TL_EIGENVALUE_REAL], -0.6, 1e-14);
    ck_assert_double_eq_tol(fabs(tl_table_row(points, 0)[TL_EIGENVALUE_IMAGINARY]), 0.8, 1e-14);
}
END_TEST

START_TEST(eigenvalues_follow_the_run_and_count_a_zero_delay) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = -t*y - 3y(t - tau) - 5y(t - 1)\nparam tau = 0\nhistory y = 1\n"
                           "time 0 to 1.03\nmethod h = 0.01");
    g_autoptr(TlTrajectory) run = tl_trajectory_run(experiment, TL_TRAJECTORY_ARGUMENTS, 16, NULL);
    g_autoptr(TlTable) points = tl_scaled_eigenvalues(experiment, run, NULL);
    ck_assert_uint_eq(points->row_count, 14);
    for (size_t i = 0; i < points->row_count; i++) {
        const double time = fmin(0.08 * (double)i, 1.03);
        ck_assert_double_eq_tol(tl_table_row(points, i)[TL_EIGENVALUE_TIME], time, 1e-14);
        ck_assert_double_eq_tol(tl_table_row(points, i)[TL_EIGENVALUE_REAL], -0.01 * (time + 3),
                                1e-14);
    }
}
END_TEST

START_TEST(the_true_region_has_its_known_corners) {
    ck_assert_double_eq_tol(tl_lowest_stable_b(0, 2), -G_PI / 4, 1e-14);
    ck_assert_double_eq_tol(tl_lowest_stable_b(0.5 - 1e-12, 2), -0.5, 1e-9);
    /* φ = 3π/4 */
    ck_assert_double_eq_tol(tl_lowest_stable_b(-0.75 * G_PI, 1), -0.75 * G_PI * G_SQRT2, 1e-13);
    ck_assert_double_ge(tl_lowest_stable_b(3, 1), -3);
}
END_TEST

START_TEST(small_steps_have_the_true_region) {
    const TlMethod method = {TL_METHOD_NIM, 0.5, 3, _i ? 1.234e-7 : 1e-3, 1e-10};
    for (int i = -20; i < 4; i++) {
        const double a = 0.25 * i, lowest = tl_lowest_stable_b(a, 1);
        ck_assert(tl_method_is_stable(&method, 1, a, lowest + 1e-3));
        ck_assert(!tl_method_is_stable(&method, 1, a, lowest - 1e-3));
        ck_assert(tl_method_is_stable(&method, 1, a, -a - 1e-3));
        ck_assert(!tl_method_is_stable(&method, 1, a, -a + 1e-3));
    }
}
END_TEST

/* τ/h is below one, whole, and in between. */
START_TEST(the_methods_region_is_where_its_runs_decay) {
    static const double lags[] = {0.3, 1, 1.5, 3, 4.71, 10.2};
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = a*y + b*y(t - tau)\nparam a = 0, b = 0, tau = 1\n"
                           "history y = 1 + sin(5t)\ntime 0 to 1000");
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
    int counts[2] = {0};
    for (int trial = 0; trial < 400; trial++) {
        const double a = g_rand_double_range(random, -8, 2), lag = lags[_i] / 2;
        const double b = g_rand_double_range(random, -1, 1) * (2 + fabs(a));
        experiment->method = (TlMethod){trial % 4 ? TL_METHOD_NIM : TL_METHOD_IMPLICIT,
                                        0.25 * g_rand_int_range(random, 0, 5),
                                        g_rand_int_range(random, 2, 6), 0.5, 1e-10};
        tl_test_set(experiment, "a", a);
        tl_test_set(experiment, "b", b);
        tl_test_set(experiment, "tau", lag);
        const double growth = late_growth(experiment);
        if (growth > 0.5 && growth < 2)
            continue;
        const bool is_stable = tl_method_is_stable(&experiment->method, lag, a, b);
        ck_assert_msg(is_stable == (growth < 1), "trial %d, a = %g, b = %g: %g", trial, a, b,
                      growth);
        counts[is_stable]++;
    }
    ck_assert_int_gt(counts[0], 80);
    ck_assert_int_gt(counts[1], 80);
    ck_assert_int_gt(counts[0] + counts[1], 390);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, runs_blow_up_just_beyond_the_real_limits, 0, 10);
    tcase_add_loop_test(cases, a_step_multiplies_by_r, 1, 6);
    tcase_add_test(cases, eigenvalues_follow_the_run_and_count_a_zero_delay);
    tcase_add_test(cases, the_true_region_has_its_known_corners);
    tcase_add_loop_test(cases, small_steps_have_the_true_region, 0, 2);
    tcase_add_loop_test(cases, the_methods_region_is_where_its_runs_decay, 0, 6);
}
