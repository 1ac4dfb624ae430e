#include "helpers.h"

#include "engine/tape.h"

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
