#include "helpers.h"

#include "engine/tape.h"

#include <math.h>

GPtrArray *tl_test_refusal(const char *text) {
    GPtrArray *diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model = tl_model_parse(text, diagnostics);
    ck_assert_msg(model == NULL, "accepted: %.200s", text);
    ck_assert_ptr_nonnull(tl_diagnostics_first_error(diagnostics));
    return diagnostics;
}

void tl_test_assert_says(const TlDiagnostic *diagnostic, const char *part) {
    ck_assert_msg(strstr(diagnostic->message, part), "no “%s” in: %s", part, diagnostic->message);
}

static double read_ramp(TlPastReader *self G_GNUC_UNUSED, TlNodeId node G_GNUC_UNUSED, size_t state,
                        double time) {
    return (double)(state + 1) * time;
}

double tl_test_value(const TlExperiment *experiment, TlNodeId node, double time) {
    const TlModel *model = experiment->model;
    TlPastReader past = {read_ramp};
    g_autofree double *states = g_new(double, model->state_count);
    for (size_t i = 0; i < model->state_count; i++)
        states[i] = read_ramp(&past, TL_NO_NODE, i, time);
    g_autoptr(TlTape) tape = tl_tape_new(model->graph, &node, 1);
    g_autoptr(TlEvaluator) evaluator = tl_evaluator_new(tape, experiment->parameters);
    double value;
    tl_evaluator_run(evaluator, time, states, &past, &value);
    return value;
}

void tl_test_assert_same_problem(const char *text, const char *plain) {
    static const double times[] = {0.3, 1.7};
    g_autoptr(TlExperiment) a = tl_test_experiment(text);
    g_autoptr(TlExperiment) b = tl_test_experiment(plain);
    ck_assert_uint_eq(a->model->state_count, b->model->state_count);
    ck_assert_uint_eq(a->model->delay_count, b->model->delay_count);
    for (size_t i = 0; i < a->model->state_count; i++) {
        const TlState *found = &a->model->states[i], *expected = &b->model->states[i];
        const TlNodeId nodes[][2] = {{found->rate, expected->rate},
                                     {found->history, expected->history},
                                     {found->initial, expected->initial}};
        for (size_t j = 0; j < G_N_ELEMENTS(nodes) * G_N_ELEMENTS(times); j++) {
            const double value = tl_test_value(a, nodes[j / 2][0], times[j % 2]);
            const double truth = tl_test_value(b, nodes[j / 2][1], times[j % 2]);
            ck_assert_msg(fabs(value - truth) <= 1e-13 * fmax(1, fabs(truth)),
                          "%s: %g for %g in part %zu of %s", text, value, truth, j / 2,
                          found->name);
        }
    }
}
