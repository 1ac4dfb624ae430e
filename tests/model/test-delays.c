#include "helpers.h"

/* The lag at t = 8, with a = 2, b = 0.5 and x(s) = s. */
static const struct {
    const char *time;
    TlDelayKind kind;
    double lag;
} times[] = {
    {"t - a", TL_DELAY_CONSTANT, 2},
    {"t - a - b", TL_DELAY_CONSTANT, 2.5},
    {"-a + t", TL_DELAY_CONSTANT, 2},
    {"b + t - a", TL_DELAY_CONSTANT, 1.5},
    {"-(a - t)", TL_DELAY_CONSTANT, 2},
    {"2(t - a) - t", TL_DELAY_CONSTANT, 4},
    {"(4t - a)/4", TL_DELAY_CONSTANT, 0.5},
    {"t - 0", TL_DELAY_CONSTANT, 0},
    {"before", TL_DELAY_CONSTANT, 4},
    {"back(back(t))", TL_DELAY_CONSTANT, 1},
    {"if(a > 1, t - b, t)", TL_DELAY_CONSTANT, 0.5},
    {"t/2", TL_DELAY_TIME_DEPENDENT, 4},
    {"b*t", TL_DELAY_TIME_DEPENDENT, 4},
    {"t - 8/t", TL_DELAY_TIME_DEPENDENT, 1},
    {"floor(t)", TL_DELAY_TIME_DEPENDENT, 0},
    {"if(t > 1, t - a, t - b)", TL_DELAY_TIME_DEPENDENT, 2},
    {"t - x/4", TL_DELAY_STATE_DEPENDENT, 2},
    {"sqrt(2x(t))", TL_DELAY_STATE_DEPENDENT, 4},
};

START_TEST(a_delay_is_of_its_kind) {
    g_autofree char *text = g_strdup_printf("x' = x(%s)\nhistory x = 1\nparam a = 2, b = 0.5\n"
                                            "before = t - 2a\nback(s) = s - b",
                                            times[_i].time);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    ck_assert_uint_eq(experiment->model->delay_count, 1);
    const TlDelay *delay = &experiment->model->delays[0];
    ck_assert_int_eq(delay->kind, times[_i].kind);
    ck_assert_double_eq(tl_test_value(experiment, delay->lag, 8), times[_i].lag);
    if (delay->kind == TL_DELAY_CONSTANT)
        ck_assert(!(tl_graph_node(experiment->model->graph, delay->lag).uses & TL_USES_TIME));
}
END_TEST

START_TEST(the_lag_of_t_minus_tau_is_tau_itself) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
    const TlModel *model = experiment->model;
    const TlNode lag = tl_graph_node(model->graph, model->delays[0].lag);
    ck_assert_int_eq(lag.op, TL_OP_PARAMETER);
    ck_assert_uint_eq(lag.index, tl_model_find_parameter(model, "tau"));
    ck_assert_uint_eq(model->delays[0].state, 1);
}
END_TEST

START_TEST(delays_are_distinct_and_inner_ones_come_first) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("output o = x(t - 3)\nx' = x(t - x(t - 1)) + x(t-1)\n"
                           "unused = x(t - 9)\nhistory x = 1");
    const TlModel *model = experiment->model;
    ck_assert_uint_eq(model->delay_count, 3);
    ck_assert(!model->delays[0].in_equations && model->delays[1].in_equations);
    ck_assert_int_eq(model->delays[2].kind, TL_DELAY_STATE_DEPENDENT);
    ck_assert_uint_eq(model->delays[2].lag, model->delays[1].value);
}
END_TEST

