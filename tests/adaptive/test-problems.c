/* The files in tests/data/problems, and the paper's examples. */
#include "adaptive/sample.h"
#include "base/number.h"
#include "solver/solver.h"

typedef struct {
    size_t quantity;
    double time, value;
} Expectation;

typedef void Check(const char *name, TlExperiment *experiment, const Expectation *expectation);

static double number(const char *text) {
    double value = NAN;
    ck_assert_msg(tl_number_parse(text, &value), "%s is no number", text);
    return value;
}

static void check_stop(const char *name, const char *text, double time) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    const TlOutcome outcome = outcome_of(experiment);
    ck_assert_int_eq(outcome.stop, strstr(name, "zeno") ? TL_STOP_ZENO : TL_STOP_EVENT);
    ck_assert_double_eq_tol(outcome.time, time, 1e-6 * time);
}

/* A file states each as "# expect NAME at TIME = VALUE". */
static void check_file(const char *folder, const char *name, Check *check) {
    g_autofree char *path = g_build_filename(folder, name, NULL), *text = NULL;
    ck_assert(g_file_get_contents(path, &text, NULL, NULL));
    g_auto(GStrv) lines = g_strsplit(text, "\n", 0);
    size_t count = 0;
    for (size_t i = 0; lines[i]; i++) {
        if (g_str_has_prefix(lines[i], "# stops at "))
            check_stop(name, text, number(lines[i] + strlen("# stops at ")));
        if (!g_str_has_prefix(lines[i], "# expect "))
            continue;
        g_auto(GStrv) words = g_strsplit(lines[i], " ", 0);
        ck_assert_uint_eq(g_strv_length(words), 7);
        g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
        const Expectation expectation = {tl_model_find_quantity(experiment->model, words[2]),
                                         number(words[4]), number(words[6])};
        ck_assert_uint_ne(expectation.quantity, TL_NOT_FOUND);
        check(name, experiment, &expectation);
        count++;
    }
    ck_assert_msg(count > 0, "%s expects nothing", name);
}

static void check_all_files(const char *path, size_t fewest, Check *check) {
    g_autofree char *folder = tl_test_path(path);
    g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
    ck_assert_ptr_nonnull(files);
    size_t count = 0;
    for (const char *name; (name = g_dir_read_name(files)); count++)
        check_file(folder, name, check);
    ck_assert_uint_ge(count, fewest);
}

static double miss(double value, const Expectation *expectation) {
    return fabs(value - expectation->value) / fmax(1, fabs(expectation->value));
}

static void check_reference(const char *name, TlExperiment *experiment,
                            const Expectation *expectation) {
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_NEEDED);
    const double value = sample_at(reference, expectation->quantity, expectation->time);
    const double size = expectation->value == 0 ? 1 : fabs(expectation->value);
    ck_assert_msg(fabs(value - expectation->value) <= 1e-6 * size, "%s: %.12g", name, value);
}

static double theta_miss(TlExperiment *experiment, const Expectation *expectation, size_t steps) {
    experiment->end = expectation->time;
    experiment->method.step = (experiment->end - experiment->start) / (double)steps;
    g_autofree double *times = g_new(double, steps + 2);
    g_autofree double *values = g_new(double, steps + 2);
    g_autoptr(TlSolver) run = tl_solver_new(experiment, &expectation->quantity, 1);
    const size_t count = tl_solver_advance(run, steps + 2, times, &values, NULL);
    ck_assert_int_eq(tl_solver_outcome(run).stop, TL_STOP_NONE);
    return miss(values[count - 1], expectation);
}

/* A jump between nodes costs an order, so only order 1 is asked for. */
static void check_theta_methods(const char *name, TlExperiment *experiment,
                                const Expectation *expectation) {
    experiment->method.theta = 0.5;
    for (TlMethodKind kind = TL_METHOD_NIM; kind <= TL_METHOD_IMPLICIT; kind++) {
        experiment->method.kind = kind;
        const double coarse = theta_miss(experiment, expectation, 2000);
        const double fine = theta_miss(experiment, expectation, 64000);
        ck_assert_msg(fine <= coarse / 8 + 1e-9 && fine < 1e-4, "%s, %s: from %g to %g", name,
                      tl_method_kind_name(kind), coarse, fine);
    }
}

START_TEST(the_reference_reaches_every_expected_value) {
    check_all_files("tests/data/problems", 21, check_reference);
    check_all_files("tests/data/stiff", 5, check_reference);
    check_all_files("tests/data/neutral", 11, check_reference);
    check_all_files("tests/data/distributed", 8, check_reference);
    check_all_files("tests/data/events", 8, check_reference);
}
END_TEST

START_TEST(the_theta_methods_converge_to_every_expected_value) {
    check_all_files("tests/data/problems", 21, check_theta_methods);
}
END_TEST

/* The columns are the model, c, t and the states. */
START_TEST(the_papers_examples_match_their_true_solutions) {
    g_autoptr(GPtrArray) rows = tl_test_csv("true-solutions.csv");
    ck_assert_uint_gt(rows->len, 0);
    for (guint r = 0; r < rows->len; r++) {
        char **row = rows->pdata[r];
        g_autoptr(TlExperiment) experiment = tl_test_builtin(row[0]);
        if (row[1][0])
            tl_test_set(experiment, "c", number(row[1]));
        const double time = number(row[2]);
        g_autoptr(TlSolver) reference = tl_solver_new_reference(
            experiment, time > 100 ? 1e-12 : DEFAULT_TOLERANCE, TL_KEEP_NEEDED);
        for (size_t i = 0; i < experiment->model->state_count; i++)
            ck_assert_double_eq_tol(sample_at(reference, i, time), number(row[3 + i]), 1e-6);
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, the_reference_reaches_every_expected_value);
    tcase_add_test(cases, the_theta_methods_converge_to_every_expected_value);
    tcase_add_test(cases, the_papers_examples_match_their_true_solutions);
}
