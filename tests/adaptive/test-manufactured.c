/* Random systems y′ = g′ + F(y) − F(g), whose solution is g whatever the delays in F are. */
#include "adaptive/sample.h"
#include "base/number.h"

enum {
    SEEDS = 30
};

static TlNumberText pick(GRand *random, double low, double high) {
    return tl_number_exact(tl_number_round(g_rand_double_range(random, low, high), 3));
}

/* A delayed time in which `state` stands for a present value. `choice` fixes its kind. */
static char *delayed_time(int choice, const char *lag, const char *state) {
    switch (choice) {
    case 0:
        return g_strdup_printf("t - %s", lag);
    case 1:
        return g_strdup_printf("t - %s/100", lag);
    case 2:
        return g_strdup_printf("t - %s*(1 + sin(2t))", lag);
    case 3:
        return g_strdup_printf("t/(1 + %s)", lag);
    case 4:
        return g_strdup_printf("t - %s*(1.5 + sin(%s))", lag, state);
    default:
        return g_strdup_printf("t - %s*sin(%s)^2", lag, state);
    }
}

static void append_term(GString *text, GRand *random, int state_count) {
    const char *const functions[] = {"", "sin", "tanh", "abs"};
    const char *function = functions[g_rand_int_range(random, 0, G_N_ELEMENTS(functions))];
    const int source = g_rand_int_range(random, 0, state_count);
    const int choice = g_rand_int_range(random, 0, 6);
    const TlNumberText lag = pick(random, 0.1, 1.5);
    g_autofree char *time = delayed_time(choice, lag.text, "y0(t)");
    g_autofree char *known_time = delayed_time(choice, lag.text, "g0(t)");
    g_string_append_printf(text, " + (%s)*(%s(y%d(%s)) - %s(g%d(%s)))",
                           pick(random, -0.5, 0.5).text, function, source, time, function, source,
                           known_time);
}

static TlExperiment *manufacture(guint32 seed) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GString) text = g_string_new("time 0 to 8\n");
    const int state_count = g_rand_int_range(random, 1, 4);
    for (int i = 0; i < state_count; i++) {
        const TlNumberText speed = pick(random, 0.3, 3), phase = pick(random, 0, 6);
        g_string_append_printf(text, "g%d(s) = %s + sin(%s*s + %s)\n", i, pick(random, -1, 1).text,
                               speed.text, phase.text);
        g_string_append_printf(text, "history y%d = g%d(t)\nexact y%d = g%d(t)\n", i, i, i, i);
        g_string_append_printf(text, "y%d' = %s*cos(%s*t + %s) - %s*(y%d - g%d(t))", i, speed.text,
                               speed.text, phase.text, pick(random, 1, 3).text, i, i);
        for (int terms = g_rand_int_range(random, 1, 4); terms > 0; terms--)
            append_term(text, random, state_count);
        g_string_append_c(text, '\n');
    }
    return tl_test_experiment(text->str);
}

START_TEST(the_error_follows_the_tolerance) {
    g_autoptr(TlExperiment) experiment = manufacture((guint32)_i);
    const double tolerances[] = {1e-4, 1e-7, 1e-10, 1e-13};
    for (size_t i = 0; i < G_N_ELEMENTS(tolerances); i++) {
        g_autoptr(TlSolver) reference =
            tl_solver_new_reference(experiment, tolerances[i], TL_KEEP_ALL);
        ck_assert_double_le(error_against_exact(reference, experiment), 30 * tolerances[i]);
    }
}
END_TEST

START_TEST(the_theta_methods_have_order_2) {
    g_autoptr(TlExperiment) experiment = manufacture((guint32)_i);
    experiment->method.kind = _i % 2 == 0 ? TL_METHOD_NIM : TL_METHOD_IMPLICIT;
    const double coarse = theta_error_against_exact(experiment, 251);
    const double fine = theta_error_against_exact(experiment, (size_t)8 * 251);
    ck_assert_double_eq_tol(log(coarse / fine) / log(8), 2, 0.3);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, the_error_follows_the_tolerance, 0, SEEDS);
    tcase_add_loop_test(cases, the_theta_methods_have_order_2, 0, SEEDS);
}
