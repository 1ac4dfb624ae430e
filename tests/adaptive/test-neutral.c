/* Neutral equations with solutions in closed form. */
#include "adaptive/sample.h"

#define F3(L)                                                                                      \
    "a = 0.5t*(1 - cos(2pi*t))\nx' = exp(-x) + " L "(sin(x'(a)) - sin(1/(3 + a)))\n"               \
    "history x = ln(3) + t/3\nexact x = ln(t + 3)"
#define H2(L)                                                                                      \
    "a = t*x^2\nx' = cos(t)*(1 + x(a)) + " L "x*x'(a) + (1 - " L ")*sin(t)*cos(t*sin(t)^2) - "     \
    "sin(t + t*sin(t)^2)\nhistory x = t\nexact x = sin(t)\ntime 0 to pi"

static const char *const PROBLEMS[] = {
    /* Enright and Hayashi's F4, F5, H3 and H4. The rest are in tests/data/neutral. */
    F3("0.4"),
    F3("0.6"),
    H2("0.3"),
    H2("0.5"),
    /* Two delays whose breaks coincide but for rounding, and two whose breaks do not. */
    "x' = cos(t) + (x'(t - 0.1) - cos(t - 0.1))/2 - (x'(t - 0.3) - cos(t - 0.3))/3\n"
    "history x = sin(t)\nexact x = sin(t)\ntime 0 to 30",
    "x' = cos(t) + (x'(t - 1) - cos(t - 1))/2 - (x'(t - sqrt(2)) - cos(t - sqrt(2)))/3\n"
    "history x = sin(t)\nexact x = sin(t)\ntime 0 to 30",
    "x' = -x'(t - 0.1)\nhistory x = t\nexact x = abs(mod(t, 0.2) - 0.1) - 0.1\ntime 0 to 20",
    /* Nothing damps an error here, so the method must not magnify it. */
    "x' = x'(t - 2pi)\nhistory x = exp(sin(3t))\nexact x = exp(sin(3t))\ntime 0 to 100",
    /* A kink in the history, and a jump at the start, which adds no impulse. */
    "x' = x'(t - 1)\nhistory x = abs(t + 0.5)\nexact x = abs(mod(t, 1) - 0.5)",
    "x' = x'(t - 1)\nhistory x = t\ninitial x = 5\nexact x = 5 + t",
    /* Delays that are 0 or nearly so, also where iterating on the rate would diverge. */
    "param tau = 0\nx' = -x + 0.9x'(t - tau)\nhistory x = 1\nexact x = exp(-10t)\ntime 0 to 1",
    "param tau = 0\nx' = x + 3x'(t - tau)\nhistory x = 1\nexact x = exp(-t/2)",
    "x' = cos(t) - 0.9(x'(t - 1e-6) - cos(t - 1e-6))\nhistory x = sin(t)\nexact x = sin(t)",
    "x' = cos(t) + 0.5(x'(t - 0.01) - cos(t - 0.01))\nhistory x = sin(t)\nexact x = sin(t)",
    "x' = x/2 + x'(t/2)*x(t/2)/2\nhistory x = 1\nexact x = exp(t)\ntime 0 to 3",
    /* A system, a switch on a past rate, and a stiff equation. */
    "x' = -y'(t - pi/2) + 2y\ny' = x'(t - 3pi/2)\nhistory x = sin(t), y = cos(t)\n"
    "exact x = sin(t)\nexact y = cos(t)\ntime 0 to 20",
    "x' = -sign(x'(t - 1))\nhistory x = t\nexact x = abs(mod(t, 2) - 1) - 1",
    "x' = cos(t) - 1e6(x - sin(t)) + (x'(t - 1) - cos(t - 1))/2\nhistory x = sin(t)\n"
    "exact x = sin(t)",
    /* With an integral of the rate, and with events. */
    "x' = cos(t) + integral(x'(t - s), s, 0, 1)/2 - (sin(t) - sin(t - 1))/2\n"
    "history x = sin(t)\nexact x = sin(t)",
    "x' = x'(t - 1)\nevery 0.7 from 0.35: x = x + 1\nhistory x = t\n"
    "exact x = t + floor(t/0.7 + 0.5)\ntime 0 to 9.9",
};

START_TEST(the_reference_solves_it) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(PROBLEMS[_i]);
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    const double error = error_against_exact(reference, experiment);
    ck_assert_double_le(error, 10 * DEFAULT_TOLERANCE);
    ck_assert_uint_le(tl_solver_evaluations(reference), 100000);
    ck_assert(tl_solver_is_stiff(reference) == (strstr(PROBLEMS[_i], "1e6") != NULL));
}
END_TEST

/* Enright and Hayashi's E2. The values are by the method of steps, with all intervals as one system
 * of ODEs for SciPy's DOP853. */
START_TEST(a_neutral_predator_and_prey) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = x*(1 - x(t - 0.42) - 2.9x'(t - 0.42)) - y*x^2/(x^2 + 1)\n"
        "y' = y*(x^2/(x^2 + 1) - 0.1)\nhistory x = 0.33 - t/10, y = 2.22 + t/10\ntime 0 to 2");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    ck_assert_double_eq_tol(sample_at(reference, 0, 2), 0.350061832683, 1e-9);
    ck_assert_double_eq_tol(sample_at(reference, 1, 2), 2.243685342142, 1e-9);
}
END_TEST

START_TEST(a_rate_is_given_after_its_jump) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment("x' = -x'(t - 1)\nhistory x = t");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    const size_t rate = tl_model_find_quantity(experiment->model, "x'");
    for (int k = 0; k < 12; k++)
        ck_assert_double_eq_tol(sample_at(reference, rate, 0.5 * k), k / 2 % 2 ? 1 : -1, 1e-12);
}
END_TEST

static const struct {
    const char *text;
    TlStop stop;
    double time;
} ENDINGS[] = {
    {"x' = -x'(x(t) - 2)\nhistory x = 1 - t\ntime 0 to 3", TL_STOP_STEP_TOO_SMALL, 1},
    {"x' = 1 + x'(t/2)^2\nhistory x = 0", TL_STOP_RATE, 0},
    {"x' = x'(2t - 3)/2\nhistory x = 0", TL_STOP_FUTURE, 3},
};

START_TEST(a_solution_that_ends_says_why) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(ENDINGS[_i].text);
    const TlOutcome outcome = outcome_of(experiment);
    ck_assert_int_eq(outcome.stop, ENDINGS[_i].stop);
    ck_assert_double_eq_tol(outcome.time, ENDINGS[_i].time, 1e-5);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, the_reference_solves_it, 0, G_N_ELEMENTS(PROBLEMS));
    tcase_add_test(cases, a_neutral_predator_and_prey);
    tcase_add_test(cases, a_rate_is_given_after_its_jump);
    tcase_add_loop_test(cases, a_solution_that_ends_says_why, 0, G_N_ELEMENTS(ENDINGS));
}
