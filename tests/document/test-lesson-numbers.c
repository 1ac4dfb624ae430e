/* Computes every number that a built-in lesson states. */
#include "analysis/accuracy/convergence-study.h"
#include "analysis/accuracy/magnifier.h"
#include "analysis/accuracy/method-table.h"
#include "analysis/accuracy/theorems.h"
#include "analysis/continuation/continuation.h"
#include "analysis/lyapunov/lyapunov.h"
#include "analysis/oscillation/peaks.h"
#include "analysis/stability/equilibrium.h"
#include "analysis/stability/region.h"
#include "analysis/stability/roots.h"
#include "analysis/sweep/measure.h"
#include "base/number.h"
#include "boards/board.h"
#include "document/lesson.h"
#include "engine/jacobian.h"
#include "support/support.h"

static double largest_error(const TlExperiment *experiment) {
    g_autoptr(TlErrorNorm) norm = tl_error_norm_new(experiment);
    TlErrorEstimate estimate;
    ck_assert(tl_error_norm_measure(norm, &experiment->method, experiment->end, &estimate, NULL));
    return estimate.error;
}

static double order(const TlExperiment *experiment) {
    g_autoptr(TlErrorNorm) norm = tl_error_norm_new(experiment);
    TlConvergenceStudy study;
    ck_assert(tl_convergence_study_measure(norm, &experiment->method, experiment->end, 5, INFINITY,
                                           &study, NULL));
    return study.order;
}

static double first_step(const TlExperiment *experiment, TlMethodTableColumn column) {
    g_auto(TlMethodTable) table = {0};
    ck_assert(tl_compare_methods(experiment, 0, tl_view_get(experiment->view, "printed") != NULL,
                                 &table, NULL));
    return tl_table_row(table.table, 1)[column];
}

static double first_step_by_nim(const TlExperiment *experiment) {
    return first_step(experiment, TL_TABLE_NIM3);
}

static double first_step_exactly(const TlExperiment *experiment) {
    return first_step(experiment, TL_TABLE_TRUE_SOLUTION);
}

static double share_of_bound(const TlExperiment *experiment) {
    g_autoptr(TlTrueSolution) true_solution = tl_true_solution_new(experiment, TL_KEEP_ALL);
    TlConstants constants;
    ck_assert(tl_estimate_constants_and_span(experiment, true_solution, &constants, NULL));
    g_autoptr(TlTable) test = tl_test_error_bound(experiment, true_solution, &constants, NULL);
    return tl_theorem_tightness(test);
}

static void measure_period(const TlExperiment *experiment, TlMeasurement *measurement) {
    const TlMeasure measure = {.kind = TL_MEASURE_PERIOD, .skip = tl_view_transient(experiment)};
    ck_assert(tl_measure_runs(&measure, &experiment, 1, measurement, NULL, NULL));
}

static double period(const TlExperiment *experiment) {
    g_auto(TlMeasurement) measurement = {0};
    measure_period(experiment, &measurement);
    return measurement.value;
}

static double last_maximum(const TlExperiment *experiment) {
    g_auto(TlMeasurement) measurement = {0};
    measure_period(experiment, &measurement);
    return g_array_index(measurement.peaks, TlPeak, measurement.peaks->len - 1).value;
}

static double true_doubling(const TlExperiment *experiment) {
    const TlParameterRange range = {tl_model_find_parameter(experiment->model, "c"), 1, 6};
    g_autoptr(TlContinuation) continuation = tl_continuation_new(experiment, &range, 1, NULL);
    ck_assert(tl_continuation_run(continuation, TL_CONTINUE_HOPF_ORBITS, NULL));
    g_autoptr(GPtrArray) points = tl_continuation_points(continuation);
    const TlCurvePoint *last = points->pdata[points->len - 1];
    ck_assert_int_eq(last->type, TL_POINT_DOUBLING);
    return last->profile->parameters[0];
}

/* Beyond the method's own doubling, the square of the gap between the two maxima grows in
 * proportion. So the secant method finds it from above. */
static double method_doubling(const TlExperiment *experiment) {
    g_autoptr(TlExperiment) longer = tl_experiment_copy(experiment);
    longer->end = 3000;
    double c = 6, before = NAN, square_before = NAN, doubling = 5.6;
    for (int run = 0; run < 4; run++) {
        tl_test_set(longer, "c", c);
        g_auto(TlMeasurement) measurement = {0};
        measure_period(longer, &measurement);
        const TlPeak *last = &g_array_index(measurement.peaks, TlPeak, measurement.peaks->len - 1);
        const double square = pow(last[0].value - last[-1].value, 2);
        doubling = run > 0 ? c - square * (c - before) / (square - square_before) : doubling;
        before = c;
        square_before = square;
        c = doubling + fmax((c - doubling) / (run > 0 ? 4 : 2), run == 1 ? 0.1 : 0.03);
    }
    return doubling;
}

