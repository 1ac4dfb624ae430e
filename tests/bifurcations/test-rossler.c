/* What the Rössler system is known to do, with its delay and without. */
#include "analysis/lyapunov/lyapunov.h"
#include "analysis/lyapunov/tangent.h"
#include "analysis/oscillation/peaks.h"
#include "bifurcations/runs.h"
#include "support/support.h"

static TlExperiment *rossler(double delay, double step, double end) {
    TlExperiment *experiment = tl_test_builtin("rossler");
    tl_test_set(experiment, "tau", delay);
    experiment->method = (TlMethod){TL_METHOD_NIM, 0.5, 3, step, experiment->method.tolerance};
    experiment->end = end;
    tl_view_set_number(experiment->view, "transient", 1000);
    return experiment;
}

/* The run at c, of a sweep over c = 2, 2.1, …, 12. */
static uint64_t point_of(double c) {
    return (uint64_t)lround(10 * (c - 2));
}

typedef struct {
    TlSweepSink sink;
    size_t count;
    double values[8], uncertainties[8], last_maxima[8];
} Findings;

static bool note(TlSweepSink *self, const TlSweepRun *run) {
    Findings *findings = (Findings *)self;
    const GArray *peaks = run->measurement->peaks;
    if (peaks)
        findings->last_maxima[findings->count] = g_array_index(peaks, TlPeak, peaks->len - 1).value;
    findings->uncertainties[findings->count] = run->measurement->uncertainty;
    findings->values[findings->count++] = run->measurement->value;
    return true;
}

static Findings along_the_road_to_chaos(TlMeasureKind kind, double end) {
    g_autoptr(TlExperiment) experiment = rossler(1, 0.002, end);
    g_autoptr(TlConstModel) tangent = tl_tangent_model_new(experiment->model, 1, NULL);
    TlSweep sweep = tl_test_sweep(experiment, kind, "c", 2, 12, 101);
    sweep.measure.tangent = tangent;
    const uint64_t points[] = {point_of(2.3), point_of(2.9), point_of(5), point_of(6),
                               point_of(7.5), point_of(7.9), point_of(9), point_of(12)};
    Findings findings = {.sink = {note, false}};
    ck_assert(tl_sweep_run(&sweep, (TlSweepPart){0, 8, points}, &findings.sink, NULL));
    return findings;
}

START_TEST(maxima_double_on_the_road_to_chaos) {
    const Findings found = along_the_road_to_chaos(TL_MEASURE_PERIOD, 2000);
    const double periods[] = {1, 1, 1, 2, 4, INFINITY, INFINITY, INFINITY};
    for (size_t i = 0; i < G_N_ELEMENTS(periods); i++)
        ck_assert_double_eq(found.values[i], periods[i]);
    ck_assert_double_eq_tol(found.last_maxima[0], 3.2353, 5e-5);
    ck_assert_double_eq_tol(found.last_maxima[1], 4.2423, 5e-5);
}
END_TEST

/* The known values come from runs of finite length too, and are rounded to 0.001. */
START_TEST(exponents_rise_on_the_road_to_chaos) {
    const Findings found = along_the_road_to_chaos(TL_MEASURE_LYAPUNOV, 7000);
    const double exponents[] = {0, 0, 0, 0, 0, 0.005, 0.056, 0.065};
    for (size_t i = 0; i < G_N_ELEMENTS(exponents); i++) {
        ck_assert_double_eq_tol(found.values[i], exponents[i], 5e-4 + 1.5 * found.uncertainties[i]);
        ck_assert_double_lt(found.uncertainties[i], 5e-4 + exponents[i] / 4);
    }
}
END_TEST

START_TEST(the_method_decides_what_one_sees) {
    g_autoptr(TlExperiment) experiment = rossler(1, 0.01, 10000);
    tl_test_set(experiment, "c", 7.9);
    g_autoptr(GArray) periods =
        tl_test_run_sweep(tl_test_sweep(experiment, TL_MEASURE_PERIOD, "method.theta", 0, 1, 5));
    g_autoptr(GArray) exponents =
        tl_test_run_sweep(tl_test_sweep(experiment, TL_MEASURE_LYAPUNOV, "method.theta", 0, 1, 5));
    ck_assert_double_infinite(tl_test_run_at(periods, 0)->value);
    ck_assert_double_eq_tol(tl_test_run_at(exponents, 0)->value, 0.053, 0.005);
    ck_assert_double_infinite(tl_test_run_at(periods, 2)->value);
    ck_assert_double_eq_tol(tl_test_run_at(exponents, 2)->value, 0.004, 0.001);
    for (size_t i = 3; i < 5; i++) {
        ck_assert_double_eq(tl_test_run_at(periods, i)->value, 4);
        ck_assert_double_eq_tol(tl_test_run_at(exponents, i)->value, 0, 1e-4);
    }
}
END_TEST

