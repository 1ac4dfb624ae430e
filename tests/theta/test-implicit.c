#include "theta/solution.h"

START_TEST(damps_a_very_stiff_problem) {
    const double end =
        tl_test_end_of("y' = -1e12*(y - cos(t))\ny(0) = 5\nmethod implicit, theta = 1, h = 0.1");
    ck_assert_double_eq_tol(end, cos(10), 1e-11);
}
END_TEST

/* The values at t = 40 are the well-known ones; backward Euler keeps the sum exactly. */
START_TEST(solves_robertsons_reactions) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "a' = -0.04a + 1e4*b*c\nb' = 0.04a - 1e4*b*c - 3e7*b^2\nc' = 3e7*b^2\n"
        "initial a = 1, b = 0, c = 0\ntime 0 to 40\nmethod implicit, theta = 1, h = 0.02");
    ck_assert_double_eq_tol(tl_test_last_value(experiment, 0), 0.715827, 1e-4);
    ck_assert_double_eq_tol(tl_test_last_value(experiment, 1), 9.18553e-6, 1e-8);
    experiment->method.step = 10;
    double sum = 0;
    for (size_t i = 0; i < 3; i++) {
        ck_assert_double_gt(tl_test_last_value(experiment, i), 0);
        sum += tl_test_last_value(experiment, i);
    }
    ck_assert_double_eq_tol(sum, 1, 1e-13);
}
END_TEST

static double saturating(double y) {
    return -1000 * atan(y);
}

static double rooted(double y) {
    return 1 + sqrt(y);
}

static double cancelling(double y) {
    return 1 - exp(y);
}

static double draining(double y) {
    return -30 * log(y) - 100;
}

/* Plain Newton cycles on the first, stalls on the second's infinite slope, never sees a small
 * relative correction on the third, and leaves the fourth's domain. */
START_TEST(satisfies_the_equation_where_plain_newton_fails) {
    static const struct {
        const char *text;
        double (*f)(double y);
    } cases[] = {
        {"y' = -1000 atan(y)\ny(0) = 50", saturating},
        {"y' = 1 + sqrt(y)\ny(0) = 0", rooted},
        {"y' = 1 - exp(y)\ny(0) = 1\ntime 0 to 80", cancelling},
        {"y' = -30 log(y) - 100\ny(0) = 9", draining},
    };
    g_autoptr(TlExperiment) experiment = tl_test_experiment(cases[_i].text);
    tl_test_set_method(experiment, TL_METHOD_IMPLICIT, 1, 0.5);
    g_autoptr(TlTestSolution) solution = tl_test_solve(experiment, 0);
    ck_assert_int_eq(solution->outcome.stop, TL_STOP_NONE);
    for (size_t i = 1; i < solution->count; i++)
        ck_assert_double_eq_tol(solution->values[i] - solution->values[i - 1],
                                0.5 * cases[_i].f(solution->values[i]), 1e-13);
}
END_TEST

/* The matrix I − hJ has a zero in its corner: (1 − h a)v₁ − h v₂ = 1 and −h v₁ + v₂ = 1. */
START_TEST(pivots_where_it_must) {
    ck_assert_double_eq_tol(
        tl_test_end_of("u' = 2u + v\nv' = u\ninitial u = 1, v = 1\ntime 0 to 0.5\n"
                       "method implicit, theta = 1, h = 0.5"),
        -6, 1e-14);
}
END_TEST

/* Dry friction: each swing is shorter by 0.6, and the block sticks at 0.2. */
START_TEST(slides_along_a_switch) {
    static const char *const signs[] = {"sign(v)", "(1 - (mod(v, 4) - v)/2)", "(1 + 2 floor(v/4))"};
    static const char *const splitters[] = {"", "every 0.0301: x = x", "output old = v'(t - 1)"};
    g_autofree char *text = g_strdup_printf("x' = v\nv' = -x - 0.3 %s\ninitial x = 1, v = 0\n"
                                            "time 0 to 8\nmethod implicit, h = 0.004\n%s",
                                            signs[_i % 3], splitters[_i / 3]);
    ck_assert_double_eq_tol(tl_test_end_of(text), -0.2, 0.01);
}
END_TEST

/* The fast states follow x through the subnormal numbers to 0, while w goes on. With 70 more states
 * the iteration is no longer written out in the step. */
