#include "helpers.h"

/* At t = 3, with x(s) = s, y(s) = 2s, a = 2, τ = 0.5, r = a + 1 and g(u, v) = u − 2v. */
static const struct {
    const char *text;
    double value;
} samples[] = {
    {"1 + 2*3 - 4/8", 6.5},
    {"10 - 3 - 2", 5},
    {"24/4/2", 3},
    {"-2^2", -4},
    {"2^3^2", 512},
    {"2^-1", 0.5},
    {"2**3", 8},
    {"a*-x", -6},
    {"- -+x", 3},
    {".5 + 5. + 1E-3 + 2e+1", 25.501},
    {"2e−1", 0.2},
    {"2e - 1", 2 * G_E - 1},
    {"2y", 12},
    {"a y(t-1)", 8},
    {"(a)(x)", 6},
    {"a(x + 1)^2", 32},
    {"r(1 - x)", -6},
    {"a(t - 1)", 4},
    {"x(t - 1)^2", 4},
    {"x^2y", 54},
    {"x^2(1 - y)", -45},
    {"x^2(1 - y(t - 1))", -27},
    {"1/2*y", 3},
    {"a x/2", 3},
    {"e^(-4t + 12)", 1},
    {"2e^{t - 3}", 2},
    {"a x [1 - y(t - 1)]", -18},
    {"0.3 y(t)(1 − y(t−1))", -5.4},
    {"x – 1", 2},
    {"a·x×y", 36},
    {"x² + x³ + a⁻¹", 36.5},
    {"x(t − τ)²", 6.25},
    {"2πt", 6 * G_PI},
    {"pi - π", 0},
    {"x\u00a0+\t\u202fy", 9},
    {"x +  # goes on\n y", 9},
    {"(x\n + y\n)", 9},
    {"x;", 3},
    {"(x < 3) + 2(x <= 3) + 4(x > 2) + 8(x >= 4) + 16(x == 3) + 32(x != 3)", 22},
    {"(x ≤ 3) + 2(x ≥ 4) + 4(x ≠ 2)", 5},
    {"1 or 0 and 0", 1},
    {"NOT x > 5 And y > 5", 1},
    {"IF(x > 5, sqrt(-x), 7)", 7},
    {"g(x, 1) + g(g(1, 2), a)", -6},
    {"f(t - 1) + f", 2 * 2 + 3 * 3},
    {"x(ln(x(t)))", 1.0986122886681098},
    {"sin(pi/6) + cos(pi/3) + tan(pi/4)", 2},
    {"asin(1) + acos(0) + 4atan(1) + atan2(0, -1)", 3 * G_PI},
    {"sinh(ln(2)) + cosh(ln(2)) + tanh(ln(2))", 2.6},
    {"log(e) + log10(1000) + exp(0) + sqrt(16)", 9},
    {"abs(-2) + sign(-3) + floor(-0.5) + ceil(0.5)", 1},
    {"min(x, y) + max(1, y, x, 2)", 9},
    {"mod(-1, 3)", 2},
    {"heav(0) + heav(-1e-300)", 1},
    {"erf(0) + erf(10)", 1},
};

START_TEST(expression_has_its_value) {
    g_autofree char *text = g_strdup_printf("x' = %s\ny' = 0\nhistory x = 0, y = 0\n"
                                            "param a = 2, τ = 0.5\nr = a + 1\n"
                                            "g(u, v) = u - 2v\nf(t) = t x(t)\n",
                                            samples[_i].text);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    const double value = tl_test_value(experiment, experiment->model->states[0].rate, 3);
    ck_assert_msg(fabs(value - samples[_i].value) < 1e-13, "%s is %g", samples[_i].text, value);
}
END_TEST

START_TEST(constants_and_method_words_are_free_names) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = theta + h + e^2 + gamma + pi + T\ninitial x = 0\n"
                           "param theta = 1, h = 10, e = 10, T = 1e5\ngamma = 1e3\npi = 1e4");
    ck_assert_double_eq(tl_test_value(experiment, experiment->model->states[0].rate, 0), 111111);
    ck_assert_double_eq(experiment->method.step, 0.01);
}
END_TEST

START_TEST(an_argument_hides_other_names_in_its_own_function_only) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = f(10)\nf(x) = x + g(1)\ng(u) = u*x\ninitial x = 0");
    ck_assert_double_eq(tl_test_value(experiment, experiment->model->states[0].rate, 3), 13);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, expression_has_its_value, 0, G_N_ELEMENTS(samples));
    tcase_add_test(cases, constants_and_method_words_are_free_names);
    tcase_add_test(cases, an_argument_hides_other_names_in_its_own_function_only);
}