/* An exponent is a limit, so it takes a longer run than the one on show. */
static double exponent(const TlExperiment *experiment) {
    g_autoptr(TlExperiment) longer = tl_experiment_copy(experiment);
    longer->end = 5000;
    TlExponent largest;
    ck_assert(tl_lyapunov_exponents(longer, 500, &largest, 1, NULL, NULL));
    return largest.value;
}

static double rightmost_root(const TlExperiment *experiment, size_t part) {
    g_autoptr(TlTable) equilibria =
        tl_find_equilibria(experiment, NULL, TL_EQUILIBRIA_FULL_WORK, NULL, NULL);
    g_autoptr(TlLinearSystem) system = tl_linearise(experiment, tl_table_row(equilibria, 0));
    g_auto(TlRoots) roots = {0};
    ck_assert(tl_find_roots(system, TL_ROOTS_FULL_WORK, &roots, NULL, NULL));
    return tl_table_row(roots.table, 0)[part];
}

static double growth_rate(const TlExperiment *experiment) {
    return rightmost_root(experiment, 0);
}

static double marginal_delay(const TlExperiment *experiment) {
    ck_assert_double_eq(growth_rate(experiment), 0);
    return experiment->parameters[tl_model_find_parameter(experiment->model, "tau")];
}

static double hopf_period(const TlExperiment *experiment) {
    ck_assert_double_eq_tol(growth_rate(experiment), 0, 1e-5);
    return 2 * G_PI / fabs(rightmost_root(experiment, 1));
}

static double contraction(const TlExperiment *experiment) {
    TlMagnifiedStep step;
    ck_assert(tl_magnify(experiment, 0, experiment->start, &step, NULL, NULL));
    return fabs((step.iterates[2] - step.implicit) / (step.iterates[1] - step.implicit));
}

/* ∂f/∂y of a scalar equation that is linear in y. */
static double eigenvalue(const TlExperiment *experiment) {
    g_autoptr(TlJacobian) jacobian = tl_jacobian_new(experiment);
    double slope = NAN;
    tl_jacobian_evaluate(jacobian, 0, (double[]){1}, NULL, &slope, NULL);
    return slope;
}

static double scaled_eigenvalue(const TlExperiment *experiment) {
    return experiment->method.step * eigenvalue(experiment);
}

static double amplification(const TlExperiment *experiment) {
    return cabs(tl_amplification(&experiment->method, scaled_eigenvalue(experiment)));
}

static double stability_limit(const TlExperiment *experiment) {
    return tl_real_stability_limit(&experiment->method);
}

typedef struct {
    double first, highest, last;
} DosePeaks;

/* The levels just after the doses, which must be those of the exact sums of exponentials. */
static DosePeaks dose_peaks(const TlExperiment *experiment) {
    enum {
        TAU,
        GAIN,
        DOSE,
        TARGET,
        DECAY
    };
    const double *p = experiment->parameters;
    g_autoptr(TlSolver) run = tl_solver_new(experiment, (size_t[]){0}, 1);
    const TlEventLog *log = tl_solver_log_events(run);
    tl_solver_advance(run, SIZE_MAX, NULL, NULL, NULL);
    g_autofree double *doses = g_new(double, log->firings->len);
    DosePeaks peaks = {*tl_event_log_after(log, 0), 0, 0};
    for (guint n = 0; n < log->firings->len; n++) {
        double measured = 0, left = 0;
        for (guint i = 0; i < n; i++) {
            const double age = 12.0 * (n - i);
            left += doses[i] * exp(-p[DECAY] * age);
            measured += age >= p[TAU] ? doses[i] * exp(-p[DECAY] * (age - p[TAU])) : 0;
        }
        doses[n] = fmax(0, p[DOSE] + p[GAIN] * (p[TARGET] - measured));
        peaks.last = *tl_event_log_after(log, n);
        peaks.highest = fmax(peaks.highest, peaks.last);
        ck_assert_double_eq_tol(peaks.last, left + doses[n], 1e-3);
    }
    return peaks;
}

static double first_peak(const TlExperiment *experiment) {
    return dose_peaks(experiment).first;
}

static double highest_peak(const TlExperiment *experiment) {
    return dose_peaks(experiment).highest;
}

static double last_peak(const TlExperiment *experiment) {
    return dose_peaks(experiment).last;
}

