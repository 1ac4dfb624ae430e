#include "analysis/fit/fit.h"
#include "base/error.h"
#include "document/open.h"
#include "model/diagnostic.h"
#include "support/support.h"

/* `model` observes the column v, which has the values of `f` at `count` times up to `end`. */
static TlExperiment *with_data(const char *model, double (*f)(double), double end, int count) {
    g_autoptr(GString) text = g_string_new("data \"\"\"\nt,v,sd\n");
    for (int i = 1; i <= count; i++)
        g_string_append_printf(text, "%.17g,%.17g,0.5\n", end * i / count, f(end * i / count));
    g_string_append_printf(text, "\"\"\"\ntime 0 to %.17g\n%s", end, model);
    return tl_test_experiment(text->str);
}

static bool try_fit(const TlExperiment *experiment, const char *names, TlFitResult *fit,
                    TlMonitor *monitor, GError **error) {
    g_auto(GStrv) list = g_strsplit(names, ",", -1);
    size_t free[TL_MOST_FREE], count = 0;
    for (; list[count]; count++)
        free[count] = tl_model_find_parameter(experiment->model, list[count]);
    return tl_fit(experiment, free, count, fit, NULL, monitor, error);
}

static TlFitResult fit_of(const TlExperiment *experiment, const char *names) {
    TlFitResult fit = {0};
    g_autoptr(GError) error = NULL;
    ck_assert_msg(try_fit(experiment, names, &fit, NULL, &error), "%s", error->message);
    return fit;
}

static bool warns(const TlFitResult *fit, const char *words) {
    for (guint i = 0; i < fit->warnings->len; i++)
        if (strstr(fit->warnings->pdata[i], words))
            return true;
    return false;
}

static void assert_silent(const TlFitResult *fit) {
    ck_assert_msg(fit->warnings->len == 0, "%s", (char *)fit->warnings->pdata[0]);
}

START_TEST(misra1a_has_its_certified_values) {
    g_autofree char *path = tl_test_path("tests/data/fit/misra1a.dde");
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlExperiment) experiment = tl_open_experiment(path, diagnostics, NULL);
    g_auto(TlFitResult) fit = fit_of(experiment, "b1,b2");
    ck_assert_double_eq_tol(fit.estimates[0].value / 238.94212918, 1, 1e-7);
    ck_assert_double_eq_tol(fit.estimates[1].value / 5.5015643181e-4, 1, 1e-7);
    ck_assert_double_eq_tol(fit.estimates[0].standard_error / 2.7070075241, 1, 1e-4);
    ck_assert_double_eq_tol(fit.estimates[1].standard_error / 7.2668688436e-6, 1, 1e-4);
    ck_assert_double_eq_tol(fit.sum_of_squares / 0.12455138894, 1, 1e-7);
}
END_TEST

/* x′ = −a x(t − τ) with the history c, by the method of steps: c Σ (−a)ᵏ (t − (k − 1)τ)ᵏ/k!. */
static double delayed_decay(double t) {
    const long double a = 1.1L, tau = 1.3L;
    long double sum = 1;
    for (int k = 1; (k - 1) * tau < t; k++)
        sum += powl(-a * (t - (k - 1) * tau), k) / tgammal(k + 1);
    return (double)(0.7L * sum);
}

START_TEST(a_delay_is_found_from_far_off) {
    static const char *const starts[] = {"a = 0.1 in [0, 4], tau = 7.5 in [0.1, 8]",
                                         "a = 3.9 in [0, 4], tau = 0.1 in [0, 5]"};
    g_autofree char *model = g_strdup_printf(
        "x' = -a*x(t - tau); param %s; history x = 2; observe x = v; method reference", starts[_i]);
    g_autoptr(TlExperiment) experiment = with_data(model, delayed_decay, 25, 60);
    g_auto(TlFitResult) fit = fit_of(experiment, "a,tau,start.x");
    ck_assert_double_eq_tol(fit.estimates[0].value, 1.1, 1e-8);
    ck_assert_double_eq_tol(fit.estimates[1].value, 1.3, 1e-8);
    ck_assert_double_eq_tol(fit.estimates[2].value, 0.7, 1e-8);
    assert_silent(&fit);
}
END_TEST

