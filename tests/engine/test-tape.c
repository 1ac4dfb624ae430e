#include "engine/backend.h"
#include "engine/cache.h"
#include "engine/random-model.h"
#include "engine/tape.h"

static double read_line(TlPastReader *self G_GNUC_UNUSED, TlNodeId node G_GNUC_UNUSED, size_t state,
                        double time) {
    return 10 * (double)state + time;
}

START_TEST(evaluates_every_kind_of_input_and_knows_what_it_needed) {
    tl_backend_choose(_i ? TL_BACKEND_NATIVE : TL_BACKEND_INTERPRETER);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = if(x < 1, a^2*y(t - 1), x(t + 1)) + t\ny' = 0\nparam a = 3\nhistory x = 0, y = 0");
    const TlModel *model = experiment->model;
    g_autoptr(TlTape) tape = tl_tape_new(model->graph, &model->states[0].rate, 1);
    g_autoptr(TlEvaluator) evaluator = tl_evaluator_new(tape, experiment->parameters);
    TlPastReader past = {read_line};
    for (size_t x = 0; x < 2; x++) {
        double rate;
        tl_evaluator_run(evaluator, 5, (double[]){(double)x, 0}, &past, &rate);
        ck_assert_double_eq(rate, x == 0 ? 9 * 14 + 5 : 6 + 5);
        for (size_t i = 0; i < model->delay_count; i++)
            ck_assert(tl_evaluator_needed(evaluator, model->delays[i].value) ==
                      (model->delays[i].state != x));
    }
}
END_TEST

START_TEST(native_code_means_every_operation_as_it_is_defined) {
    g_autoptr(TlGraph) graph = tl_graph_new();
    TlNode node = {
        .args = {tl_graph_state(graph, 0), tl_graph_state(graph, 1), tl_graph_time(graph)}};
    TlNodeId nodes[TL_OP_SELECT + 1];
    for (node.op = TL_OP_NEGATE; node.op <= TL_OP_SELECT; node.op++)
        nodes[node.op] = tl_graph_add(graph, node);
    tl_backend_choose(TL_BACKEND_NATIVE);
    g_autoptr(TlTape) tape =
        tl_tape_new(graph, nodes + TL_OP_NEGATE, TL_OP_SELECT + 1 - TL_OP_NEGATE);
    g_autoptr(TlEvaluator) evaluator = tl_evaluator_new(tape, NULL);

    static const double values[] = {0, -0.0,   1,     -1,       0.3,       -2.5,
                                    7, 1e-310, 1e308, INFINITY, -INFINITY, NAN};
    const size_t count = G_N_ELEMENTS(values);
    for (size_t i = 0; i < count * count; i++) {
        const double a = values[i / count], b = values[i % count];
        double results[TL_OP_SELECT + 1];
        tl_evaluator_run(evaluator, 9, (double[]){a, b}, NULL, results + TL_OP_NEGATE);
        for (TlOp op = TL_OP_NEGATE; op <= TL_OP_SELECT; op++)
            if (!tl_test_same_bits(results[op], tl_op_apply(op, a, b, 9)))
                ck_abort_msg("operation %d of %g and %g gives %g", op, a, b, results[op]);
    }
}
END_TEST

static TlProgram *share_constant(uint32_t number) {
    g_autoptr(TlGraph) graph = tl_graph_new();
    g_auto(TlLoop) loop;
    tl_loop_init(&loop);
    const TlNodeId node = tl_graph_constant(graph, number);
    g_array_append_val(loop.results, node);
    return tl_cache_share(&(TlProgramKey){.kernel = number}, tl_program_new(graph, &loop, true));
}

START_TEST(the_cache_keeps_what_is_used_and_drops_the_rest) {
    g_autoptr(TlProgram) used = share_constant(0);
    g_autoptr(TlProgram) unused = share_constant(1);
    for (uint32_t number = 2; number < 1000; number++) {
        tl_program_unref(share_constant(number));
        g_autoptr(TlProgram) again = share_constant(0);
        ck_assert_ptr_eq(again, used);
    }
    ck_assert_ptr_null(tl_cache_find(&(TlProgramKey){.kernel = 1}));
    ck_assert_uint_eq(unused->references, 1);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, evaluates_every_kind_of_input_and_knows_what_it_needed, 0, 2);
    tcase_add_test(cases, native_code_means_every_operation_as_it_is_defined);
    tcase_add_test(cases, the_cache_keeps_what_is_used_and_drops_the_rest);
}