static const struct {
    const char *lesson;
    guint step;
    bool is_of_pinned_run;
    const char *stated;
    double (*compute)(const TlExperiment *experiment);
} claims[] = {
    {"paper", 1, false, "0.00056", largest_error},
    {"paper", 2, false, "0.0033", largest_error},
    {"paper", 3, false, "0.990584", first_step_by_nim},
    {"paper", 3, false, "0.990295", first_step_exactly},
    {"paper", 4, false, "0.9902", first_step_by_nim},
    {"paper", 5, false, "0.95", share_of_bound},
    {"paper", 6, false, "3.24", last_maximum},
    {"paper", 7, false, "1", period},
    {"paper", 7, true, "2", period},
    {"paper", 8, false, "0.004", exponent},
    {"theta", 1, false, "0.039", largest_error},
    {"theta", 2, false, "0.032", largest_error},
    {"theta", 3, false, "0.0025", largest_error},
    {"theta", 5, false, "0.2", contraction},
    {"order", 1, true, "0.032", largest_error},
    {"order", 1, false, "0.016", largest_error},
    {"order", 2, true, "0.0025", largest_error},
    {"order", 2, false, "0.00061", largest_error},
    {"order", 3, false, "2", order},
    {"order", 4, false, "1", order},
    {"order", 5, false, "2", order},
    {"large-step", 1, false, "−2", eigenvalue},
    {"large-step", 1, false, "0.84", amplification},
    {"large-step", 2, false, "1.24", amplification},
    {"large-step", 3, false, "−1", stability_limit},
    {"large-step", 3, false, "−1.2", scaled_eigenvalue},
    {"large-step", 4, false, "1.2", contraction},
    {"large-step", 5, false, "−4.45", stability_limit},
    {"oscillation", 3, false, "−0.048", growth_rate},
    {"oscillation", 4, false, "5.236", marginal_delay},
    {"oscillation", 4, false, "20.9", hopf_period},
    {"oscillation", 5, false, "0.016", growth_rate},
    {"chaos", 1, false, "1", period},
    {"chaos", 2, false, "2", period},
    {"chaos", 3, false, "4", period},
    {"chaos", 4, false, "0.06", exponent},
    {"doses", 1, false, "10", first_peak},
    {"doses", 1, false, "22.2", last_peak},
    {"doses", 2, false, "21.4", last_peak},
    {"doses", 3, false, "34.1", highest_peak},
    {"doses", 4, false, "40.7", highest_peak},
    {"doses", 5, false, "25.2", highest_peak},
    {"doses", 5, false, "18.5", last_peak},
    {"doubling", 1, false, "5.18776", true_doubling},
    {"doubling", 2, false, "4.81", method_doubling},
    {"doubling", 2, false, "2", period},
    {"doubling", 3, false, "5.65", method_doubling},
    {"doubling", 4, false, "4.99", method_doubling},
    {"doubling", 5, false, "5.22", method_doubling},
    {"dynamics", 1, false, "0.05", exponent},
    {"dynamics", 2, false, "4", period},
    {"dynamics", 3, false, "0.004", exponent},
};

static bool is_set_so(const TlExperiment *experiment, const char *symbol, double value) {
    bool is_so = experiment && ((g_str_equal(symbol, "θ") && experiment->method.theta == value) ||
                                (g_str_equal(symbol, "h") && experiment->method.step == value));
    for (size_t i = 0; experiment && i < experiment->model->parameter_count; i++)
        is_so |= g_str_equal(symbol, experiment->model->parameters[i].symbol) &&
                 experiment->parameters[i] == value;
    return is_so;
}

/* Returns whether a claim covers the number. It holds if the number is the computed one, rounded.
 */
static bool check_claim(const char *lesson, guint position, const TlLessonStep *step,
                        const char *stated, double value) {
    for (size_t i = 0; i < G_N_ELEMENTS(claims); i++) {
        if (!g_str_equal(claims[i].lesson, lesson) || claims[i].step != position ||
            !g_str_equal(claims[i].stated, stated))
            continue;
        const char *point = strchr(stated, '.');
        const double slack = point ? 0.5 * pow(10, -(double)strlen(point + 1)) : 0.05;
        const double computed =
            claims[i].compute(claims[i].is_of_pinned_run ? step->comparison : step->experiment);
        ck_assert_msg(fabs(computed - value) <= slack, "%s, step %u says %s, but it is %g", lesson,
                      position, stated, computed);
        return true;
    }
    return false;
}

START_TEST(each_number_is_a_setting_of_its_step_or_is_computed) {
    const char *name = tl_lesson_names()[_i];
    g_autoptr(TlLesson) lesson = tl_lesson_open_built_in(name);
    ck_assert_msg(lesson != NULL, "%s does not open", name);
    g_autoptr(GRegex) numbers = g_regex_new("(?:(\\pL) = )?(−?\\d+(?:\\.\\d+)?)", 0, 0, NULL);
    for (guint i = 0; i < lesson->steps->len; i++) {
        const TlLessonStep *step = lesson->steps->pdata[i];
        g_autoptr(GMatchInfo) match = NULL;
        for (g_regex_match(numbers, step->text, 0, &match); g_match_info_matches(match);
             g_match_info_next(match, NULL)) {
            g_autofree char *symbol = g_match_info_fetch(match, 1);
            g_autofree char *stated = g_match_info_fetch(match, 2);
            double value = 0;
            ck_assert(tl_number_parse_typed(stated, &value));
            const bool is_setting = is_set_so(step->experiment, symbol, value) ||
                                    is_set_so(step->comparison, symbol, value);
            ck_assert_msg(is_setting || check_claim(name, i + 1, step, stated, value),
                          "nothing computes the %s in %s, step %u", stated, name, i + 1);
        }
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, each_number_is_a_setting_of_its_step_or_is_computed, 0,
                        (int)g_strv_length((char **)tl_lesson_names()));
}
