/* Distributed delays with solutions in closed form. */
#include "adaptive/sample.h"
#include "analysis/error/true-solution.h"
#include "solver/adaptive/driver.h"

#define SINE "\nhistory x = sin(t)\nexact x = sin(t)"
#define ONE "\nhistory x = 1\n"

static const char *const PROBLEMS[] = {
    /* Windows: fixed, reversed, shifted, moving with t and with the state. */
    "x' = integral(x(s), s, t - pi, t)/(-2)" SINE "\ntime 0 to 6",
    "x' = integral(x(s), s, t, t - pi)/2" SINE "\ntime 0 to 6",
    "x' = integral(x(t - s - pi), s, 0, pi)/2" SINE "\ntime 0 to 6",
    "x' = -integral(x(s), s, t/2, t) + cos(t/2)" SINE,
    "x' = -integral(x(t - s), s, 0, 2 + x) + cos(t - 2 - sin(t))" SINE "\ntime 0 to 5",
    "x' = 1 - integral(x(s), s, 0, t)\ninitial x = 0\nexact x = sin(t)\ntime 0 to 30",
    /* Kernels: exponential, two in a sum, with a jump, of the state, very fast, and slow. */
    "x' = cos(t) - integral(exp(-s)*x(t - s), s, 0, inf) + (sin(t) - cos(t))/2" SINE,
    "x' = cos(t) - integral(exp(s - t)*x(s), s, -inf, t) + (sin(t) - cos(t))/2" SINE,
    "x' = cos(t) + integral(exp(-2s)*x(t - s) - exp(-s)*x(t - s - 2pi), s, 0, inf) + "
    "(sin(t) - cos(t))/2 - (2sin(t) - cos(t))/5" SINE,
    "x' = integral((s < pi)*x(t - s), s, 0, 5)/(-2)" SINE "\ntime 0 to 2",
    "k = 2 + x\nx' = cos(t) - integral(exp(-k*s)*x(t - s), s, 0, inf) + "
    "(k*sin(t) - cos(t))/(1 + k^2)" SINE,
    "x' = -(1e6 - 1)*integral(exp(-1e6s)*x(t - s), s, 0, inf)\nhistory x = exp(-t)\n"
    "exact x = exp(-t)\ntime 0 to 2",
    "x' = 1 - integral(2/(1 + s)^3*x(t - s), s, 0, inf)" ONE "exact x = 1",
    /* The tail is cut by the integrand: the history grows nearly as fast as the kernel falls. */
    "x' = -0.16integral(exp(-s)*x(t - s), s, 0, inf)\nhistory x = exp(-0.8t)\nexact x = "
    "exp(-0.8t)\n"
    "time 0 to 5",
    /* A narrow kernel far beyond a broad one. */
    "x' = integral((exp(-s) + exp(-(1000(s - 90))^2)*1000/sqrt(pi))*y(t - s), s, 0, inf)\ny' = 0\n"
    "history x = 0, y = 1\nexact x = 2t",
    /* Singular at the near end, at the far end, logarithmically, and nearly too strongly. */
    "x' = integral(y(s)/(t - s)^0.3, s, 0, t)\ny' = 1\ninitial x = 1, y = 0\n"
    "exact x = 1 + t^2.7/(0.7*1.7*2.7)\ntime 0 to 2",
    "x' = integral(y(s)/sqrt(s), s, 0, t)\ny' = 0\ninitial x = 1, y = 1\nexact x = 1 + 4t^1.5/3\n"
    "time 0 to 2",
    "x' = integral(y(t - s)/sqrt(1 - s), s, 0, 1)\ny' = 0\nhistory x = 0, y = 1\nexact x = 2t",
    "x' = integral(ln(s)*y(t - s), s, 0, 1)\ny' = 1\nhistory x = 0, y = t\nexact x = t/4 - t^2/2",
    "x' = integral(y(t - s)/s^0.99, s, 0, 1)\ny' = 0\nhistory x = 0, y = 1\nexact x = 100t",
    /* Abel's integral equation u = 1 + 2√t − ∫₀ᵗ u(s)/√(t − s) ds for u = x′. */
    "x' = 1 + 2sqrt(t) - integral(x'(s)/sqrt(t - s), s, 0, t)\nhistory x = t\nexact x = t\ntime 0 "
    "to 2",
    /* Integrands that do not separate, or read no past. */
    "x' = integral(sin(x(t - s) - x), s, 0, 1) + 2 - cos(1)\nhistory x = t\nexact x = t",
    "x' = 1 + integral(x(s/2)*x(t - s), s, 0, t) - t^3/12\ninitial x = 0\nexact x = t\ntime 0 to 2",
    "x' = 1.5 + integral(exp(-s)*sin(x(t - s) - x), s, 0, inf)\nhistory x = t\nexact x = t",
    "x' = integral(exp(s), s, -inf, t)\ninitial x = 1\nexact x = exp(t)\ntime 0 to 3",
    /* Jumps in the history and from events, and an integrand that is only rounding error. */
    "x' = integral(y(s), s, t - 2, t)\ny' = 0\nhistory x = 0, y = t > -0.7\n"
    "exact x = 2t - (1.69 - max(1.3 - t, 0)^2)/2",
    "x' = integral(y(s), s, t - 1, t)\ny' = 0\nat 2.3: y = 1\nhistory x = 0, y = 0\n"
    "exact x = (max(t - 2.3, 0)^2 - max(t - 3.3, 0)^2)/2",
    "x' = integral(sin(y(s))^2 + cos(y(s))^2 - 1, s, t - 1, t)\ny' = 1\nhistory x = 1, y = t\n"
    "exact x = 1",
    /* A pulse in the history. */
    "x' = integral(y(t - s), s, 0, 20)\ny' = 0\nhistory x = 0, y = 1000exp(-(1000(t + "
    "7.3))^2)/sqrt(pi)\nexact x = t",
    /* Stiff. */
    "x' = cos(t) - 1e6(x - sin(t)) + 1e5(integral(x(s), s, t - 1, t) - cos(t - 1) + cos(t))" SINE,
};

