#include "analysis/error/true-solution.h"
#include "support/support.h"

#include <string.h>

enum {
    COUNT = 2001
};

static const char *const LORENZ = "x' = 10(y - x)\ny' = x*(28 - z) - y\nz' = x*y - 8z/3\n"
                                  "initial x = 1, y = 1, z = 1\ntime 0 to 60";

typedef struct {
    double times[COUNT], values[COUNT];
    size_t reached;
} Samples;

static void spread_times(Samples *samples, const TlExperiment *experiment) {
    for (size_t i = 0; i < COUNT; i++)
        samples->times[i] =
            experiment->start + (experiment->end - experiment->start) * (double)i / (COUNT - 1);
}

static TlTrueSolution *sampled(const TlExperiment *experiment, size_t quantity, Samples *samples) {
    TlTrueSolution *true_solution = tl_true_solution_new(experiment, TL_KEEP_ALL);
    double *column = samples->values;
    spread_times(samples, experiment);
    samples->reached =
        tl_true_solution_sample(true_solution, samples->times, COUNT, &quantity, 1, &column, NULL);
    return true_solution;
}

static const char *const RIGHT[] = {
    "y' = 2 - exp(-4t) - 2y\ninitial y = 1\nexact y = 1 + (exp(-4t) - exp(-2t))/2\ntime 0 to 500",
    "y' = -y(t - pi/2)\nhistory y = sin(t)\nexact y = sin(t)",
    "y' = cos(t)\ninitial y = 0\nexact y = sin(t)\ntime pi to 10",
    "y' = 0.3y*(1 - y(t - 1))\nhistory y = 0.1\nexact y = 0.1exp(0.27t)\ntime 0 to 1",
    "y' = y(t - 1)\nhistory y = exp(0.5671432904t)\nexact y = exp(0.5671432904t)",
    "y' = -sign(y(t - 1))\nhistory y = 1\nexact y = abs(mod(t, 4) - 2) - 1",
    "y' = cos(t) - 1e9(y - sin(t))\ninitial y = 0\nexact y = sin(t)",
    "y' = cos(t) + 50(y - sin(t))\ninitial y = 0\nexact y = sin(t)",
    "x' = y\ny' = -x\ninitial x = 0, y = 1e-24\nexact x = 1e-24sin(t)\nexact y = 1e-24cos(t)",
    "y' = -1000y\ninitial y = 1\nexact y = exp(-1000t)",
};

START_TEST(a_right_exact_solution_is_the_true_solution) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(RIGHT[_i]);
    g_autofree char *complaint = tl_exact_warning(experiment);
    ck_assert_pstr_eq(complaint, NULL);
    Samples samples;
    g_autoptr(TlTrueSolution) true_solution = sampled(experiment, 0, &samples);
    ck_assert_uint_eq(samples.reached, COUNT);
    ck_assert_int_eq(tl_true_solution_kind(true_solution), TL_TRUE_EXACT);
    ck_assert_double_infinite(tl_true_solution_reliable_until(true_solution));
}
END_TEST

static const struct {
    const char *text, *complaint;
} WRONG[] = {
    {"y' = -y\ninitial y = 2\nexact y = exp(-t)", "starts at 1, but the model starts at 2"},
    {"y' = -y\ninitial y = 2e-24\nexact y = 1e-24exp(-t)", "starts at"},
    {"param k = 1.00001\ny' = -k*y\ninitial y = 1\nexact y = exp(-t)", "its slope is"},
    {"y' = -y(t - pi/2)\nhistory y = 0\nexact y = sin(t)", "its slope is"},
    {"y' = 0.3y*(1 - y(t - 1))\nhistory y = 0.1\nexact y = 0.1exp(0.27t)", "at t = 1.0"},
    {"y' = -1e4y\ninitial y = 1\nexact y = exp(-2e4t)", "its slope is"},
    {"y' = abs(t - 5) < 1e-4\ninitial y = 0\nexact y = 0", "but the solution is"},
    {"y' = 0\ninitial y = 0\nexact y = floor(t)", "but the solution is"},
    {"y' = 1\ninitial y = 0\nexact y = t + 0sqrt(5 - t)", "does not solve"},
    {"x' = y\ny' = -x\ninitial x = 0, y = 1\nexact x = sin(2t)", "for x does not solve"},
};