/* sin t solves x′ = −x(t − τ) for τ = π/2 and for τ = 5π/2 alike. */
START_TEST(a_second_fit_as_good_is_named) {
    g_autoptr(TlExperiment) experiment =
        with_data("x' = -x(t - tau); param tau = 4 in [0.5, 9]; history x = sin(t)\n"
                  "observe x = v; method reference",
                  sin, 10, 40);
    g_auto(TlFitResult) fit = fit_of(experiment, "tau");
    ck_assert_double_eq_tol(fmod(fit.estimates[0].value, 2 * G_PI), G_PI_2, 1e-7);
    ck_assert(warns(&fit, "not unique"));
}
END_TEST

static double decay(double t) {
    return exp(-2 * t);
}

START_TEST(parameters_that_cannot_be_told_apart_have_no_errors) {
    g_autoptr(TlExperiment) experiment =
        with_data("x' = -a*b*x; y' = c; param a = 1, b = 1.5, c = 1; initial x = 3, y = 0\n"
                  "observe x = v; method reference",
                  decay, 2, 20);
    g_auto(TlFitResult) fit = fit_of(experiment, "a,b,c,start.x");
    ck_assert_double_eq_tol(fit.estimates[0].value * fit.estimates[1].value, 2, 1e-7);
    ck_assert_double_eq_tol(fit.estimates[3].value, 1, 1e-7);
    for (size_t j = 0; j < 4; j++)
        ck_assert_int_eq(isnan(fit.estimates[j].standard_error) != 0, j < 3);
    ck_assert(warns(&fit, "cannot be told apart: a, b."));
    ck_assert(warns(&fit, "c cannot be determined"));
}
END_TEST

/* With k held at 1.5 the best start is Σ e^(−3.5t) / Σ e^(−3t). */
START_TEST(a_bound_holds_and_is_named) {
    g_autoptr(TlExperiment) experiment = with_data(
        "x' = -k*x; param k = 0.3 in [0, 1.5]; initial x = 3; observe x = v; method reference",
        decay, 2, 20);
    g_auto(TlFitResult) fit = fit_of(experiment, "k,start.x");
    double above = 0, below = 0;
    for (int i = 1; i <= 20; i++) {
        above += exp(-0.35 * i);
        below += exp(-0.3 * i);
    }
    ck_assert_double_eq(fit.estimates[0].value, 1.5);
    ck_assert_double_eq_tol(fit.estimates[1].value, above / below, 1e-8);
    ck_assert(warns(&fit, "k ends on its bound, 1.5"));
}
END_TEST

/* Euler's method matches e^(−2t) exactly with 1 − kh = e^(−2h). */
START_TEST(a_coarse_method_is_named_as_a_bias) {
    g_autoptr(TlExperiment) experiment = with_data(
        "x' = -k*x; param k = 1 in [0, 5]; initial x = 1; observe x = v; method theta = 0, h = 0.1",
        decay, 2, 20);
    g_auto(TlFitResult) fit = fit_of(experiment, "k");
    ck_assert_double_eq_tol(fit.estimates[0].value, (1 - exp(-0.2)) / 0.1, 1e-9);
    ck_assert(warns(&fit, "own error"));
}
END_TEST

static double twice(double t) {
    return 2 * t;
}

/* For a line through the origin the slope's error is σ/√Σt². */
START_TEST(uncertainties_set_the_errors) {
    g_autoptr(TlExperiment) experiment = with_data(
        "x' = k; param k = 1 in [0, 5]; initial x = 0; observe x = v error sd", twice, 4, 4);
    g_auto(TlFitResult) fit = fit_of(experiment, "k");
    ck_assert_double_eq_tol(fit.estimates[0].standard_error, 0.5 / sqrt(30), 1e-7);
    assert_silent(&fit);
}
END_TEST

static bool never(TlMonitor *self G_GNUC_UNUSED, double fraction G_GNUC_UNUSED) {
    return false;
}

static double rise_and_fall(double t) {
    return exp(0.3 * fmin(t, 7.333) - 0.2 * fmax(t - 7.333, 0));
}