START_TEST(the_reference_solves_it) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(PROBLEMS[_i]);
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    const double error = error_against_exact(reference, experiment);
    ck_assert_double_le(error, 10 * DEFAULT_TOLERANCE);
    ck_assert_uint_le(tl_solver_evaluations(reference), 50000);
}
END_TEST

START_TEST(an_exact_line_is_checked_through_integrals_and_past_rates) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "param a = 2\nx' = x'(t - pi) - integral(x(s), s, t - pi, t)*2/a" SINE "\ntime 0 to 3");
    g_autofree char *none = tl_exact_warning(experiment);
    ck_assert_ptr_null(none);
    tl_test_set(experiment, "a", 2.001);
    g_autofree char *warning = tl_exact_warning(experiment);
    ck_assert_ptr_nonnull(warning);
}
END_TEST

START_TEST(an_output_may_be_an_integral) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = v\nv' = -x\noutput mean = integral(x(s)^2, s, t - 500pi, t)/(500pi)\n"
        "history x = sin(t), v = 1\ntime 0 to 3000");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_NEEDED);
    for (int k = 0; k <= 3; k++)
        ck_assert_double_eq_tol(sample_at(reference, 2, 1000 * k), 0.5, 1e-7);
}
END_TEST

static const struct {
    const char *text;
    TlStop stop;
} FAULTS[] = {
    {"x' = integral(x(t - s), s, 0, inf)" ONE, TL_STOP_INTEGRAL},
    {"x' = integral(x(t - s)/(1 + s), s, 0, inf)" ONE, TL_STOP_INTEGRAL},
    {"x' = integral(x(t - s), s, 0, inf)\nhistory x = cos(t)", TL_STOP_INTEGRAL},
    {"x' = integral(exp(-s)*x(t - s), s, 0, inf)\nhistory x = exp(-2t)", TL_STOP_INTEGRAL},
    {"x' = integral(x(t - s)/s, s, 0, 1)" ONE, TL_STOP_INTEGRAL},
    {"x' = integral(x(t - s)/(s - 0.3)^2, s, 0, 1)" ONE, TL_STOP_INTEGRAL},
    {"x' = integral(sin(x(t - s) + x), s, 0, inf)" ONE, TL_STOP_INTEGRAL},
    {"x' = integral(sqrt(s - 1)*x(t - s), s, 0, 2)" ONE, TL_STOP_UNDEFINED},
    {"x' = integral(x(s), s, t - 1, t + 1)" ONE, TL_STOP_FUTURE},
};