/* How many of 200 equal parts of the range from 8 to 13 hold a maximum. */
static size_t parts_visited(const GArray *maxima) {
    bool is_visited[200] = {false};
    size_t count = 0;
    for (guint i = 0; i < maxima->len; i++) {
        const size_t part = (size_t)CLAMP(40 * (g_array_index(maxima, double, i) - 8), 0, 199);
        count += !is_visited[part];
        is_visited[part] = true;
    }
    return count;
}

START_TEST(the_chaos_of_explicit_euler_is_broad_and_that_of_the_trapezoid_narrow) {
    g_autoptr(TlExperiment) experiment = rossler(1, 0.01, 10000);
    g_autoptr(GArray) runs =
        tl_test_run_sweep(tl_test_sweep(experiment, TL_MEASURE_MAXIMA, "method.theta", 0, 0.5, 2));
    ck_assert_uint_gt(parts_visited(tl_test_run_at(runs, 0)->maxima),
                      2 * parts_visited(tl_test_run_at(runs, 1)->maxima));
}
END_TEST

/* The maxima grow from 0.0001, and those on the attractor are all above 8.5. */
START_TEST(the_orbit_reaches_the_attractor_near_t_110) {
    for (size_t is_late = 0; is_late <= 1; is_late++) {
        g_autoptr(TlExperiment) experiment = rossler(1, 0.01, is_late ? 120 : 105);
        TlSweep sweep = tl_test_sweep(experiment, TL_MEASURE_MAXIMA, "c", 7.9, 7.9, 1);
        g_autoptr(GArray) runs = tl_test_run_sweep(sweep);
        const GArray *maxima = tl_test_run_at(runs, 0)->maxima;
        ck_assert_int_eq(g_array_index(maxima, double, maxima->len - 1) > 8.5, is_late);
    }
}
END_TEST

START_TEST(c_2_9_has_period_two_only_without_the_delay) {
    g_autoptr(TlExperiment) experiment = rossler(1, 0.002, 2000);
    tl_test_set(experiment, "c", 2.9);
    g_autoptr(GArray) runs =
        tl_test_run_sweep(tl_test_sweep(experiment, TL_MEASURE_PERIOD, "tau", 0, 1, 2));
    ck_assert_double_eq(tl_test_run_at(runs, 0)->value, 2);
    ck_assert_double_eq(tl_test_run_at(runs, 1)->value, 1);
}
END_TEST

START_TEST(without_delay_it_doubles_where_published) {
    const double doubling = (double[]){2.83245, 3.83736}[_i];
    g_autoptr(TlExperiment) experiment = rossler(0, 0.005, 3000);
    g_autoptr(GArray) runs = tl_test_run_sweep(
        tl_test_sweep(experiment, TL_MEASURE_PERIOD, "c", doubling - 1e-3, doubling + 1e-3, 2));
    ck_assert_double_eq(tl_test_run_at(runs, 0)->value, 1 << _i);
    ck_assert_double_eq(tl_test_run_at(runs, 1)->value, 2 << _i);
}
END_TEST

START_TEST(without_delay_it_has_the_published_exponents) {
    g_autoptr(TlExperiment) experiment = rossler(0, 0.01, 15000);
    tl_test_set(experiment, "c", 5.7);
    TlExponent exponents[3];
    ck_assert(tl_lyapunov_exponents(experiment, 300, exponents, 3, NULL, NULL));
    ck_assert_double_eq_tol(exponents[0].value, 0.0714, 0.004);
    ck_assert_double_eq_tol(exponents[1].value, 0, 2e-4);
    ck_assert_double_eq_tol(exponents[2].value, -5.394, 0.01);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, maxima_double_on_the_road_to_chaos);
    tcase_add_test(cases, exponents_rise_on_the_road_to_chaos);
    tcase_add_test(cases, the_method_decides_what_one_sees);
    tcase_add_test(cases, the_chaos_of_explicit_euler_is_broad_and_that_of_the_trapezoid_narrow);
    tcase_add_test(cases, the_orbit_reaches_the_attractor_near_t_110);
    tcase_add_test(cases, c_2_9_has_period_two_only_without_the_delay);
    tcase_add_loop_test(cases, without_delay_it_doubles_where_published, 0, 2);
    tcase_add_test(cases, without_delay_it_has_the_published_exponents);
}