START_TEST(the_time_of_a_switch_is_fitted_with_a_fixed_step) {
    g_autoptr(TlExperiment) experiment =
        with_data("x' = if(t < t0, a, -b)*x; param t0 = 10 in [0, 20], a = 0.2 in [0, 1], b = 0.1 "
                  "in [0, 1]; initial x = 1; observe x = v; method theta = 0.5, h = 0.01",
                  rise_and_fall, 20, 20);
    g_auto(TlFitResult) fit = fit_of(experiment, "t0,a,b");
    ck_assert_double_eq_tol(fit.estimates[0].value, 7.333, 1e-7);
    ck_assert_double_eq_tol(fit.estimates[2].value, 0.2, 1e-8);
    ck_assert(warns(&fit, "used the reference"));
    g_auto(TlFitResult) held = fit_of(experiment, "a,b");
    ck_assert(!warns(&held, "used the reference"));
}
END_TEST

/* The square root is defined at the nodes, but not between them. */
START_TEST(a_switch_that_the_reference_cannot_reach_is_named) {
    g_autoptr(TlExperiment) experiment =
        with_data("x' = if(t < t0, 0.3, -0.2)*x + sqrt(cos(4*pi*t)) - 1; param t0 = 10 in [0, 20]\n"
                  "initial x = 1; observe x = v; method theta = 0.5, h = 0.5",
                  rise_and_fall, 20, 20);
    g_auto(TlFitResult) fit = fit_of(experiment, "t0");
    ck_assert(warns(&fit, "the fit is unreliable"));
}
END_TEST

static double rippled_decay(double t) {
    return decay(t) + 0.01 * cos(10 * G_PI * t);
}

/* The columns u and v have the same ripple, and w one a hundred times as large. */
START_TEST(quantities_that_scatter_differently_are_named) {
    g_autoptr(GString) text = g_string_new("data \"\"\"\nt,u,v,w\n");
    for (int i = 1; i <= 20; i++) {
        const double value = rippled_decay(0.1 * i);
        g_string_append_printf(text, "%g,%.9f,%.9f,%.9f\n", 0.1 * i, value, value, 100 * value);
    }
    g_string_append_printf(text,
                           "\"\"\"\nx' = -k*x; param k = 1 in [0, 4]; initial x = 1; time 0 to 2\n"
                           "output y = %d*x; method reference; observe x = u; observe y = %s",
                           _i ? 100 : 1, _i ? "w" : "v");
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text->str);
    g_auto(TlFitResult) fit = fit_of(experiment, "k");
    ck_assert_int_eq(warns(&fit, "residuals of y are far larger than those of x"), _i);
}
END_TEST

START_TEST(a_fit_that_cannot_be_made_says_why) {
    g_autoptr(TlExperiment) experiment = with_data(
        "x' = k*x^2; param k = 2 in [1, 3]; initial x = 1; observe x = v; method reference", decay,
        2, 20);
    g_auto(TlFitResult) fit = {0};
    g_autoptr(GError) stopped = NULL, cancelled = NULL;
    ck_assert(!try_fit(experiment, "k", &fit, NULL, &stopped));
    ck_assert_int_eq(stopped->code, TL_ERROR_STOPPED);
    ck_assert(!try_fit(experiment, "k", &fit, &(TlMonitor){never}, &cancelled));
    ck_assert_int_eq(cancelled->code, TL_ERROR_CANCELLED);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, misra1a_has_its_certified_values);
    tcase_add_loop_test(cases, a_delay_is_found_from_far_off, 0, 2);
    tcase_add_test(cases, a_second_fit_as_good_is_named);
    tcase_add_test(cases, parameters_that_cannot_be_told_apart_have_no_errors);
    tcase_add_test(cases, a_bound_holds_and_is_named);
    tcase_add_test(cases, a_coarse_method_is_named_as_a_bias);
    tcase_add_test(cases, uncertainties_set_the_errors);
    tcase_add_test(cases, the_time_of_a_switch_is_fitted_with_a_fixed_step);
    tcase_add_test(cases, a_switch_that_the_reference_cannot_reach_is_named);
    tcase_add_loop_test(cases, quantities_that_scatter_differently_are_named, 0, 2);
    tcase_add_test(cases, a_fit_that_cannot_be_made_says_why);
}
