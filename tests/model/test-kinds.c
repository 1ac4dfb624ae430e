#include "helpers.h"

#include "engine/tape.h"
#include "model/syntax/typeset.h"

#include <pango/pango.h>

/* Each stands before a line `history x = 1`. */
static const char *const faults[][2] = {
    {"x' = x'(t)", "factor of x' is 0"},
    {"x' = x''(t - 1)", "of order 1"},
    {"x' = 1\nwhen x > 1 x = 0", "needs a colon"},
    {"x' = 1\nwhen x: x = 0", "needs a comparison"},
    {"x' = 1\nwhen 1 < 2: x = 0", "never fire"},
    {"x' = 1\nwhen x > 1: 3", "like “when x < 0"},
    {"x' = 1\nwhen x > 1: y = 0", "param y = 0"},
    {"x' = 1\nu = 2*x\nat 1: u = 0", "only a state or a parameter"},
    {"x' = 1\nat 1: x = 0, x = 1", "twice"},
    {"x' = 1\nat 0,5: x = 0", "decimal point"},
    {"x' = 1\nat x: x = 0", "when t >"},
    {"x' = 1\nevery 0: x = 0", "greater than 0"},
    {"x' = 1\nevery 1 to 5 from 2: x = 0", "every 12 from 0 to 48"},
    {"x' = integral(x(s), 0, 1)", "integrand, variable and limits"},
    {"x' = integral(x(t - s), s, 0)", "integrand, variable and limits"},
    {"x' = integral(x(t - x), x, 0, 1)", "another name"},
    {"x' = integral(x(s), s, 0, s)", "Unknown name “s”"},
    {"x' = integral(integral(x(u), u, 0, s), s, 0, t)", "inside another"},
    {"x' = integral(x(s), s, -inf, inf)", "must be finite"},
    {"x' = inf", "limits of an integral"},
    {"x' = 1\ninitial x = integral(s, s, 0, 1)", "cannot hold an integral"},
    {"x' = w^2\nnoise w", "linear"},
    {"x' = (1 + w)*u\nnoise w, u", "linear"},
    {"x' = 1/w\nnoise w", "linear"},
    {"x' = x(t - w)\nnoise w", "linear"},
    {"x' = integral(w, s, 0, 1)\nnoise w", "a state of its own"},
    {"x' = w\noutput y = w\nnoise w", "only in the equation"},
    {"x' = 1\nat 1: x = w\nnoise w", "only in the equation"},
    {"x' = x'(t - 1) + w\nnoise w", "no derivative"},
    {"x' = 1\nnoise 3", "noise w"},
    {"x' = 1\nmethod seed = 0.5", "whole number"},
};

START_TEST(misuse_gets_its_mend) {
    g_autofree char *text = g_strconcat(faults[_i][0], "\nhistory x = 1", NULL);
    g_autoptr(GPtrArray) diagnostics = tl_test_refusal(text);
    tl_test_assert_says(tl_diagnostics_first_error(diagnostics), faults[_i][1]);
}
END_TEST

static const char *const words[] = {"when",  "at",   "every",    "from", "stop",
                                    "noise", "seed", "integral", "inf"};

/* Each has the rate 6 at t = 3. */
static const char *const uses_as_name[] = {
    "x' = 3@\n@ = 2\nhistory x = 1",
    "x' = @(t)\nparam y = 1\n@(u) = 2u\nhistory x = 1",
    "x' = @*3\nparam @ = 2\nhistory x = 1",
    "@' = 3@(t - 1)\n@(0) = 1",
    "d@/dt = 2@\nhistory @ = 1",
    "@' = 2@\nwhen @ > 1: @ = 0\nhistory @ = 1",
    "x' = 6\nparam @ = 1\nevery @ from @ to @: x = @\nhistory x = 1",
};

