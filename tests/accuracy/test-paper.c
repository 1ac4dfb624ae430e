/* The paper's table, tableau and theorems, and what docs/laboratory.md says of them. */
#include "analysis/accuracy/magnifier.h"
#include "analysis/accuracy/method-table.h"
#include "analysis/accuracy/tableau.h"
#include "analysis/accuracy/theorems.h"
#include "base/error.h"
#include "solver/trajectory.h"
#include "support/support.h"

static TlExperiment *example(void) {
    TlExperiment *experiment = tl_test_builtin("forced-decay");
    experiment->method = (TlMethod){TL_METHOD_NIM, 1, 3, 0.01, 1e-10};
    return experiment;
}

START_TEST(table_1_has_the_reference_digits) {
    g_autoptr(TlExperiment) experiment = example();
    g_auto(TlMethodTable) comparison = {0};
    ck_assert(tl_compare_methods(experiment, 0, _i, &comparison, NULL));
    ck_assert_ptr_null(comparison.stop);
    g_autoptr(GPtrArray) expected = tl_test_csv("table1.csv");
    size_t row = 1;
    for (guint i = 0; i < expected->len; i++) {
        char **cells = expected->pdata[i];
        if (!g_str_equal(cells[0], _i ? "printed" : "formula"))
            continue;
        const double *values = tl_table_row(comparison.table, row++);
        for (size_t column = 0; column <= TL_TABLE_TRUE_SOLUTION; column++)
            ck_assert_double_eq_tol(values[column], g_ascii_strtod(cells[1 + column], NULL), 1e-14);
        for (size_t method = 0; method < 3; method++)
            ck_assert_double_eq_tol(
                values[TL_TABLE_IMPLICIT_ERROR + method],
                fabs(g_ascii_strtod(cells[2 + method], NULL) - g_ascii_strtod(cells[5], NULL)),
                1e-14);
    }
    ck_assert_uint_eq(row, 12);
    ck_assert_uint_eq(comparison.table->row_count, 12);
}
END_TEST

START_TEST(the_example_is_known_by_its_meaning) {
    static const char *const texts[] = {
        "u' = 2*(1 - u) - 1/exp(t)^4\nu(0) = 1",
        "y' = 2 - exp(-4t) - 2.1y\ny(0) = 1",
        "y' = 2 - exp(-4t) - 2y\ny(0) = 2",
        "y' = 2 - exp(-4t) - 2y(t - 1)\ny(0) = 1",
        "y' = 2 - exp(-4t) - 2y\nx' = 0\ny(0) = 1\nx(0) = 1",
    };
    g_autoptr(TlExperiment) experiment = tl_test_experiment(texts[_i]);
    ck_assert_int_eq(tl_is_table_example(experiment), _i == 0);
}
END_TEST

typedef struct {
    double errors[1001], largest;
} Errors;

static Errors errors_of(TlExperiment *experiment, TlMethodKind kind, double theta) {
    experiment->method = (TlMethod){kind, theta, 3, 0.01, 1e-10};
    g_autoptr(TlTrajectory) run = tl_trajectory_run(experiment, TL_TRAJECTORY_STATES, 1000, NULL);
    ck_assert_uint_eq(run->count, 1001);
    Errors result = {0};
    for (size_t n = 0; n < run->count; n++) {
        const double t = run->times[n];
        result.errors[n] = fabs(run->columns[0][n] - 1 - (exp(-4 * t) - exp(-2 * t)) / 2);
        result.largest = fmax(result.largest, result.errors[n]);
    }
    return result;
}

START_TEST(three_terms_do_not_always_beat_backward_euler) {
    g_autoptr(TlExperiment) experiment = example();
    const Errors nim = errors_of(experiment, TL_METHOD_NIM, 1);
    const Errors euler = errors_of(experiment, TL_METHOD_IMPLICIT, 1);
    int worse = 0;
    for (size_t n = 1; n <= 1000; n++)
        worse += nim.errors[n] > euler.errors[n];
    ck_assert_int_eq(worse, 885);
    ck_assert_double_eq_tol(nim.largest, 3.290e-3, 5e-7);
    ck_assert_double_eq_tol(euler.largest, 3.257e-3, 5e-7);
    ck_assert_double_eq_tol(errors_of(experiment, TL_METHOD_NIM, 0.5).largest, 2.39e-5, 5e-8);
    ck_assert_double_eq_tol(errors_of(experiment, TL_METHOD_IMPLICIT, 0.5).largest, 2.76e-5, 5e-8);
}
END_TEST

START_TEST(with_the_early_forcing_three_terms_win_only_at_first) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = 2 - exp(-4*(t - 0.01)) - 2y\ny(0) = 1");
    const Errors nim = errors_of(experiment, TL_METHOD_NIM, 1);
    const Errors euler = errors_of(experiment, TL_METHOD_IMPLICIT, 1);
    for (size_t n = 1; n <= 1000; n++)
        ck_assert_msg((nim.errors[n] < euler.errors[n]) == (n <= 80), "at step %zu", n);
}
END_TEST

