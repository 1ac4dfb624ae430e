#include "analysis/continuation/growth.h"
#include "continuation/follow.h"

/* With p moved from the model's own value. */
static double growth_of(const char *text, double p) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    const TlParameterRange range = tl_test_range(experiment, "p", fmin(p, 0.1), fmax(p, 2));
    g_autoptr(GError) error = NULL;
    g_autoptr(TlGrowthRate) growth = tl_growth_rate_new(experiment, &range, 1, NULL, &error);
    ck_assert_msg(growth, "%s", error ? error->message : "");
    tl_test_set(experiment, "p", p);
    return tl_growth_rate_at(growth, experiment);
}

START_TEST(the_rate_is_zero_on_the_chatter_lobes) {
    g_autoptr(TlExperiment) experiment = tl_test_continuation_problem("turning");
    const TlParameterRange ranges[] = {tl_test_range(experiment, "w", 0, 1),
                                       tl_test_range(experiment, "tau", 0.5, 20)};
    g_autoptr(TlGrowthRate) growth = tl_growth_rate_new(experiment, ranges, 2, NULL, NULL);
    for (int lobe = 1; lobe <= 3; lobe++)
        for (int side = -1; side <= 1; side++) {
            const double frequency = 1.06, excess = frequency * frequency - 1;
            tl_test_set(experiment, "w",
                        (excess + 0.01 * frequency * frequency / excess) / 2 + 1e-6 * side);
            tl_test_set(experiment, "tau",
                        2 * (lobe * G_PI - atan(excess / (0.1 * frequency))) / frequency);
            const double rate = tl_growth_rate_at(growth, experiment);
            ck_assert_int_eq((rate > 0) - (rate < 0), side);
            ck_assert_double_lt(fabs(rate), 1e-6);
        }
}
END_TEST

START_TEST(one_equilibrium_is_followed_over_the_whole_chart) {
    /* From 1, Newton's method alone would go to 0. */
    ck_assert_double_eq_tol(growth_of("x' = x*(p - x)\nparam p = 1\nhistory x = 0.5", 7), -7,
                            1e-10);
    /* Where the controller fails, the run would come to rest hanging down. */
    ck_assert_double_eq_tol(
        growth_of("x' = v\nv' = (1 - p)*sin(x) - v\nparam p = 2\nhistory x = 0.1, v = 0", -1), 1,
        1e-10);
    ck_assert_double_nan(growth_of("x' = p - x^2\nparam p = 1\nhistory x = 0.5", -1));
    ck_assert_double_nan(
        growth_of("x' = -x + p*max(x(t - 1), 0)\nparam p = 0.5\nhistory x = 1", 3));
}
END_TEST

START_TEST(a_conserved_total_does_not_hide_the_rate) {
    ck_assert_double_eq_tol(
        growth_of("x' = y - p*x\ny' = p*x - y\nparam p = 1\nhistory x = 1, y = 0", 1.5), -2.5,
        1e-12);
}
END_TEST

START_TEST(periodic_coefficients_give_the_multipliers_rate) {
    ck_assert_double_eq_tol(growth_of("x' = (p*sin(t)^2 - 1)*x\nparam p = 1\nhistory x = 1", 3),
                            0.5, 1e-8);
    ck_assert_double_eq_tol(
        growth_of("x' = (cos(p*t) - 0.5)*x - x^3\nparam p = 1\nhistory x = 1", 3), -0.5, 1e-8);
    /* Forty oscillations in a period, away from any resonance. */
    ck_assert_double_eq_tol(
        growth_of("x' = v\nv' = -(p + cos(t))*x - 0.1v\nparam p = 1\nhistory x = 1, v = 0", 1620),
        -0.05, 1e-7);
    /* Meissner's equation: the trace of the product of two rotations. */
    const double a = sqrt(0.3 + 0.2), b = sqrt(0.3 - 0.2), s = 0.7 * G_PI * a, u = 1.3 * G_PI * b;
    const double half_trace = cos(s) * cos(u) - (a / b + b / a) / 2 * sin(s) * sin(u);
    ck_assert_double_eq_tol(growth_of("x' = v\nv' = -(p + 0.4*(mod(t, 2pi) < 0.7pi) - "
                                      "0.2)*x\nparam p = 1\nhistory x = 1, v = 0",
                                      0.3),
                            acosh(-half_trace) / (2 * G_PI), 1e-8);
}
END_TEST

START_TEST(a_mode_that_the_run_misses_is_seen) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = v\nv' = -(delta + cos(t))*x - 0.1*x(t - 2pi)\nparam delta = "
                           "0.69479997012\nhistory x = 1, v = 0");
    g_autoptr(TlGrowthRate) growth = tl_growth_rate_new(experiment, NULL, 0, NULL, NULL);
    ck_assert_double_eq_tol(tl_growth_rate_at(growth, experiment), 0, 1e-8);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, the_rate_is_zero_on_the_chatter_lobes);
    tcase_add_test(cases, one_equilibrium_is_followed_over_the_whole_chart);
    tcase_add_test(cases, a_conserved_total_does_not_hide_the_rate);
    tcase_add_test(cases, periodic_coefficients_give_the_multipliers_rate);
    tcase_add_test(cases, a_mode_that_the_run_misses_is_seen);
}