START_TEST(an_integral_without_a_value_ends_the_run_at_once) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(FAULTS[_i].text);
    const TlOutcome outcome = outcome_of(experiment);
    ck_assert_int_eq(outcome.stop, FAULTS[_i].stop);
    ck_assert_double_eq(outcome.time, 0);
}
END_TEST

/* x″ = x² from x = 1 reaches infinity at ∫₁^∞ dx/√(2(x³ − 1)/3) = √(3/2)·B(1/6, 1/2)/3. */
START_TEST(a_blow_up_is_found) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = integral(x(s)^2, s, 0, t)\ninitial x = 1");
    g_autoptr(TlSolver) reference = tl_solver_new_reference(experiment, 1e-8, TL_KEEP_NEEDED);
    double x;
    ck_assert(!tl_solver_states(reference, 10, &x, NULL));
    const TlOutcome outcome = tl_solver_outcome(reference);
    ck_assert_int_eq(outcome.stop, TL_STOP_BLOW_UP);
    ck_assert_double_eq_tol(outcome.time, sqrt(1.5 * G_PI) * tgamma(1.0 / 6) / tgamma(2.0 / 3) / 3,
                            1e-6);
}
END_TEST

static double samples_per_evaluation(TlDriver *driver, double until) {
    const TlPastIntegrals *integrals = tl_driver_delays(driver)->integrals;
    const uint64_t samples = tl_past_integrals_samples(integrals),
                   evaluations = tl_driver_evaluations(driver);
    while (tl_driver_outcome(driver).time < until) {
        tl_driver_attempt(driver);
        ck_assert_int_eq(tl_driver_outcome(driver).stop, TL_STOP_NONE);
    }
    return (double)(tl_past_integrals_samples(integrals) - samples) /
           (double)(tl_driver_evaluations(driver) - evaluations);
}

/* The longer window holds some 300 steps, so reading them all would take 5000 samples. */
START_TEST(the_cost_of_a_step_does_not_grow) {
    const char *const texts[] = {
        "x' = cos(t) - x + integral(exp(-s/50)*x(t - s), s, 0, 100)/100\nhistory x = 0\ntime 0 to "
        "400",
        "x' = cos(t) - x + integral(exp(-s)*x(t - s), s, 0, inf)/2\nhistory x = 0\ntime 0 to 400"};
    g_autoptr(TlExperiment) experiment = tl_test_experiment(texts[_i]);
    experiment->method.tolerance = 1e-8;
    TlDriver *driver = tl_driver_new(experiment, 1 << 19, 0);
    samples_per_evaluation(driver, 100);
    const double early = samples_per_evaluation(driver, 130);
    samples_per_evaluation(driver, 370);
    const double late = samples_per_evaluation(driver, 400);
    tl_driver_free(driver);
    ck_assert_double_le(late, 1.2 * early);
    ck_assert_double_le(late, 300);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, the_reference_solves_it, 0, G_N_ELEMENTS(PROBLEMS));
    tcase_add_test(cases, a_blow_up_is_found);
    tcase_add_test(cases, an_exact_line_is_checked_through_integrals_and_past_rates);
    tcase_add_test(cases, an_output_may_be_an_integral);
    tcase_add_loop_test(cases, an_integral_without_a_value_ends_the_run_at_once, 0,
                        G_N_ELEMENTS(FAULTS));
    tcase_add_loop_test(cases, the_cost_of_a_step_does_not_grow, 0, 2);
}