START_TEST(no_word_is_reserved) {
    for (size_t i = 0; i < G_N_ELEMENTS(uses_as_name); i++) {
        g_autoptr(GString) text = g_string_new(uses_as_name[i]);
        g_string_replace(text, "@", words[_i], 0);
        g_autoptr(TlExperiment) experiment = tl_test_experiment(text->str);
        ck_assert_double_eq(tl_test_value(experiment, experiment->model->states[0].rate, 3), 6);
    }
}
END_TEST

START_TEST(a_neutral_term_is_a_delay_of_order_one) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = x(t - 1) + x′(t - 1)\nhistory x = t");
    const TlModel *model = experiment->model;
    ck_assert_uint_eq(model->delay_count, 2);
    ck_assert_uint_eq(model->delays[0].order, 0);
    ck_assert_uint_eq(model->delays[1].order, 1);
    ck_assert_int_eq(model->delays[1].kind, TL_DELAY_CONSTANT);
    ck_assert_uint_ne(tl_model_find_quantity(model, "x'(t-1)"), TL_NOT_FOUND);
}
END_TEST

/* At t = 10. */
static const struct {
    const char *integral;
    double lower, upper, shift;
} windows[] = {
    {"x(t - s), s, 1, 2", 1, 2, 0},   {"x(s), s, t - 3, t", 0, 3, 0},
    {"x(s), s, 0, t", 0, 10, 0},      {"x(u - 2), u, -inf, t - 1", 1, INFINITY, 2},
    {"x(t + s), s, -4, -1", 1, 4, 0}, {"x(t - 2 - s), s, 0, ∞", 0, INFINITY, 2},
};

START_TEST(the_variable_of_an_integral_is_the_lag) {
    g_autofree char *text =
        g_strdup_printf("x' = integral(%s)\nhistory x = 1", windows[_i].integral);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    const TlModel *model = experiment->model;
    ck_assert_uint_eq(model->integral_count, 1);
    ck_assert_uint_eq(model->delay_count, 0);
    const TlIntegral *integral = model->integrals;
    ck_assert(integral->in_equations);
    ck_assert(tl_test_value(experiment, integral->lower, 10) == windows[_i].lower);
    ck_assert(tl_test_value(experiment, integral->upper, 10) == windows[_i].upper);
    ck_assert_uint_eq(integral->read_count, 1);
    ck_assert_double_eq(tl_test_value(experiment, integral->reads[0].shift, 10), windows[_i].shift);
}
END_TEST

START_TEST(a_singular_kernel_loses_nothing_to_cancellation) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = integral(x(s)/sqrt(t - s), s, 0, t)\nhistory x = 1");
    const TlModel *model = experiment->model;
    const TlNodeId root = tl_graph_node(model->graph, model->integrals[0].integrand).args[1];
    g_autoptr(TlTape) tape = tl_tape_new(model->graph, &root, 1);
    g_autoptr(TlEvaluator) evaluator = tl_evaluator_new(tape, experiment->parameters);
    double value;
    tl_evaluator_run(evaluator, 10, (double[]){0, 0x1p-200}, NULL, &value);
    ck_assert_double_eq(value, 0x1p-100);
}
END_TEST

START_TEST(events_keep_their_order_and_parts) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = a\nwhen x > 1 and not x(t - 1) >= 8:\n  x = 0,\n  a = -a\n"
                           "at 1, 2: stop\nevery 3 from 4 to 5: x = 1; when x == 2: x = 3\n"
                           "param a = 7\nhistory x = 2a");
    const TlModel *model = experiment->model;
    const TlModelEvent *events = model->events;
    ck_assert_uint_eq(model->event_count, 5);
    ck_assert_uint_eq(model->delay_count, 1);
    ck_assert_uint_eq(events[0].assignment_count, 2);
    ck_assert_double_eq(tl_test_value(experiment, events[0].guard, 3), 2);
    ck_assert_double_eq(tl_test_value(experiment, events[0].guard, 10), -1);
    ck_assert(events[2].stops);
    ck_assert_double_eq(tl_test_value(experiment, events[2].first, 0), 2);
    ck_assert_str_eq(events[3].label, "every 3 from 4 to 5");
    ck_assert_double_eq(tl_test_value(experiment, events[3].last, 0), 5);
    ck_assert_int_eq(events[4].trigger, TL_TRIGGER_CROSSING);

    /* The parameter has become a state, but the history still reads its slider. */
    ck_assert_str_eq(model->states[1].name, "a");
    ck_assert_uint_eq(events[0].assignments[1].state, 1);
    ck_assert_double_eq(tl_test_value(experiment, model->states[0].rate, 3), 6);
    ck_assert_double_eq(tl_test_value(experiment, model->states[0].history, 3), 14);
    ck_assert_double_eq(tl_test_value(experiment, model->states[1].initial, 3), 7);
}
END_TEST

