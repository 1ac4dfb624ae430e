#include "analysis/accuracy/convergence-study.h"
#include "base/number.h"
#include "support/support.h"

static TlConvergenceStudy climb(const TlExperiment *experiment, const TlMethod *method,
                                size_t count) {
    g_autoptr(TlErrorNorm) norm = tl_error_norm_new(experiment);
    TlConvergenceStudy study;
    ck_assert(
        tl_convergence_study_measure(norm, method, experiment->end, count, INFINITY, &study, NULL));
    ck_assert_uint_eq(study.count, count);
    return study;
}

static const struct {
    TlMethodKind kind;
    int terms;
    double theta, order;
} methods[] = {
    {TL_METHOD_NIM, 3, 0.5, 2},      {TL_METHOD_NIM, 4, 0.5, 2},    {TL_METHOD_NIM, 10, 0.5, 2},
    {TL_METHOD_NIM, 2, 0.5, 1},      {TL_METHOD_NIM, 3, 0, 1},      {TL_METHOD_NIM, 3, 0.25, 1},
    {TL_METHOD_NIM, 3, 0.75, 1},     {TL_METHOD_NIM, 3, 1, 1},      {TL_METHOD_NIM, 4, 1, 1},
    {TL_METHOD_IMPLICIT, 3, 0.5, 2}, {TL_METHOD_IMPLICIT, 3, 1, 1},
};

/* With τ = 1, halves of 0.01 stay on the delay's grid and halves of 0.0075 stay off it. */
START_TEST(the_orders_are_those_of_the_theory) {
    static const char *const names[] = {"forced-decay", "logistic", "rossler"};
    g_autoptr(TlExperiment) experiment = tl_test_builtin(names[_i / 2]);
    experiment->end = 6;
    for (size_t i = 0; i < G_N_ELEMENTS(methods); i++) {
        const TlMethod method = {methods[i].kind, methods[i].theta, methods[i].terms,
                                 _i % 2 ? 0.0075 : 0.01, 1e-10};
        const double order = climb(experiment, &method, 4).order;
        ck_assert_msg(fabs(order - methods[i].order) < 0.06, "method %zu has order %g", i, order);
    }
}
END_TEST

/* u = sin(ωt + φ) and v = e^(−rt) cos t are made to solve a nonlinear system with two delays. */
static TlExperiment *manufacture(GRand *random) {
    GString *text =
        g_string_new("U(s) = sin(w*s + phi)\nV(s) = exp(-r*s)*cos(s)\n"
                     "u' = a*(u - U(t)) + b*(v(t - tau)*u - V(t - tau)*U(t)) + w*cos(w*t + phi)\n"
                     "v' = b*(sin(u(t - sigma)) - sin(U(t - sigma))) + a*(v - V(t)) - r*V(t) - "
                     "exp(-r*t)*sin(t)\n"
                     "history u = U(t), v = V(t)\nexact u = U(t)\nexact v = V(t)\ntime 0 to 3\n");
    static const struct {
        const char *name;
        double low, high;
    } ranges[] = {{"w", 1, 3},      {"phi", 0, 6},   {"r", 0, 1},        {"a", -2, -0.5},
                  {"b", -0.8, 0.8}, {"tau", 0.1, 2}, {"sigma", 0.001, 1}};
    for (size_t i = 0; i < G_N_ELEMENTS(ranges); i++)
        g_string_append_printf(
            text, "param %s = %s\n", ranges[i].name,
            tl_number_exact(g_rand_double_range(random, ranges[i].low, ranges[i].high)).text);
    g_autofree char *source = g_string_free(text, FALSE);
    return tl_test_experiment(source);
}

START_TEST(manufactured_solutions_converge_at_the_stated_order) {
    g_autoptr(GRand) random = g_rand_new_with_seed(20 + (guint32)_i);
    g_autoptr(TlExperiment) experiment = manufacture(random);
    TlMethod method = {_i % 3 ? TL_METHOD_NIM : TL_METHOD_IMPLICIT, 0.5,
                       g_rand_int_range(random, 3, 7), g_rand_double_range(random, 0.02, 0.04),
                       1e-10};
    /* Off the grid the interpolation's share of the error varies from one step to the next. */
    ck_assert_double_eq_tol(climb(experiment, &method, 6).order, 2, 0.1);
    method.theta += (_i % 2 ? 1 : -1) * g_rand_double_range(random, 0.15, 0.5);
    ck_assert_double_eq_tol(climb(experiment, &method, 6).order, 1, 0.05);
}
END_TEST

START_TEST(errors_lost_in_rounding_are_not_fitted) {
    /* The trapezoidal rule is exact for a parabola. */
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = t/3\ny(0) = 1\nexact y = 1 + t^2/6\nmethod theta = 0.5, h = 0.1");
    const TlConvergenceStudy study = climb(experiment, &experiment->method, 8);
    ck_assert_double_nan(study.order);
    for (size_t i = 0; i < study.count; i++) {
        ck_assert_int_eq(study.levels[i].estimate.kind, TL_ESTIMATE_ROUNDING);
        ck_assert(!study.levels[i].is_fitted);
        ck_assert_double_nan(study.levels[i].order);
    }
}
END_TEST