START_TEST(quantities_have_names_and_symbols) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x1' = x1(t - tau_1) + x1( t − π/2 ) + f(t - 2) + f(t/2) + f(t/3)\nf(s) = x1(s)\n"
        "output Omega = 1\nparam tau_1 = 1\nhistory x1 = 1");
    static const char *const expected[][2] = {
        {"x1", "x₁"},
        {"Omega", "Ω"},
        {"x1(t-tau_1)", "x₁(t − τ₁)"},
        {"x1(t-pi/2)", "x₁(t − π/2)"},
        {"x1(t-2)", "x₁(t − 2)"},
        {"x1(@4)", "x₁(t₄)"},
        {"x1(@5)", "x₁(t₅)"},
        {"x1'", "x₁′"},
    };
    const TlModel *model = experiment->model;
    ck_assert_uint_eq(model->quantity_count, G_N_ELEMENTS(expected));
    for (size_t i = 0; i < model->quantity_count; i++) {
        ck_assert_str_eq(model->quantities[i].name, expected[i][0]);
        ck_assert_str_eq(model->quantities[i].symbol, expected[i][1]);
        ck_assert_uint_eq(tl_model_find_quantity(model, expected[i][0]), i);
    }
    ck_assert_uint_eq(tl_model_find_quantity(model, "x2"), TL_NOT_FOUND);
}
END_TEST

START_TEST(a_variant_finds_its_own_delays) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("logistic");
    const TlModel *base = experiment->model;
    TlGraph *graph = tl_graph_copy(base->graph);
    TlState states[] = {base->states[0], base->states[0]};
    states[1].name = "w";
    states[1].rate = tl_graph_past(graph, 1, base->delays[0].time);
    g_autoptr(TlConstModel) variant = tl_model_new_variant(base, graph, states, 2);
    ck_assert_uint_eq(variant->delay_count, 2);
    ck_assert_uint_eq(variant->delays[1].lag, base->delays[0].lag);
    ck_assert_uint_ne(tl_model_find_quantity(variant, "w(t-tau)"), TL_NOT_FOUND);

    tl_test_set(experiment, "tau", 3);
    g_autoptr(TlExperiment) copy = tl_experiment_copy_for(experiment, variant);
    ck_assert_double_eq(tl_test_value(copy, variant->states[1].rate, 8), 10);
}
END_TEST

/* With x(s) = s, at t = 10. */
static const struct {
    const char *text;
    double rate;
} shifts[] = {
    {"x' = f(t - 2); f(t) = 3*(1 - x)", 3 * (1 - 8)},
    {"x' = f + f(t); f(t) = x", 20},
    {"x' = f(t - 2); f(t) = g(t - 1) + g; g(t) = x", 7 + 8},
    {"x' = d + f(t - 2) + 100d; f(t) = d; d = x*x", 100 + 64 + 10000},
    {"x' = f(t - 2) + 100r; f(t) = r; output r = x(t - 1) + t", 7 + 8 + 1900},
    {"x' = f(t - 2); f(t) = g(5); g(u) = u*x", 40},
    {"x' = f(x, t/2); f(u, t) = u + 100x", 10 + 500},
    {"x' = f(t - 2); f(t) = x(t - x/4)", 6},
    {"x' = g(t - 2); g(s) = s + 100x", 8 + 1000},
};

START_TEST(a_bare_state_is_read_at_the_time_of_its_function) {
    g_autofree char *text = g_strconcat(shifts[_i].text, "; history x = 0", NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    ck_assert_double_eq(tl_test_value(experiment, experiment->model->states[0].rate, 10),
                        shifts[_i].rate);
}
END_TEST

START_TEST(a_t_that_is_no_time_gets_a_warning) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model =
        tl_model_parse("x' = f(2)\nf(t) = t*x\nhistory x = 1", diagnostics);
    ck_assert_ptr_nonnull(model);
    ck_assert_uint_eq(diagnostics->len, 1);
    tl_test_assert_says(diagnostics->pdata[0], "another name");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_bare_state_is_read_at_the_time_of_its_function, 0,
                        G_N_ELEMENTS(shifts));
    tcase_add_test(cases, a_t_that_is_no_time_gets_a_warning);
    tcase_add_loop_test(cases, a_delay_is_of_its_kind, 0, G_N_ELEMENTS(times));
    tcase_add_test(cases, the_lag_of_t_minus_tau_is_tau_itself);
    tcase_add_test(cases, delays_are_distinct_and_inner_ones_come_first);
    tcase_add_test(cases, quantities_have_names_and_symbols);
    tcase_add_test(cases, a_variant_finds_its_own_delays);
}
