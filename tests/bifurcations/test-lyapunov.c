#include "analysis/lyapunov/lyapunov.h"
#include "base/error.h"
#include "boards/board.h"
#include "support/support.h"

static void find_exponents(const TlExperiment *experiment, double skip, TlExponent *exponents,
                           size_t count) {
    g_autoptr(GError) error = NULL;
    if (!tl_lyapunov_exponents(experiment, skip, exponents, count, NULL, &error))
        ck_abort_msg("%s", error->message);
}

static TlExponent largest_of(const char *text) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    TlExponent largest;
    find_exponents(experiment, tl_default_skip(experiment), &largest, 1);
    return largest;
}

/* At an equilibrium they are the real parts of the characteristic roots, a complex one's twice. */
START_TEST(exponents_at_rest_are_the_characteristic_roots) {
    g_autoptr(TlExperiment) logistic = tl_test_experiment(
        "y' = 0.3*y*(1 - y(t - 1))\nhistory y = 1\ntime 0 to 200\nmethod theta = 0.5, h = 0.005");
    TlExponent exponents[4];
    find_exponents(logistic, 20, exponents, 4);
    g_autoptr(GPtrArray) roots = tl_test_csv("logistic-roots.csv");
    for (size_t i = 0; i < 4; i++) {
        const GStrv root = roots->pdata[MIN(i, 2)];
        ck_assert_double_eq_tol(exponents[i].value, g_ascii_strtod(root[1], NULL), 2e-3);
    }
}
END_TEST

/* The published values are 0.9056, 0 and −14.5723; their sum is the divergence. */
START_TEST(lorenz_has_its_published_exponents) {
    g_autoptr(TlExperiment) lorenz = tl_test_experiment(
        "x' = 10*(y - x)\ny' = x*(28 - z) - y\nz' = x*y - (8/3)*z\ninitial x = 1, y = 1, z = 1\n"
        "time 0 to 1000\nmethod h = 0.004");
    TlExponent exponents[3];
    find_exponents(lorenz, 20, exponents, 3);
    ck_assert_double_eq_tol(exponents[0].value, 0.9056, exponents[0].uncertainty);
    ck_assert_double_lt(exponents[0].uncertainty, 0.04);
    ck_assert_double_eq_tol(exponents[1].value, 0, 2e-3);
    ck_assert_double_eq_tol(exponents[0].value + exponents[1].value + exponents[2].value, -41.0 / 3,
                            0.02);
}
END_TEST

START_TEST(mackey_glass_has_its_known_exponents) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = 0.2*x(t - 17)/(1 + x(t - 17)^10) - 0.1*x\nhistory x = 1.2\n"
                           "time 0 to 60000\nmethod h = 0.2");
    TlExponent exponents[3];
    find_exponents(experiment, 1000, exponents, 3);
    ck_assert_double_eq_tol(exponents[0].value, 0.0051, 6e-4);
    ck_assert_double_eq_tol(exponents[1].value, 0, 1e-4);
    ck_assert_double_eq_tol(exponents[2].value, -0.0386, 2e-3);
}
END_TEST

/* A shift along a cycle neither grows nor shrinks, but only if the delay's own change is counted.
 */
START_TEST(a_cycle_with_a_state_dependent_delay_has_the_exponent_zero) {
    const TlExponent largest = largest_of("x' = -x - 3*x(t - 1 - 0.4*tanh(x))/(1 + x^2)\n"
                                          "history x = 0.3\ntime 0 to 400\nmethod h = 0.01");
    ck_assert_double_eq_tol(largest.value, 0, 1e-3);
    ck_assert_double_le(fabs(largest.value), largest.uncertainty);
}
END_TEST

/* e^{−t/2} solves it, and a positive solution of such an equation is the dominant one. */
START_TEST(a_time_dependent_delay_is_covered) {
    const TlExponent largest =
        largest_of("d = 1 + sin(t)/2\nx' = -1.5*x + exp(-d/2)*x(t - d)\nhistory x = 1\n"
                   "time 0 to 200");
    ck_assert_double_eq_tol(largest.value, -0.5, 1e-3);
}
END_TEST

/* The delay tends to 1, where e^{−t/2} is the dominant solution. */
START_TEST(a_delay_that_grows_to_a_bound_is_covered) {
    const TlExponent largest =
        largest_of("x' = -1.5*x + exp(-0.5)*x(t - tanh(t))\nhistory x = 1\ntime 0 to 200");
    ck_assert_double_eq_tol(largest.value, -0.5, 1e-3);
}
END_TEST