START_TEST(carries_on_where_states_underflow) {
    g_autoptr(GString) text = g_string_new(
        "w' = 1\nx' = -x\ny' = (x^2 - x y)/1e-9 - y\nz' = 1e9 y - 1e3 z + sqrt(abs(y))\n"
        "initial w = 0, x = 1e-280, y = 1e-280, z = 0\ntime 0 to 150\nmethod implicit, theta = 1, "
        "h = "
        "0.25\n");
    for (int i = 0; i < 70 * _i; i++)
        g_string_append_printf(text, "u%d' = 1e12 (x - u%d)\ninitial u%d = 0\n", i, i, i);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text->str);
    ck_assert_double_eq(tl_test_last_value(experiment, 0), 150);
    ck_assert_double_lt(fabs(tl_test_last_value(experiment, 1)), 1e-300);
}
END_TEST

/* Diffusion on a line of cells; its lowest mode is multiplied by (1 + z/2)/(1 − z/2). */
START_TEST(solves_small_and_large_systems_alike) {
    const int n = (int[]){5, 50, 150}[_i];
    g_autoptr(GString) text = g_string_new("time 0 to 1\nmethod implicit, h = 0.1\nu0 = 0\n");
    g_string_append_printf(text, "u%d = 0\n", n + 1);
    for (int i = 1; i <= n; i++)
        g_string_append_printf(text, "u%d' = 100(u%d - 2u%d + u%d)\ninitial u%d = sin(%d pi/%d)\n",
                               i, i - 1, i, i + 1, i, i, n + 1);
    const double angle = M_PI / (n + 1), z = -40 * pow(sin(angle / 2), 2);
    ck_assert_double_eq_tol(tl_test_end_of(text->str),
                            sin(angle) * pow((1 + z / 2) / (1 - z / 2), 10), 1e-14);
}
END_TEST

/* Each cell is driven by the next one round a ring, and all stay equal. With the delay inside the
 * step, v = 1 − 1000(0.75v + 0.25), and else v = 1 − 1000. */
START_TEST(sees_which_delays_couple_a_large_system) {
    g_autoptr(GString) text = g_string_new("time 0 to 1\nmethod implicit, theta = 1, h = 1\n");
    for (int i = 0; i < 201; i++)
        g_string_append_printf(text, "u%d' = -1000 u%d(t - %s)\nhistory u%d = 1\n", i,
                               (i + 1) % 201, _i ? "1" : "0.25", i);
    ck_assert_double_eq_tol(tl_test_end_of(text->str), _i ? -999 : -249.0 / 751, 1e-13);
}
END_TEST

/* Every cell pulls every other, so the matrix is full. The mean stays, and the distance from it is
 * divided by 1 + 70h in each step. */
START_TEST(solves_a_large_full_system) {
    g_autoptr(GString) text =
        g_string_new("time 0 to 0.3\nmethod implicit, theta = 1, h = 0.1\ntotal = 0");
    for (int i = 0; i < 70; i++)
        g_string_append_printf(text, " + u%d", i);
    for (int i = 0; i < 70; i++)
        g_string_append_printf(text, "\nu%d' = total - 70u%d\ninitial u%d = %d", i, i, i, i);
    ck_assert_double_eq_tol(tl_test_end_of(text->str), 34.5 * (1 - pow(8, -3)), 1e-12);
}
END_TEST

/* The delay is inside the step and depends on the state: v = 1 − 0.5(v + 0.2v(1 − v)). */
START_TEST(differentiates_through_the_delayed_time) {
    const double end = tl_test_end_of(
        "y' = -y(t - y/10)\nhistory y = 1\ntime 0 to 0.5\nmethod implicit, theta = 1, h = 0.5");
    ck_assert_double_eq_tol(end, 8 - sqrt(54), 2e-15);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, damps_a_very_stiff_problem);
    tcase_add_test(cases, solves_robertsons_reactions);
    tcase_add_loop_test(cases, satisfies_the_equation_where_plain_newton_fails, 0, 4);
    tcase_add_test(cases, pivots_where_it_must);
    tcase_add_loop_test(cases, slides_along_a_switch, 0, 9);
    tcase_add_loop_test(cases, solves_small_and_large_systems_alike, 0, 3);
    tcase_add_loop_test(cases, carries_on_where_states_underflow, 0, 2);
    tcase_add_loop_test(cases, sees_which_delays_couple_a_large_system, 0, 2);
    tcase_add_test(cases, solves_a_large_full_system);
    tcase_add_test(cases, differentiates_through_the_delayed_time);
}