START_TEST(errors_as_small_as_the_references_are_not_fitted) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "y' = -y*y(t - 1)/10\nhistory y = 1\ntime 0 to 4\nmethod theta = 0.5, h = 0.01");
    const TlConvergenceStudy study = climb(experiment, &experiment->method, 11);
    const TlRefinement *finest = &study.levels[study.count - 1];
    ck_assert(!finest->is_fitted);
    ck_assert_double_le(finest->estimate.error, finest->estimate.floor);
    ck_assert_double_eq_tol(study.order, 2, 0.03);
}
END_TEST

START_TEST(unstable_steps_are_not_fitted) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = -200*(y - sin(t)) + cos(t)\ny(0) = 0\nexact y = sin(t)\n"
                           "time 0 to 2\nmethod theta = 0, h = 0.1");
    const TlConvergenceStudy study = climb(experiment, &experiment->method, 9);
    for (size_t i = 0; i < study.count; i++)
        ck_assert_int_eq(study.levels[i].is_fitted, 200 * study.levels[i].step < 2);
    ck_assert_double_eq_tol(study.order, 1, 0.02);
}
END_TEST

START_TEST(ragged_errors_give_no_order) {
    /* Euler's error is the distance from the switch to the next node: 0.0199, 0.0199, 0.0074. */
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = if(t < 0.0301, 0, 1)\ny(0) = 1\nexact y = 1 + max(0, t - 0.0301)\n"
                           "time 0 to 1\nmethod theta = 0, h = 0.05");
    const TlConvergenceStudy study = climb(experiment, &experiment->method, 3);
    ck_assert_double_eq_tol(study.levels[2].estimate.error, 0.0074, 1e-12);
    ck_assert_double_nan(study.order);
    ck_assert(!study.levels[2].is_fitted);
}
END_TEST

START_TEST(the_error_in_a_fast_transient_counts) {
    /* The trapezoidal rule's first step multiplies by (2 + hλ)/(2 − hλ), with hλ = −3. */
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "y' = -3000y\ny(0) = 1\nexact y = exp(-3000t)\nmethod implicit, theta = 0.5, h = 0.001");
    ck_assert_double_eq_tol(climb(experiment, &experiment->method, 1).levels[0].estimate.error,
                            0.2 + exp(-3), 1e-12);
}
END_TEST

static double meaningful_end(const char *text) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    g_autoptr(TlErrorNorm) norm = tl_error_norm_new(experiment);
    double end = NAN;
    ck_assert(tl_error_norm_find_end(norm, &end, NULL));
    return end;
}

START_TEST(the_span_ends_where_errors_stop_meaning_something) {
    ck_assert_double_eq(meaningful_end("y' = -y\ny(0) = 1\ntime 0 to 7"), 7);
    ck_assert_double_eq(meaningful_end("y' = -1e9*y\ny(0) = 1e24\ntime 0 to 7e-9"), 7e-9);
    ck_assert_double_eq(meaningful_end("y' = -1e4*(y - cos(t))\ny(0) = 1\ntime 0 to 3"), 3);
    ck_assert_double_lt(meaningful_end("y' = y^2\ny(0) = 1\ntime 0 to 3"), 1);
    /* Lorenz's errors grow tenfold in 2.5 units of time. */
    const double end = meaningful_end("x' = 10*(y - x)\ny' = x*(28 - z) - y\nz' = x*y - 8/3*z\n"
                                      "initial x = 1, y = 1, z = 20\ntime 0 to 1000");
    ck_assert(end >= 0.5 && end <= 10);
}
END_TEST

START_TEST(the_cost_is_the_terms_times_the_steps) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("forced-decay");
    const TlMethod method = {TL_METHOD_NIM, 0.5, 4, 0.01, 1e-10};
    ck_assert_double_eq(climb(experiment, &method, 1).levels[0].estimate.evaluations, 4000);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, the_orders_are_those_of_the_theory, 0, 6);
    tcase_add_loop_test(cases, manufactured_solutions_converge_at_the_stated_order, 0, 12);
    tcase_add_test(cases, errors_lost_in_rounding_are_not_fitted);
    tcase_add_test(cases, errors_as_small_as_the_references_are_not_fitted);
    tcase_add_test(cases, unstable_steps_are_not_fitted);
    tcase_add_test(cases, ragged_errors_give_no_order);
    tcase_add_test(cases, the_error_in_a_fast_transient_counts);
    tcase_add_test(cases, the_span_ends_where_errors_stop_meaning_something);
    tcase_add_test(cases, the_cost_is_the_terms_times_the_steps);
}
