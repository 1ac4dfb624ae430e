/* Smooth pulses far shorter than the steps, however they reach the equation. In each model the
 * state y adds up one or more pulses of a known area. */
#include "adaptive/sample.h"

#define ROOT_PI 1.7724538509055160273

static const struct {
    const char *text;
    double area;
} PULSES[] = {
    {"y' = p(t - 40 - 25)", 1},
    {"q(t) = p(t - 25)\nr(t) = q(t - 11)\ny' = r(t - 29)", 1},
    {"y' = p(2t - 130)", 0.5},
    {"y' = p(t^2/130 - 32.5)", 1},
    {"y' = exp(-(t^2 - 130t + 4225)/0.01)/(0.1sqrt(pi))", 1},
    {"y' = 1/cosh((t - 65)*1000)^2", 0.002},
    {"y' = 1/(1 + ((t - 65)*1e4)^8)", 2e-4 * (G_PI / 8) / 0.38268343236508977},
    {"y' = tanh(1e4(t - 65)) - tanh(1e4(t - 65.01))", 0.02},
    {"y' = 1/(1 + exp(-1e4(t - 65)))/(1 + exp(1e4(t - 65.01)))", 0.01},
    /* Repeated. The integral of exp(−k sin²) over a period is π e^(−k/2) I₀(k/2). */
    {"y' = p(mod(t, 12) - 7)", 8},
    {"y' = exp(-1e6sin(pi*(t - 3)/10)^2)", 100 / ROOT_PI * 1e-3 * (1 + 0.25e-6)},
    {"y' = p(t - 13) + p(t - 57) + p(t - 57.5)", 3},
    /* Small, on top of something else. */
    {"y' = cos(pi*t/50) + 1e-3p(t - 65)", 1e-3},
    {"y' = (2 + sin(pi*t/65))*(1 + p(t - 65)) - 2 - sin(pi*t/65)", 2},
    /* In a switch, a condition and an integrand. */
    {"y' = p(t - 65) > 100/sqrt(pi)/e", 0.02},
    {"y' = p(x - 65) > 100/sqrt(pi)/e\nx' = 1\ninitial x = 0", 0.02},
    {"y' = 0\nwhen p(mod(t, 12) - 7) > 50: y = y + 1", 8},
    {"y' = integral(2s*p(t - 65), s, 0, 1)", 1},
    /* Of a state. */
    {"y' = p(x - 65)\nx' = 1\ninitial x = 0", 1},
    {"y' = p(x - 0.5)/200\nx' = -x/100\ninitial x = 1", 1 + 2e-4 + 1.2e-7 + 1.2e-10},
    /* In the history. */
    {"y' = x(t - 150)\nx' = 0\nhistory x = p(t + 85)", 1},
    {"y' = x(t/2 - 70)\nx' = 0\nhistory x = p(t + 35)", 2},
    /* In the solution's own past. */
    {"y' = x(t - 40) - 1\nx' = -2e4(t - 25)*p(t - 25)\nhistory x = 1", 1},
    {"y' = x(t/2) - 1\nx' = -2e4(t - 25)*p(t - 25)\nhistory x = 1", 2},
};

START_TEST(a_pulse_is_not_stepped_over) {
    g_autofree char *text = g_strconcat(PULSES[_i].text,
                                        "\np(s) = 100exp(-(100s)^2)/sqrt(pi)\n"
                                        "initial y = 1\ntime 0 to 100",
                                        NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_NEEDED);
    const size_t y = tl_model_find_quantity(experiment->model, "y");
    ck_assert_double_eq_tol(sample_at(reference, y, 100), 1 + PULSES[_i].area, 2e-7);
    ck_assert_uint_le(tl_solver_evaluations(reference), 30000);
}
END_TEST

/* The value is the convolution integral, by mpmath. */
START_TEST(a_pulse_after_a_dead_time) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "level' = (-level + 3*shot(t - 40))/8\nshot(t) = exp(-((t - 25)/0.06)^2)\n"
        "history level = 0\ntime 0 to 100");
    const double tolerance = (double[]){1e-4, 1e-7, 1e-10, 1e-12}[_i];
    g_autoptr(TlSolver) reference = tl_solver_new_reference(experiment, tolerance, TL_KEEP_NEEDED);
    ck_assert_double_eq_tol(sample_at(reference, 0, 70) / 0.0213466392399462, 1, 10 * tolerance);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_pulse_is_not_stepped_over, 0, G_N_ELEMENTS(PULSES));
    tcase_add_loop_test(cases, a_pulse_after_a_dead_time, 0, 4);
}
