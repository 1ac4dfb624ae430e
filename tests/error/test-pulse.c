#include "analysis/error/pulse.h"
#include "solver/solver.h"
#include "support/support.h"

#include <math.h>

/* Terms of x′ whose integral from 0 to 5 is 1, where y is 1. */
static const char *const PULSES[] = {
    "if(t >= 2 and t < 2.001, 1000, 0)",
    "if(t >= 2.003 and t < 2.004, 1000, 0)",
    "1000*y*heav(t - 2.003) - 1000*y*heav(t - 2.004)",
    "if(y > 0.9 and t > 3.1415, if(t < 3.1425, 1000, 0), 0)",
    "if(y > 5, 0, 1e4*(abs(t - 1.2345) < 5e-5))",
    "exp(-((t - 2.005)/0.001)^2)/(0.001*sqrt(pi))",
    "500*(tanh(1e4*(t - 4.0031)) - tanh(1e4*(t - 4.0041)))",
    "1000*max(0, 1 - 1000*abs(t - 0.7777))",
    "200*(mod(t + 0.5, 1) < 0.001)",
    "2000*exp(-2000*t)",
    "heav(t - 1.004)*1000*exp(-1000*max(t - 1.004, 0))",
    "sin(2*pi*t) + 5000*(t > 2.3331 and t < 2.3333)",
    "1000*z(t - 1)",
    "sqrt(y - 0.9) - sqrt(0.1) + 1e4*max(0, y - 0.9)*(t > 2.0031 and t < 2.0041)",
    "0.4 - 1000*(t > 1.0031 and t < 1.0041)",
};

static TlExperiment *experiment_of(const char *term, const char *history) {
    g_autofree char *text = g_strdup_printf(
        "x' = %s\ny' = 0\nz' = 0\nhistory x = 0, y = 1, z = %s\ntime 0 to 5", term, history);
    return tl_test_experiment(text);
}

START_TEST(the_suggested_step_gets_the_dose) {
    g_autoptr(TlExperiment) experiment = experiment_of(PULSES[_i], "(t > -0.5032 and t < -0.5022)");
    g_autofree char *warning = tl_pulse_warning(experiment);
    ck_assert_msg(warning && strstr(warning, "of x ") != strstr(warning, "of z "), "%s", warning);
    g_auto(GStrv) parts = g_strsplit(strstr(warning, "Use h = ") + strlen("Use h = "), "−", 2);
    g_autofree char *step = g_strjoinv("-", parts);
    experiment->method.step = g_ascii_strtod(step, NULL);
    ck_assert_double_gt(experiment->method.step, 1e-6);
    ck_assert_ptr_null(tl_pulse_warning(experiment));
    g_autoptr(TlSolver) solver = tl_solver_new(experiment, &(size_t){0}, 1);
    double dose = 0;
    tl_solver_sample(solver, &experiment->end, 1, (double *[]){&dose}, NULL);
    ck_assert_double_eq_tol(dose, 1, 0.051);
}
END_TEST

static const char *const HARMLESS[] = {
    "sin(t)",
    "sin(100*t)*y",
    "heav(t - 2.003)",
    "if(t > 0, 1, 0)",
    "t >= 2 and t < 2.01",
    "sign(sin(7*t))",
    "mod(t, 0.3)",
    "abs(sin(3*t))",
    "sqrt(t)",
    "exp(-100*t)",
    "floor(50*t)",
    "exp(-((t - 2)/0.05)^2)",
    "sin(t)^2 + cos(t)^2",
    "t < 5",
    "y(t - 1 - sin(t)/2)",
    "exp(5*t)",
    "t > 6 and t < 6.001",
};

START_TEST(what_the_step_resolves_passes) {
    g_autoptr(TlExperiment) experiment = experiment_of(HARMLESS[_i], "0");
    g_autofree char *warning = tl_pulse_warning(experiment);
    ck_assert_msg(!warning, "%s", warning);
}
END_TEST

/* The pulse comes after 15,000 switches. */
START_TEST(a_search_that_cannot_be_finished_says_so) {
    g_autoptr(TlExperiment) experiment =
        experiment_of("sign(sin(100*t)) + 1000*(t > 480.0031 and t < 480.0041)", "0");
    experiment->end = 500;
    g_autofree char *warning = tl_pulse_warning(experiment);
    ck_assert_msg(warning && strstr(warning, "ended at t = "), "%s", warning);
}
END_TEST

START_TEST(the_last_cell_of_a_forced_network_is_searched) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "N = 1000\nu[i]' = sin(t) - u[i] + if(i == N, t > 2.003 and t < 2.004, 0) for i = 1..N\n"
        "history u[i] = 0 for i = 1..N");
    g_autofree char *warning = tl_pulse_warning(experiment);
    ck_assert_msg(warning && g_str_has_prefix(warning, "Near t = 2.00"), "%s", warning);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_search_that_cannot_be_finished_says_so);
    tcase_add_test(cases, the_last_cell_of_a_forced_network_is_searched);
    tcase_add_loop_test(cases, the_suggested_step_gets_the_dose, 0, G_N_ELEMENTS(PULSES));
    tcase_add_loop_test(cases, what_the_step_resolves_passes, 0, G_N_ELEMENTS(HARMLESS));
}