/* Used as a Runge–Kutta scheme, the tableau takes the solver's step. */
START_TEST(the_tableau_is_the_method) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = sin(y) + t\ny(0) = 1\ntime 0 to 0.5\nmethod theta = 0.3, h = 0.5");
    experiment->method.terms = _i;
    const TlTableau tableau = tl_tableau_of(0.3, _i);
    double slopes[TL_MAX_TERMS] = {0}, y = 1;
    for (int i = 0; i < tableau.stages; i++) {
        double stage = 1;
        for (int j = 0; j < i; j++)
            stage += 0.5 * tableau.a[i][j] * slopes[j];
        slopes[i] = sin(stage) + 0.5 * tableau.c[i];
        y += 0.5 * tableau.b[i] * slopes[i];
        ck_assert_double_eq_tol(tableau.row_sums[i], i == 1 ? 0.7 : tableau.c[i], 1e-15);
    }
    g_autoptr(TlTrajectory) run = tl_trajectory_run(experiment, TL_TRAJECTORY_STATES, 2, NULL);
    ck_assert_double_eq_tol(run->columns[0][1], y, 1e-15);
}
END_TEST

/* On y′ = −Ly each term multiplies the distance to the implicit value by −hθL. */
START_TEST(iterates_converge_or_diverge) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = -L*y\nparam L = 1\ny(0) = 1\nmethod theta = 0.75, h = 0.1");
    const double rate = _i ? 16 : 4, factor = 0.075 * rate;
    tl_test_set(experiment, "L", rate);
    TlMagnifiedStep step;
    ck_assert(tl_magnify(experiment, 0, 0.15, &step, NULL, NULL));
    ck_assert_double_eq_tol(step.from, 0.1, 1e-15);
    ck_assert_double_eq_tol(step.to, 0.2, 1e-15);
    ck_assert_double_eq_tol(step.contraction, factor, 1e-14);
    const double explicit_part = 1 - 0.025 * rate;
    const double first = explicit_part * explicit_part * (1 - factor + factor * factor);
    ck_assert_double_eq_tol(step.iterates[0], first, 1e-14);
    ck_assert_double_eq_tol(step.implicit, first / (1 + factor), 1e-14);
    for (int j = 1; j < TL_MAX_TERMS; j++)
        ck_assert_double_eq_tol(step.iterates[j] - step.implicit,
                                -factor * (step.iterates[j - 1] - step.implicit), 1e-13);
}
END_TEST

START_TEST(a_step_beyond_the_end_of_a_run_is_refused) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment("y' = y^2\ny(0) = 1");
    TlMagnifiedStep step;
    g_autoptr(GError) error = NULL;
    ck_assert(!tl_magnify(experiment, 0, 5, &step, NULL, &error));
    ck_assert(g_error_matches(error, TL_ERROR, TL_ERROR_STOPPED));
}
END_TEST

START_TEST(the_example_comes_close_to_its_bound) {
    g_autoptr(TlExperiment) experiment = example();
    g_autoptr(TlTrueSolution) true_solution = tl_true_solution_new(experiment, TL_KEEP_ALL);
    TlConstants constants;
    ck_assert(tl_estimate_constants_and_span(experiment, true_solution, &constants, NULL));
    ck_assert_double_eq(constants.lipschitz, 2);
    ck_assert_double_eq_tol(constants.curvature, 6, 1e-3);
    g_autoptr(TlTable) bound = tl_test_error_bound(experiment, true_solution, &constants, NULL);
    ck_assert_double_eq_tol(tl_theorem_tightness(bound), 0.95, 0.005);

    g_autoptr(TlTable) growth = tl_test_perturbation(experiment, &constants, NULL);
    const double *row = tl_table_row(growth, 100);
    ck_assert_double_eq_tol(row[TL_THEOREM_MEASURED], pow(1 - 0.02 + 0.0004, 100), 1e-7);
    ck_assert_double_eq_tol(row[TL_THEOREM_BOUND], exp(2), 1e-12);
}
END_TEST

/* The proofs take 1 + hL + h²L² to be at most e^(hL), which for small h it is not. */
START_TEST(a_growing_solution_passes_the_perturbation_bound) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = y\ny(0) = 1\ntime 0 to 5\nmethod theta = 1, h = 0.1");
    const TlConstants constants = {.end = 5, .lipschitz = 1};
    g_autoptr(TlTable) growth = tl_test_perturbation(experiment, &constants, NULL);
    ck_assert_double_eq_tol(tl_theorem_tightness(growth), pow(1.11, 50) / exp(5), 1e-6);
}
END_TEST

START_TEST(the_lipschitz_constant_counts_the_delayed_argument) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = -2x + y - 4y(t - 1)\ny' = x\nhistory x = 1, y = 0");
    g_autoptr(TlTrueSolution) true_solution = tl_true_solution_new(experiment, TL_KEEP_ALL);
    TlConstants constants;
    ck_assert(tl_estimate_constants(experiment, true_solution, 0.5, &constants, NULL));
    ck_assert_double_eq(constants.lipschitz, 3 + 4);
    /* x″ = −2x′ + y′ is largest at the start. */
    ck_assert_double_eq_tol(constants.curvature, 5, 1e-3);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, table_1_has_the_reference_digits, 0, 2);
    tcase_add_loop_test(cases, the_example_is_known_by_its_meaning, 0, 5);
    tcase_add_test(cases, three_terms_do_not_always_beat_backward_euler);
    tcase_add_test(cases, with_the_early_forcing_three_terms_win_only_at_first);
    tcase_add_loop_test(cases, the_tableau_is_the_method, TL_MIN_TERMS, TL_MAX_TERMS + 1);
    tcase_add_loop_test(cases, iterates_converge_or_diverge, 0, 2);
    tcase_add_test(cases, a_step_beyond_the_end_of_a_run_is_refused);
    tcase_add_test(cases, the_example_comes_close_to_its_bound);
    tcase_add_test(cases, a_growing_solution_passes_the_perturbation_bound);
    tcase_add_test(cases, the_lipschitz_constant_counts_the_delayed_argument);
}
