#include "helpers.h"

static const char *const spellings[] = {
    "x' = 2x\nhistory x = 5",
    "x'(t) = 2x(t)\nhistory x(t) = 5",
    "dx/dt = 2x\ninitial x = 5",
    "dx(t)/dt = 2x\ninitial x(0) = 5",
    "d/dt x(t) = 2x\nx(0) = 5",
    "x′ = 2x\rHISTORY x = 5\r",
    "x’ = 2x;\r\n\r\n  Initial x = 5;  # start\r\n",
    "format 1\nx' = r; r = k x; k = 2; x(0) = 5",
    "\ufeffx(0) = 5\nx' =\n  2x",
    "x′(𝑡) = 2𝑥(𝑡)\nhistory 𝑥(𝑡) = 5",
    "x' = \u00b5 x\nparam \u03bc = 2\nx(0) = 5",
    "𝑑x/𝑑𝑡 = f(x)\nf(𝑢) = 2u\nx(0) = 5",
    "x' = 2x\ntime 1 to 2\nx(1) = 5",
};

START_TEST(spellings_give_one_model) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(spellings[_i]);
    ck_assert_uint_eq(experiment->model->state_count, 1);
    const TlState *state = &experiment->model->states[0];
    ck_assert_str_eq(state->name, "x");
    ck_assert_double_eq(tl_test_value(experiment, state->rate, 3), 6);
    ck_assert_double_eq(tl_test_value(experiment, state->history, -1), 5);
    ck_assert_uint_eq(state->initial, state->history);
    ck_assert_uint_eq(experiment->model->delay_count, 0);
}
END_TEST

START_TEST(defaults_hold_without_statements) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment("x' = 1\nx(0) = 0");
    ck_assert_ptr_null(experiment->model->title);
    ck_assert(experiment->start == 0 && experiment->end == 10);
    const TlMethod method = experiment->method;
    ck_assert(method.kind == TL_METHOD_NIM && method.theta == 0.5 && method.terms == 3);
    ck_assert(method.step == 0.01 && method.tolerance == 1e-10);
    ck_assert(!tl_model_has_exact(experiment->model));
}
END_TEST

START_TEST(every_statement_is_read) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("Title Example #3: Rössler's (x' = \"y\"  # a comment\n"
                           "about Try c = 2.9, then 7.9.\n"
                           "u' = c\n"
                           "param c = 7.9 in [1, 12] marks [2.3, 2*pi],\n"
                           "      k_on = -1/4\n"
                           "output energy = u^2, twice = 2 energy\n"
                           "history u = 0\n"
                           "exact u = c (t + pi)\n"
                           "time -pi to 2*pi\n"
                           "method Implicit, θ = 3/4, terms = 4\n"
                           "method h = 1e-3, tol = 1e-8\n");
    const TlModel *model = experiment->model;
    ck_assert_str_eq(model->title, "Example #3: Rössler's (x' = \"y\"");
    ck_assert_str_eq(model->about, "Try c = 2.9, then 7.9.");
    const TlParameter *c = &model->parameters[0];
    ck_assert(c->value == 7.9 && c->has_range && c->low == 1 && c->high == 12);
    ck_assert(c->mark_count == 2 && c->marks[0] == 2.3 && c->marks[1] == 2 * G_PI);
    ck_assert_double_eq(experiment->parameters[tl_model_find_parameter(model, "k_on")], -0.25);
    ck_assert_uint_eq(model->output_count, 2);
    ck_assert_uint_eq(tl_model_find_quantity(model, "twice"), 2);
    ck_assert_double_eq(tl_test_value(experiment, model->quantities[2].value, 3), 18);
    ck_assert(tl_model_has_exact(model));
    ck_assert_double_eq(tl_test_value(experiment, model->states[0].exact, 0), 7.9 * G_PI);
    ck_assert(model->start == -G_PI && model->end == 2 * G_PI);
    const TlMethod method = model->method;
    ck_assert(method.kind == TL_METHOD_IMPLICIT && method.theta == 0.75 && method.terms == 4);
    ck_assert(method.step == 1e-3 && method.tolerance == 1e-8);
}
END_TEST

START_TEST(a_start_value_may_jump_and_alone_is_a_constant_history) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = 0\ny' = 0\nhistory x = t\ninitial x = 9, y = a*t\n"
                           "param a = 2\ntime 4 to 5");
    const TlState *states = experiment->model->states;
    ck_assert_double_eq(tl_test_value(experiment, states[0].history, 1), 1);
    ck_assert_double_eq(tl_test_value(experiment, states[0].initial, 4), 9);
    ck_assert_double_eq(tl_test_value(experiment, states[1].history, 1), 8);
    ck_assert_uint_eq(states[1].initial, states[1].history);
}
END_TEST

START_TEST(a_keyword_can_name_a_state) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("output' = -output\ntitle' = 1\nhistory output = 1, title = 0");
    ck_assert_str_eq(experiment->model->states[1].name, "title");
    ck_assert_ptr_null(experiment->model->title);
}
END_TEST

START_TEST(view_values_are_text) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = -x(t - 1)\nhistory x = 1\n"
        "view board = explore, transient = -1.5, up = x(t - 1), across = x'\n"
        "view zoom.return-map = [1, # left\n  -2.5e1], note = \"a, \\\"b\\\" # c\"");
    const TlView *view = experiment->view;
    ck_assert_uint_eq(tl_view_size(view), 6);
    ck_assert_str_eq(tl_view_get(view, "board"), "explore");
    ck_assert_str_eq(tl_view_get(view, "across"), "x'");
    ck_assert_str_eq(tl_view_get(view, "note"), "a, \"b\" # c");
    ck_assert_uint_eq(tl_model_find_quantity(experiment->model, tl_view_get(view, "up")), 1);
    ck_assert_double_eq(tl_view_get_number(view, "transient", 0), -1.5);
    ck_assert_double_eq(tl_view_get_number(view, "board", 7), 7);
    double numbers[3] = {0};
    ck_assert(!tl_view_get_numbers(view, "zoom.return-map", numbers, 3));
    ck_assert(tl_view_get_numbers(view, "zoom.return-map", numbers, 2));
    ck_assert(numbers[0] == 1 && numbers[1] == -25);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, spellings_give_one_model, 0, G_N_ELEMENTS(spellings));
    tcase_add_test(cases, defaults_hold_without_statements);
    tcase_add_test(cases, every_statement_is_read);
    tcase_add_test(cases, a_start_value_may_jump_and_alone_is_a_constant_history);
    tcase_add_test(cases, a_keyword_can_name_a_state);
    tcase_add_test(cases, view_values_are_text);
}