START_TEST(noise_is_split_from_the_drift) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = (5 - x*(1 + 2w) + if(t > 1, u, 0))/2 + w\ny' = u\nnoise w, u\nhistory x = 1, y = 1");
    const TlModel *model = experiment->model;
    ck_assert_uint_eq(model->noise_count, 2);
    ck_assert_double_eq(tl_test_value(experiment, model->states[0].rate, 3), 1);
    ck_assert_double_eq(tl_test_value(experiment, model->states[1].rate, 3), 0);
    static const struct {
        size_t state, channel;
        double factor;
    } expected[] = {{0, 0, -2}, {0, 1, 0.5}, {1, 1, 1}};
    ck_assert_uint_eq(model->noise_term_count, G_N_ELEMENTS(expected));
    for (size_t i = 0; i < model->noise_term_count; i++) {
        const TlNoiseTerm *term = &model->noise_terms[i];
        ck_assert_uint_eq(term->state, expected[i].state);
        ck_assert_uint_eq(term->channel, expected[i].channel);
        ck_assert_double_eq(tl_test_value(experiment, term->factor, 3), expected[i].factor);
    }
}
END_TEST

START_TEST(the_seed_is_saved) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment("x' = w\nnoise w\nhistory x = 0\n");
    tl_test_set(experiment, "method.seed", 4294967295.0);
    g_autofree char *text = tl_experiment_to_text(experiment);
    g_autoptr(TlExperiment) read = tl_test_experiment(text);
    ck_assert_uint_eq(read->seed, 4294967295U);
}
END_TEST

START_TEST(each_kind_is_typeset) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = x'(t - 1) + integral(x(t - s), s, 0, inf)\n"
                           "when x < 0: x = -x, stop\nevery 2 from 1: x = 0\nhistory x = 0");
    static const char *const expected[] = {"x′ = x′(t − 1) + ∫0∞\u202fx(t − s)\u202fds",
                                           "when x < 0: x ← −x, stop", "every 2 from 1: x ← 0"};
    g_auto(GStrv) lines = tl_model_typeset(experiment->model);
    ck_assert_uint_eq(g_strv_length(lines), G_N_ELEMENTS(expected));
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        g_autofree char *plain = NULL;
        ck_assert(pango_parse_markup(lines[i], -1, 0, NULL, &plain, NULL, NULL));
        ck_assert_str_eq(plain, expected[i]);
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, misuse_gets_its_mend, 0, G_N_ELEMENTS(faults));
    tcase_add_loop_test(cases, no_word_is_reserved, 0, G_N_ELEMENTS(words));
    tcase_add_test(cases, a_neutral_term_is_a_delay_of_order_one);
    tcase_add_loop_test(cases, the_variable_of_an_integral_is_the_lag, 0, G_N_ELEMENTS(windows));
    tcase_add_test(cases, a_singular_kernel_loses_nothing_to_cancellation);
    tcase_add_test(cases, events_keep_their_order_and_parts);
    tcase_add_test(cases, noise_is_split_from_the_drift);
    tcase_add_test(cases, the_seed_is_saved);
    tcase_add_test(cases, each_kind_is_typeset);
}
