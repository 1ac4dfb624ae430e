#include "adaptive/sample.h"

static const char *const MANUFACTURED[] = {
    "y' = cos(t) - 1e6(y - sin(t))\ninitial y = 0\nexact y = sin(t)",
    "y' = cos(t) - 1e4(y - sin(t))\ninitial y = 1\nexact y = sin(t) + exp(-1e4t)\ntime 0 to 100",
    "y' = cos(t) - 1e12(y^3 + y - sin(t)^3 - sin(t))\ninitial y = 0\nexact y = sin(t)",
    "g(s) = 2 + sin(s)\ny' = cos(t) - 1e6(y - g(t)) + 5e5(y(t - 1) - g(t - 1))\n"
    "history y = g(t)\nexact y = g(t)",
    "y' = cos(t) - 1e6(y - sin(t)) + 5e5(y(t - 0.05) - sin(t - 0.05))\n"
    "history y = sin(t)\nexact y = sin(t)",
    "param tau = 1e-9\ny' = cos(t) - 1e6(y(t - tau) - sin(t - tau))\n"
    "history y = sin(t)\nexact y = sin(t)",
    "param tau = 0\ny' = cos(t) - 1e6(y(t - tau) - sin(t))\nhistory y = 0\nexact y = sin(t)",
    "x' = y\ny' = -x(t - 2pi) - 1e5(y - z)\nz' = -x - 1e7(z - cos(t))\n"
    "history x = sin(t), y = cos(t), z = cos(t)\nexact x = sin(t)\nexact y = cos(t)",
    "y' = cos(t) - 1e6(y - sin(t)) + y(t - 2 - y) - sin(t - 2 - sin(t))\n"
    "history y = sin(t)\nexact y = sin(t)",
    "y' = 1e30(cos(t) - y)\ninitial y = 0\nexact y = cos(t) - exp(-1e30t)",
    "y' = 1e18(heav(t - 3.3) - y)\ninitial y = 0\nexact y = heav(t - 3.3)",
    "y' = 1e16(1 + heav(t - 3.3) - y)\ninitial y = 1\nexact y = 1 + heav(t - 3.3)",
    "y' = 1e14(y(t - 1)/2 - y)\nhistory y = 1\nexact y = 0.5^ceil(t)\ntime 0 to 9.5",
    "y' = 1e30(y(t - 1)/2 - y)\nhistory y = 1\nexact y = 0.5^ceil(t)\ntime 0 to 9.5",
    "y' = 1e7(heav(t - 3.3) - y)\ninitial y = 0\nexact y = heav(t - 3.3)",
    "param T = 1e-9\ny' = (1e24cos(t/T) - 1e6(y - 1e24sin(t/T)))/T\ninitial y = 0\n"
    "exact y = 1e24sin(t/T)\ntime 0 to 1e-8",
};

START_TEST(stiff_problems_are_noticed_and_solved) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(MANUFACTURED[_i]);
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    const double error = error_against_exact(reference, experiment);
    ck_assert_double_le(error, 10 * DEFAULT_TOLERANCE);
    ck_assert(tl_solver_is_stiff(reference));
    ck_assert(isinf(tl_solver_unstable_from(reference)));
    ck_assert_uint_le(tl_solver_evaluations(reference), 30000);
}
END_TEST

/* The values of this test and the next are those of the Bari test set for initial value problems.
 */
START_TEST(robertson) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("a' = -0.04a + 1e4b*c\nb' = 0.04a - 1e4b*c - 3e7b^2\nc' = 3e7b^2\n"
                           "initial a = 1, b = 0, c = 0\ntime 0 to 1e11");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    sample_at(reference, 0, 0.1);
    ck_assert(tl_solver_is_stiff(reference));
    ck_assert(isinf(tl_solver_unstable_from(reference)));
    const double wanted[] = {0.2083340149701255e-7, 0.8333360770334713e-13, 0.9999999791665050};
    for (size_t i = 0; i < 3; i++)
        ck_assert_double_eq_tol(sample_at(reference, i, 1e11) / wanted[i], 1, 1e-8);
    ck_assert_uint_le(tl_solver_evaluations(reference), 30000);
}
END_TEST

