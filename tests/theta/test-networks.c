/* Large models run as vector code, which must give the interpreter's bits. */
#include "engine/backend.h"
#include "engine/random-model.h"
#include "expr/elementary.h"
#include "solver/solver.h"
#include "theta/solution.h"

/* In a formula, @ is the cell's number, < and > are its neighbours', and ? is any cell's. */
static const struct {
    int cells;
    const char *rate;
} NETWORKS[] = {
    {301, "-x@ + a tanh(x<(t - tau)) - 1.3 tanh(x>(t - 0.31))"},
    {530, "3(x< - 2x@ + x>) + x@*(1 - x@(t - tau))"},
    {97, "sin(x?(t - 0.0@) - x@) + cos(x?(t - 0.@) - x@) + a x? x?/9 - x@^3"},
    {120, "-x@(t - 0.3 - x<^2/(9 + x<^2)) + exp(-t)^1.5 sign(x>) min(x@, 0.2) - x@"},
    {64, "erf(x@) - max(x<, x>(t - 0.001)) - atan2(x@, 2) heav(t - 0.@) + y@\n"
         "y@' = a(x@ - y@) + ln(2 + y<^2)/9\nhistory y@ = t"},
    /* Too full of switches for the implicit method. */
    {260, "mean - x@ + if(x@ <= x> or not x<, sqrt(abs(x?)), mod(x@ + t, 0.7)) + floor(@ t)/999"},
};

static TlExperiment *new_network(int cells, const char *rate, const char *method) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(GString) text = g_string_new("param a = 0.9, tau = 0.234\ntime 0 to 1.01\n");
    g_string_append_printf(text, "method %s\nmean = (x0", method);
    for (int i = 1; i < cells; i++)
        g_string_append_printf(text, " + x%d", i);
    g_string_append_printf(text, ")/%d\noutput watched = mean\n", cells);
    g_autofree char *lines = g_strconcat("x@' = ", rate, "\nhistory x@ = sin(@ + t)/2\n", NULL);
    for (int i = 0; i < cells; i++) {
        for (const char *c = lines; *c; c++) {
            const bool is_index = c > lines && g_ascii_isalpha(c[-1]) && strchr("<>?", *c);
            if (*c == '@')
                g_string_append_printf(text, "%d", i);
            else if (is_index)
                g_string_append_printf(text, "%d",
                                       *c == '?' ? g_rand_int_range(random, 0, cells)
                                                 : (i + cells + (*c == '<' ? -1 : 1)) % cells);
            else
                g_string_append_c(text, *c);
        }
    }
    return tl_test_experiment(text->str);
}

static TlTestSolution *solve_by(TlBackend backend, const TlExperiment *experiment) {
    tl_backend_choose(backend);
    return tl_test_solve(experiment, tl_model_find_quantity(experiment->model, "watched"));
}

static void assert_backends_agree(const TlExperiment *experiment, TlStop stop) {
    g_autoptr(TlTestSolution) expected = solve_by(TL_BACKEND_INTERPRETER, experiment);
    ck_assert_int_eq(expected->outcome.stop, stop);
    ck_assert_uint_eq(tl_backend_vectorised_count(), 0);
    /* The first run changes to vector code on its way. */
    for (size_t size = 8; size >= 2; size /= 2) {
        tl_limit_vector_size(size);
        g_autoptr(TlTestSolution) found = solve_by(TL_BACKEND_AUTOMATIC, experiment);
        ck_assert_uint_eq(found->count, expected->count);
        ck_assert_int_eq(found->outcome.stop, stop);
        ck_assert_uint_eq(found->outcome.state, expected->outcome.state);
        for (size_t i = 0; i < found->count; i++)
            if (!tl_test_same_bits(found->values[i], expected->values[i]))
                ck_abort_msg("node %zu: %a, not %a", i, found->values[i], expected->values[i]);
    }
    ck_assert_uint_gt(tl_backend_vectorised_count(), 0);
}

START_TEST(vector_code_gives_the_interpreters_bits) {
    g_autoptr(TlExperiment) experiment =
        new_network(NETWORKS[_i / 2].cells, NETWORKS[_i / 2].rate,
                    _i % 2 ? "implicit, h = 0.02" : "nim, theta = 0.4, h = 0.02");
    assert_backends_agree(experiment, TL_STOP_NONE);
}
END_TEST

START_TEST(so_does_the_reference) {
    g_autoptr(TlExperiment) experiment =
        new_network(NETWORKS[_i].cells, NETWORKS[_i].rate, "reference");
    assert_backends_agree(experiment, TL_STOP_NONE);
}
END_TEST

START_TEST(a_run_stops_for_the_same_cause) {
    static const struct {
        const char *rate;
        TlStop stop;
    } cases[] = {{"x@^2 + 3 + x</9", TL_STOP_BLOW_UP},
                 {"sqrt(0.8 - t + x@^2/9) - x</9", TL_STOP_UNDEFINED},
                 {"-x@(t - 0.6 + t) + x</9", TL_STOP_FUTURE}};
    g_autoptr(TlExperiment) experiment = new_network(100, cases[_i].rate, "nim, h = 0.02");
    assert_backends_agree(experiment, cases[_i].stop);
}
END_TEST

START_TEST(every_operation_is_the_same_on_arrays_of_any_length) {
    static const double numbers[] = {0, -0.0, 1, -1, 0.3, -2.5, 7, 1e300, INFINITY, NAN, 1e-310};
    enum {
        KINDS = G_N_ELEMENTS(numbers),
        COUNT = KINDS * KINDS
    };
    double a[COUNT], b[COUNT], results[COUNT + 1];
    for (size_t i = 0; i < COUNT; i++) {
        a[i] = numbers[i % KINDS];
        b[i] = numbers[i / KINDS];
    }
    tl_limit_vector_size(2 << _i);
    for (TlOp op = TL_OP_NEGATE; op <= TL_OP_SELECT; op++) {
        for (size_t count = 1; count <= COUNT; count += 15) {
            results[count] = 42;
            tl_op_apply_many(op, count, a, b, a, results);
            ck_assert_double_eq(results[count], 42);
            for (size_t i = 0; i < count; i++)
                if (!tl_test_same_bits(results[i], tl_op_apply(op, a[i], b[i], a[i])))
                    ck_abort_msg("operation %d of %g and %g", op, a[i], b[i]);
        }
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, vector_code_gives_the_interpreters_bits, 0,
                        2 * G_N_ELEMENTS(NETWORKS) - 1);
    tcase_add_loop_test(cases, so_does_the_reference, 0, 2);
    tcase_add_loop_test(cases, a_run_stops_for_the_same_cause, 0, 3);
    tcase_add_loop_test(cases, every_operation_is_the_same_on_arrays_of_any_length, 0, 3);
}