START_TEST(a_wrong_exact_solution_gives_way_to_the_reference) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(WRONG[_i].text);
    g_autofree char *complaint = tl_exact_warning(experiment);
    ck_assert_ptr_nonnull(complaint);
    ck_assert_msg(strstr(complaint, WRONG[_i].complaint), "%s", complaint);
    g_autoptr(TlTrueSolution) true_solution = tl_true_solution_new(experiment, TL_KEEP_ALL);
    ck_assert_int_ne(tl_true_solution_kind(true_solution), TL_TRUE_EXACT);
}
END_TEST

START_TEST(a_right_formula_for_some_states_is_no_fault) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = y\ny' = -x\ninitial x = 0, y = 1\nexact x = sin(t)");
    ck_assert_ptr_null(tl_exact_warning(experiment));
    Samples samples;
    g_autoptr(TlTrueSolution) true_solution = sampled(experiment, 1, &samples);
    ck_assert_int_eq(tl_true_solution_kind(true_solution), TL_TRUE_REFERENCE);
    ck_assert_double_eq_tol(samples.values[COUNT - 1], cos(10), 1e-9);
}
END_TEST

START_TEST(outputs_of_the_exact_solution_look_back_into_the_history) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "y' = -y\nhistory y = 7\ninitial y = 1\nexact y = exp(-t)\noutput back = y(t - 2)");
    Samples samples;
    g_autoptr(TlTrueSolution) true_solution = sampled(experiment, 1, &samples);
    ck_assert_int_eq(tl_true_solution_kind(true_solution), TL_TRUE_EXACT);
    ck_assert_double_eq(samples.values[1], 7);
    ck_assert_double_eq(samples.values[COUNT - 1], exp(-8));
    ck_assert_double_gt(tl_true_solution_uncertainty(true_solution, 0, 10), 1e-16);
    ck_assert_double_lt(tl_true_solution_uncertainty(true_solution, 0, 10), 1e-14);
}
END_TEST

START_TEST(the_true_solution_ends_at_a_pole) {
    const char *const texts[] = {"y' = y^2\ninitial y = 1\ntime 0 to 3",
                                 "y' = y^2\ninitial y = 1\nexact y = 1/(1 - t)\ntime 0 to 3"};
    g_autoptr(TlExperiment) experiment = tl_test_experiment(texts[_i]);
    Samples samples;
    g_autoptr(TlTrueSolution) true_solution = sampled(experiment, 0, &samples);
    ck_assert_int_eq(tl_true_solution_kind(true_solution),
                     _i == 0 ? TL_TRUE_REFERENCE : TL_TRUE_EXACT);
    ck_assert_uint_eq(samples.reached, 667);
    ck_assert_int_eq(tl_true_solution_outcome(true_solution).stop, TL_STOP_BLOW_UP);
    ck_assert_double_eq_tol(tl_true_solution_outcome(true_solution).time, 1, 1e-8);
}
END_TEST

/* A run that is a thousand times tighter stands in for the solution. */
START_TEST(the_uncertainty_covers_the_error_without_much_to_spare) {
    const char *const texts[] = {
        LORENZ, "x' = 0.2x(t - 17)/(1 + x(t - 17)^10) - 0.1x\nhistory x = 1.2\ntime 0 to 4000",
        "x' = -y - z\ny' = x + 0.2y(t - 1)\nz' = 0.2 + z*(x - 9)\n"
        "history x = 1e-4, y = 1e-4, z = 1e-4\ntime 0 to 500",
        "y' = 3y*(1 - y(t - 1))\nhistory y = 0.1\ntime 0 to 100"};
    g_autoptr(TlExperiment) experiment = tl_test_experiment(texts[_i / 3]);
    const double tolerance = experiment->method.tolerance = pow(10, -10 + 2 * (_i % 3));
    Samples samples, tight;
    g_autoptr(TlTrueSolution) true_solution = sampled(experiment, 0, &samples);
    experiment->method.tolerance = tolerance / 1000;
    g_autoptr(TlTrueSolution) tight_true_solution = sampled(experiment, 0, &tight);
    double error = 0, peak = 0, uncertainty = 0;
    for (size_t i = 0;
         i < COUNT && samples.times[i] <= tl_true_solution_reliable_until(true_solution); i++) {
        error = fmax(error, fabs(samples.values[i] - tight.values[i]));
        peak = fmax(peak, fabs(tight.values[i]));
        uncertainty = tl_true_solution_uncertainty(true_solution, 0, samples.times[i]);
        ck_assert_msg(error <= uncertainty, "%g > %g at %g", error, uncertainty, samples.times[i]);
    }
    ck_assert_double_le(error, 0.01 * peak);
    ck_assert_double_le(uncertainty, 1000 * error);
}
END_TEST