START_TEST(van_der_pol) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = v\nv' = 1000(1 - x^2)*v - x\ninitial x = 2, v = 0\ntime 0 to 2000");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    ck_assert_double_eq_tol(sample_at(reference, 0, 2000), 1.706167732170469, 1e-8);
    ck_assert_double_eq_tol(sample_at(reference, 1, 2000), -0.8928097010248125e-3, 1e-11);
    ck_assert(tl_solver_is_stiff(reference));
    ck_assert(isinf(tl_solver_unstable_from(reference)));
    ck_assert_uint_le(tl_solver_evaluations(reference), 50000);
}
END_TEST

/* Epstein and Luo's model. The values are from R's deSolve at a relative tolerance of 1e-12. */
START_TEST(oregonator_with_a_delay) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = 0.0804y - 1.6e9x*y(t - 0.15) + 480x - 8e7x^2\ny' = -0.0804y - "
                           "1.6e9x*y(t - 0.15) + 480x\n"
                           "history x = 1e-10, y = 1e-5\ntime 0 to 100.5");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    ck_assert_double_eq_tol(sample_at(reference, 0, 100.5) / 2.74985301e-10, 1, 1e-7);
    ck_assert_double_eq_tol(sample_at(reference, 1, 100.5) / 3.55904899e-7, 1, 1e-7);
    ck_assert(tl_solver_is_stiff(reference));
    ck_assert(isinf(tl_solver_unstable_from(reference)));
}
END_TEST

/* Each delay brings a new boundary layer, after which x is half of what it was. */
START_TEST(boundary_layers_that_a_delay_repeats) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = -1e6x + 5e5x(t - 1)\nhistory x = 1\ntime 0 to 12");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    for (int k = 1; k <= 12; k++)
        ck_assert_double_eq_tol(sample_at(reference, 0, k - 0.3) * pow(2, k), 1, 1e-8);
    ck_assert_double_eq_tol(sample_at(reference, 0, 1 + 1e-6), 0.25 + 0.5 * exp(-1), 1e-8);
    ck_assert(tl_solver_is_stiff(reference));
    ck_assert(isinf(tl_solver_unstable_from(reference)));
}
END_TEST

/* In Robertson's reaction with a delay, y′ ≈ −6·10⁷y·δy − 10⁴z·δy(t − τ) turns unstable between t =
 * 15 and t = 25. In the others an eigenvalue, or a pair, crosses into the right half-plane at t
 * = 5. */
static const struct {
    const char *text;
    double earliest, latest;
} UNSTABLE[] = {
    {"x' = -0.04x + 1e4y(t - 0.001)*z\ny' = 0.04x - 1e4y(t - 0.001)*z - 3e7y^2\nz' = 3e7y^2\n"
     "history x = 1, y = 0, z = 0\ntime 0 to 1e10",
     10, 25},
    {"x' = cos(t) + 1e6(t - 5)*(x - sin(t)) - 1e7(y - cos(t))\n"
     "y' = -sin(t) + 1e6(t - 5)*(y - cos(t)) + 1e7(x - sin(t))\ninitial x = 0, y = 1",
     2, 5.5},
    {"y' = cos(t) + 1e9sign(t - 5)*(y - sin(t))\ninitial y = 0", 2, 5.5},
};

START_TEST(a_damped_instability_is_reported) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(UNSTABLE[_i].text);
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    sample_at(reference, 0, experiment->end);
    ck_assert_double_ge(tl_solver_unstable_from(reference), UNSTABLE[_i].earliest);
    ck_assert_double_le(tl_solver_unstable_from(reference), UNSTABLE[_i].latest);
}
END_TEST

/* The first mode of the heat equation on n lines decays at 4(n + 1)² sin²(π/(2(n + 1))). */
START_TEST(a_large_sparse_problem) {
    const int n = 1000;
    g_autoptr(GString) text = g_string_new("u0 = 0\nu1001 = 0\ntime 0 to 1\n");
    for (int i = 1; i <= n; i++)
        g_string_append_printf(text,
                               "u%d' = 1001^2*(u%d - 2u%d + u%d)\ninitial u%d = sin(%d*pi/1001)\n",
                               i, i - 1, i, i + 1, i, i);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text->str);
    g_autoptr(TlSolver) reference = tl_solver_new_reference(experiment, 1e-8, TL_KEEP_NEEDED);
    const double rate = pow(2 * (n + 1) * sin(G_PI_2 / (n + 1)), 2);
    ck_assert_double_eq_tol(sample_at(reference, 0, 1) / sin(G_PI / (n + 1)) * exp(rate), 1, 1e-7);
    ck_assert_uint_le(tl_solver_evaluations(reference), 5000);
}
END_TEST