/* A backward Euler step divides by 1 − hλ. */
START_TEST(exponents_are_those_of_the_method) {
    g_autoptr(TlExperiment) stiff =
        tl_test_experiment("x' = -x + y\ny' = -1000*y\ninitial x = 1, y = 1\ntime 0 to 100\n"
                           "method implicit, theta = 1, h = 0.1");
    TlExponent exponents[2];
    find_exponents(stiff, 10, exponents, 2);
    ck_assert_double_eq_tol(exponents[0].value, -log(1.1) / 0.1, 1e-6);
    ck_assert_double_eq_tol(exponents[1].value, -log(101) / 0.1, 1e-6);
}
END_TEST

/* With a = e^{−½}/2, the rightmost root of λτ = −a·e^{−λτ} is λτ = −½. */
START_TEST(units_do_not_matter) {
    const TlExponent largest =
        largest_of("x' = -0.5e9*exp(-0.5)*x(t - 1e-9)\nhistory x = 1e24\ntime 0 to 1e-7\n"
                   "method h = 1e-11");
    ck_assert_double_eq_tol(largest.value, -0.5e9, 1e5);
}
END_TEST

START_TEST(a_zero_delay_has_only_the_exponents_of_its_states) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = -x(t - tau)\nparam tau = 0\nhistory x = 1");
    TlExponent exponents[2];
    find_exponents(experiment, 1, exponents, 2);
    ck_assert_double_eq_tol(exponents[0].value, -1, 1e-4);
    ck_assert_double_nan(exponents[1].value);
}
END_TEST

static const struct {
    const char *model;
    size_t count;
    TlErrorCode code;
    const char *cause;
} REFUSALS[] = {
    {"x' = -sign(x(t - 1))\nhistory x = 1", 1, TL_ERROR_OPTION, "switch"},
    {"x' = if(x > 0, -1, 1)\nhistory x = 1", 1, TL_ERROR_OPTION, "switch"},
    {"x' = -x(t/2)\ninitial x = 1", 1, TL_ERROR_OPTION, "without bound"},
    {"x' = -x(t - 1 - log(1 + t)/2)\nhistory x = 1", 1, TL_ERROR_OPTION, "without bound"},
    {"x' = -x\ninitial x = 1", 2, TL_ERROR_OPTION, "at most 1"},
    {"x' = -x\ninitial x = 1\nmethod reference", 1, TL_ERROR_OPTION, "reference"},
    {"x' = -x(t - 20)\nhistory x = 1", 1, TL_ERROR_OPTION, "too short"},
    {"x' = -x\ninitial x = 1\nmethod h = 1", 1, TL_ERROR_OPTION, "too short"},
    {"x' = x^2\ninitial x = 1", 1, TL_ERROR_STOPPED, "t = 1"},
};

START_TEST(what_is_not_covered_is_said) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(REFUSALS[_i].model);
    g_autoptr(GError) error = NULL;
    TlExponent exponents[2];
    ck_assert(!tl_lyapunov_exponents(experiment, 0, exponents, REFUSALS[_i].count, NULL, &error));
    ck_assert_int_eq(error->code, REFUSALS[_i].code);
    ck_assert_msg(strstr(error->message, REFUSALS[_i].cause), "%s", error->message);
}
END_TEST

START_TEST(a_switch_in_time_is_covered) {
    const TlExponent largest = largest_of("x' = -2*x + heav(t - 3)\ninitial x = 1");
    ck_assert_double_eq_tol(largest.value, -2, 1e-3);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, exponents_at_rest_are_the_characteristic_roots);
    tcase_add_test(cases, lorenz_has_its_published_exponents);
    tcase_add_test(cases, mackey_glass_has_its_known_exponents);
    tcase_add_test(cases, a_cycle_with_a_state_dependent_delay_has_the_exponent_zero);
    tcase_add_test(cases, a_time_dependent_delay_is_covered);
    tcase_add_test(cases, a_delay_that_grows_to_a_bound_is_covered);
    tcase_add_test(cases, exponents_are_those_of_the_method);
    tcase_add_test(cases, units_do_not_matter);
    tcase_add_test(cases, a_zero_delay_has_only_the_exponents_of_its_states);
    tcase_add_loop_test(cases, what_is_not_covered_is_said, 0, G_N_ELEMENTS(REFUSALS));
    tcase_add_test(cases, a_switch_in_time_is_covered);
}
