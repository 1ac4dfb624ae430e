/* Sweeps of models with events, neutral terms and integrals. */
#include "bifurcations/runs.h"
#include "support/support.h"

static const char *const METHODS[] = {"nim", "implicit", "reference, tol = 1e-8"};

static GArray *sweep(const char *model, int method, TlMeasureKind kind, double low, double high) {
    g_autofree char *text =
        g_strdup_printf("%s\nparam a = 1\nmethod %s, h = 0.02", model, METHODS[method]);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    return tl_test_run_sweep(tl_test_sweep(experiment, kind, "a", low, high, 2));
}

/* A reset at the threshold 1, and doses of 1 whose level tends to 1/(1 − e^(−0.777a)). */
START_TEST(a_maximum_at_a_jump_is_the_top_of_the_jump) {
    g_autoptr(GArray) resets = sweep("v' = a - v\nwhen v > 1: v = 0\ninitial v = 0\ntime 0 to 60",
                                     _i, TL_MEASURE_MAXIMA, 2, 3);
    g_autoptr(GArray) doses =
        sweep("c' = -a*c\nevery 0.777: c = c + 1\ninitial c = 0\ntime 0 to 60", _i,
              TL_MEASURE_MAXIMA, 1, 2);
    for (size_t run = 0; run < 2; run++) {
        const GArray *tops = tl_test_run_at(resets, run)->maxima,
                     *levels = tl_test_run_at(doses, run)->maxima;
        ck_assert(tops->len > 40 && levels->len > 35);
        for (guint i = 0; i < tops->len; i++)
            ck_assert_double_eq_tol(g_array_index(tops, double, i), 1, 1e-8);
        for (guint i = 0; i < levels->len; i++)
            ck_assert_double_eq_tol(g_array_index(levels, double, i),
                                    -1 / expm1(-0.777 * (double)(run + 1)), 5e-4);
    }
}
END_TEST

/* The spikes are alike, but with a = 1 every third is followed by a pause. */
START_TEST(bursts_have_the_period_of_their_spikes) {
    g_autoptr(GArray) runs =
        sweep("v' = 2 - v\nn' = 0\nwhen v > 1: v = -a*(n == 2), n = mod(n + 1, 3)\n"
              "initial v = 0, n = 0\ntime 0 to 100",
              _i, TL_MEASURE_PERIOD, 0, 1);
    ck_assert_double_eq(tl_test_run_at(runs, 0)->value, 1);
    ck_assert_double_eq(tl_test_run_at(runs, 1)->value, 3);
}
END_TEST

/* The equilibria are unstable, since 4.8a > π/2. The run ends in the echoes of its first burst. */
START_TEST(a_lull_between_bursts_is_not_rest) {
    g_autoptr(GArray) runs = sweep("n' = a*n*(1 - n(t - 4.8)/10)\nwhen n > 14: n = 0.7*n\n"
                                   "history n = 2\ntime 0 to 29.25",
                                   _i, TL_MEASURE_PERIOD, 0.9, 1);
    for (size_t run = 0; run < 2; run++)
        ck_assert(tl_test_run_at(runs, run)->value != 0);
}
END_TEST

/* Their linear parts lose stability at a = √(1 − c²)·acos(−c) = 1.79 for c = 0.3, and at π²/2. */
START_TEST(periods_change_at_the_hopf_point) {
    const double hopf = _i % 2 ? G_PI * G_PI / 2 : sqrt(0.91) * acos(-0.3);
    g_autoptr(GArray) runs =
        sweep(_i % 2 ? "x' = -a*tanh(integral(x(s), s, t - 1, t))\nhistory x = 0.1\ntime 0 to 100"
                     : "x' = -a*tanh(x(t - 1)) - 0.3*x'(t - 1)\nhistory x = 0.1\ntime 0 to 300",
              _i / 2, TL_MEASURE_PERIOD, 0.85 * hopf, 1.15 * hopf);
    ck_assert_double_eq(tl_test_run_at(runs, 0)->value, 0);
    ck_assert_double_eq(tl_test_run_at(runs, 1)->value, 1);
}
END_TEST

/* Thrown up at the speed a, it lands at t = 2a. */
START_TEST(a_run_that_an_event_ends_gives_its_last_value) {
    g_autoptr(GArray) runs =
        sweep("x' = 1\ny' = v\nv' = -1\nwhen y < 0: stop\ninitial x = 0, y = 0, v = a", _i,
              TL_MEASURE_MAXIMA, 0.777, 3.333);
    for (size_t run = 0; run < 2; run++) {
        ck_assert_int_eq(tl_test_run_at(runs, run)->stop, TL_STOP_NONE);
        ck_assert_double_eq_tol(tl_test_run_at(runs, run)->value, run ? 6.666 : 1.554, 1e-7);
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_run_that_an_event_ends_gives_its_last_value, 0, 3);
    tcase_add_loop_test(cases, a_maximum_at_a_jump_is_the_top_of_the_jump, 0, 3);
    tcase_add_loop_test(cases, bursts_have_the_period_of_their_spikes, 0, 3);
    tcase_add_loop_test(cases, a_lull_between_bursts_is_not_rest, 0, 3);
    tcase_add_loop_test(cases, periods_change_at_the_hopf_point, 0, 6);
}