/* An error of 1e-8 that grows like exp(0.9t), from t = 13 or so, shows at about t = 28. */
START_TEST(lorenz_becomes_unreliable) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(LORENZ);
    Samples samples;
    g_autoptr(TlTrueSolution) true_solution = sampled(experiment, 0, &samples);
    ck_assert_uint_eq(samples.reached, COUNT);
    ck_assert_double_eq_tol(tl_true_solution_reliable_until(true_solution), 28, 6);
    ck_assert_double_ge(tl_true_solution_uncertainty(true_solution, 0, 60), 20);
}
END_TEST

START_TEST(a_stiff_problem_says_so) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment("y' = 1e6(sin(t) - y)\ninitial y = 0");
    Samples samples;
    g_autoptr(TlTrueSolution) true_solution = sampled(experiment, 0, &samples);
    ck_assert_int_eq(tl_true_solution_kind(true_solution), TL_TRUE_STIFF_REFERENCE);
    ck_assert_ptr_nonnull(strstr(tl_true_solution_label(true_solution), "stiff"));
    ck_assert_double_eq_tol(samples.values[COUNT - 1], sin(10) - 1e-6 * cos(10), 1e-9);
    ck_assert_double_infinite(tl_true_solution_reliable_until(true_solution));
}
END_TEST

START_TEST(it_serves_any_method_but_no_other_problem) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
    g_autoptr(TlTrueSolution) true_solution = tl_true_solution_new(experiment, TL_KEEP_ALL);
    tl_test_set(experiment, "method.theta", 1);
    tl_test_set(experiment, "method.h", 0.3);
    ck_assert(tl_true_solution_serves(true_solution, experiment));
    tl_test_set(experiment, _i == 0 ? "c" : "method.tol", 1e-3);
    ck_assert(!tl_true_solution_serves(true_solution, experiment));
}
END_TEST

static bool cancel(TlMonitor *monitor G_GNUC_UNUSED, double fraction_done G_GNUC_UNUSED) {
    return false;
}

START_TEST(cancelling_and_streaming_change_nothing) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
    Samples whole, pieces;
    g_autoptr(TlTrueSolution) true_solution = sampled(experiment, 0, &whole);
    g_autoptr(TlTrueSolution) resumed = tl_true_solution_new(experiment, TL_KEEP_NEEDED);
    TlMonitor monitor = {cancel};
    const size_t state = 0;
    size_t calls = 0;
    for (size_t done = 0; done < COUNT; calls++) {
        double *column = pieces.values + done;
        done += tl_true_solution_sample(resumed, whole.times + done, COUNT - done, &state, 1,
                                        &column, &monitor);
        ck_assert_int_eq(tl_true_solution_outcome(resumed).stop,
                         done < COUNT ? TL_STOP_CANCELLED : TL_STOP_NONE);
    }
    ck_assert_uint_gt(calls, 2);
    for (size_t i = 0; i < COUNT; i++)
        ck_assert_double_eq(pieces.values[i], whole.values[i]);
    ck_assert_double_eq(tl_true_solution_uncertainty(resumed, 0, 400),
                        tl_true_solution_uncertainty(true_solution, 0, 400));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_right_exact_solution_is_the_true_solution, 0, G_N_ELEMENTS(RIGHT));
    tcase_add_loop_test(cases, a_wrong_exact_solution_gives_way_to_the_reference, 0,
                        G_N_ELEMENTS(WRONG));
    tcase_add_test(cases, a_right_formula_for_some_states_is_no_fault);
    tcase_add_test(cases, outputs_of_the_exact_solution_look_back_into_the_history);
    tcase_add_loop_test(cases, the_true_solution_ends_at_a_pole, 0, 2);
    tcase_add_loop_test(cases, the_uncertainty_covers_the_error_without_much_to_spare, 0, 12);
    tcase_add_test(cases, lorenz_becomes_unreliable);
    tcase_add_test(cases, a_stiff_problem_says_so);
    tcase_add_loop_test(cases, it_serves_any_method_but_no_other_problem, 0, 2);
    tcase_add_test(cases, cancelling_and_streaming_change_nothing);
}