START_TEST(ordinary_problems_are_not_called_stiff) {
    const char *const names[] = {"rossler", "logistic", "forced-decay"};
    g_autoptr(TlExperiment) experiment = tl_test_builtin(names[_i]);
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    sample_at(reference, 0, experiment->end);
    ck_assert(!tl_solver_is_stiff(reference));
}
END_TEST

/* Heat enters a cold rod of 99 lines. The values are the sum over its modes. */
START_TEST(a_front_that_rises_from_underflow) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("u[i]' = 1e4(u[i-1] - 2u[i] + u[i+1]) for i = 1..99\nu[0] = 1; u[100] = "
                           "0\nhistory u = 0\ntime 0 to 1");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_NEEDED);
    for (int decade = -2; decade <= 0; decade++) {
        const double time = pow(10, decade);
        double wanted = 0.5;
        for (int k = 1; k < 100; k++)
            wanted -= sin(k * G_PI_2) / tan(k * G_PI / 200) / 100 *
                      exp(-4e4 * pow(sin(k * G_PI / 200), 2) * time);
        ck_assert_double_eq_tol(sample_at(reference, 49, time) / wanted, 1, 1e-9);
    }
    ck_assert_uint_le(tl_solver_evaluations(reference), 40000);
}
END_TEST

/* The last state is nothing but rounding error, which keeps the steps short. */
START_TEST(rounding_error_is_not_called_stiffness) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "m' = -m + 2tanh(n(t - 1)) - 3tanh(m(t - 2))\nn' = -3tanh(n(t - 2)) + 2tanh(m(t - 1)) - n\n"
        "z' = (m - n)^2\nhistory m = 0.1, n = 0.1, z = 0\ntime 0 to 3");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_NEEDED);
    ck_assert_double_le(sample_at(reference, 2, 3), 1e-25);
    ck_assert(!tl_solver_is_stiff(reference));
}
END_TEST

/* x stays within a part in 10¹⁰ of ((1 + sin t)/10⁶)², and so touches 0, where √x has no slope. */
START_TEST(a_stiff_root_may_touch_zero) {
    g_autofree char *text = g_strdup_printf(
        "x' = -1e6*sqrt(x) + 1 + sin(t)\ny' = 1e12*x\nhistory x = %s, y = 0\ntime 0 to 20",
        _i % 2 ? "1" : "1e-12");
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    const double tolerance = pow(100, -3 - floor(_i / 2.0));
    g_autoptr(TlSolver) reference = tl_solver_new_reference(experiment, tolerance, TL_KEEP_ALL);
    for (int time = 1; time <= 20; time++)
        ck_assert_double_eq_tol(1e12 * sample_at(reference, 0, time), pow(1 + sin(time), 2),
                                1e-9 + 100 * tolerance);
    if (_i % 2 == 0)
        ck_assert_double_eq_tol(sample_at(reference, 1, 20), 32 - 2 * cos(20) - sin(40) / 4,
                                1e-9 + 300 * tolerance);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_stiff_root_may_touch_zero, 0, 8);
    tcase_add_test(cases, a_front_that_rises_from_underflow);
    tcase_add_test(cases, rounding_error_is_not_called_stiffness);
    tcase_add_loop_test(cases, stiff_problems_are_noticed_and_solved, 0,
                        G_N_ELEMENTS(MANUFACTURED));
    tcase_add_loop_test(cases, a_damped_instability_is_reported, 0, G_N_ELEMENTS(UNSTABLE));
    tcase_add_test(cases, a_large_sparse_problem);
    tcase_add_test(cases, robertson);
    tcase_add_test(cases, van_der_pol);
    tcase_add_test(cases, oregonator_with_a_delay);
    tcase_add_test(cases, boundary_layers_that_a_delay_repeats);
    tcase_add_loop_test(cases, ordinary_problems_are_not_called_stiff, 0, 3);
}
