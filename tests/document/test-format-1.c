/* What users have stored must keep opening. Never write these samples anew: add others. */
#include "boards/board.h"
#include "boards/compare.h"
#include "boards/figure-keys.h"
#include "document/lesson.h"
#include "document/open.h"
#include "document/publish.h"
#include "model/data/data.h"
#include "model/diagnostic.h"
#include "solver/solver.h"
#include "support/support.h"

static TlExperiment *open_sample(const char *name) {
    g_autofree char *folder = tl_test_path("tests/data/format-1");
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(GError) error = NULL;
    TlExperiment *experiment = tl_open_experiment(path, diagnostics, &error);
    ck_assert_msg(experiment, "%s", error->message);
    ck_assert_uint_eq(diagnostics->len, 0);
    g_autofree char *complaint = tl_view_warning(experiment);
    ck_assert_pstr_eq(complaint, NULL);
    return experiment;
}

static void assert_method(const TlExperiment *experiment, TlMethod method, double end) {
    ck_assert_int_eq(experiment->method.kind, method.kind);
    ck_assert_double_eq(experiment->method.theta, method.theta);
    ck_assert_int_eq(experiment->method.terms, method.terms);
    ck_assert_double_eq(experiment->method.step, method.step);
    ck_assert_double_eq(experiment->method.tolerance, method.tolerance);
    ck_assert_double_eq(experiment->end, end);
}

static const char *published_plot(const TlExperiment *experiment) {
    unsigned slots = 0;
    const TlBoard *board = tl_published_board(experiment, &slots);
    return board->slots[g_bit_nth_msf(slots, -1)].name;
}

START_TEST(a_model_has_its_settings) {
    g_autoptr(TlExperiment) experiment = open_sample("experiment.dde");
    const TlModel *model = experiment->model;
    ck_assert_str_eq(model->title, "Every statement");
    ck_assert(g_str_has_suffix(model->about, "as it is."));
    const TlParameter *tau = &model->parameters[0];
    ck_assert(tau->value == 1.5 && tau->high == 3 && tau->mark_count == 2 && tau->marks[1] == 2);
    assert_method(
        experiment,
        (TlMethod){
            .kind = TL_METHOD_IMPLICIT, .theta = 0.75, .terms = 4, .step = 0.02, .tolerance = 1e-8},
        2 * G_PI);
    ck_assert_uint_eq(tl_view_size(experiment->view), 20);
    ck_assert_str_eq(tl_view_get(experiment->view, "near"), "x = 1, y = 2");
    ck_assert_str_eq(published_plot(experiment), "contraction");
}
END_TEST

START_TEST(a_model_has_its_solution) {
    g_autoptr(TlExperiment) experiment = open_sample("experiment.dde");
    ck_assert(tl_model_has_exact(experiment->model));
    g_autoptr(TlSolver) reference = tl_solver_new_reference(experiment, 1e-10, TL_KEEP_NEEDED);
    double values[4];
    double *const columns[] = {values, values + 1, values + 2, values + 3};
    tl_solver_select(reference, (size_t[]){0, 1, 2, 3}, 4);
    ck_assert_uint_eq(tl_solver_sample(reference, (double[]){4}, 1, columns, NULL), 1);
    const double expected[] = {sin(4), cos(4), 2 * exp(-4), 1};
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
        ck_assert_double_eq_tol(values[i], expected[i], 1e-8);
}
END_TEST

START_TEST(every_board_and_plot_keeps_its_name) {
    g_auto(GStrv) names = g_strsplit(
        "explore waveform phase error convergence order theta cost table table1 tableau step "
        "magnifier contraction step-waveform theorems bound perturbation regions region "
        "delay-region equilibria roots roots-waveform equilibrium-list diagram bifurcation "
        "exponent orbit present-waveform map plane map-orbit map-waveform chaos lyapunov section "
        "return-map spectrum space-time points multipliers",
        " ", 0);
    unsigned slots = 0;
    for (size_t i = 0; names[i]; i++)
        ck_assert_msg(tl_board_find(names[i], &slots, NULL), "%s", names[i]);
}
END_TEST

START_TEST(a_figure_has_its_experiment) {
    g_autoptr(TlExperiment) experiment = open_sample(_i == 0 ? "figure.png" : "figure.svg");
    ck_assert_str_eq(experiment->model->title, "Décroissance <1>");
    ck_assert(experiment->parameters[0] == 0.5 && experiment->end == 2);
    ck_assert_str_eq(published_plot(experiment), "phase");
}
END_TEST

START_TEST(a_lesson_has_its_steps) {
    g_autofree char *path = tl_test_path("tests/data/format-1/course.lesson");
    g_autoptr(GError) error = NULL;
    g_autoptr(TlLesson) lesson = tl_lesson_open(path, &error);
    ck_assert_msg(lesson, "%s", error->message);
    ck_assert_str_eq(lesson->title, "Every line");
    ck_assert_uint_eq(lesson->steps->len, 2);
    const TlLessonStep *first = lesson->steps->pdata[0], *second = lesson->steps->pdata[1];
    ck_assert_str_eq(first->text, "One sentence. And another.");
    assert_method(
        first->experiment,
        (TlMethod){.kind = TL_METHOD_NIM, .theta = 1, .terms = 5, .step = 0.1, .tolerance = 1e-6},
        4);
    ck_assert(first->comparison->parameters[0] == 2 && first->comparison->parameters[1] == 0.5);
    ck_assert_str_eq(tl_board_of(first->experiment)->name, "convergence");
    ck_assert_str_eq(first->enlarged, "cost");
    ck_assert_str_eq(first->sliders[1], "method.h");
    ck_assert_str_eq(second->model_name, "forced-decay");
}
END_TEST

START_TEST(every_kind_of_equation_has_its_solution) {
    g_autoptr(TlExperiment) experiment = open_sample("kinds.dde");
    const struct {
        const char *name;
        double value;
    } expected[] = {{"x", sin(4)}, {"x'", cos(4)},       {"total", exp(-2) + exp(-4)},
                    {"n", 4},      {"m", 4 * 4 - 2 * 4}, {"k", 4 * 2 + 10},
                    {"f", 4 * 4}};
    for (size_t i = 0; i < G_N_ELEMENTS(expected); i++) {
        g_autoptr(TlSolver) reference = tl_solver_new_reference(experiment, 1e-10, TL_KEEP_NEEDED);
        const size_t quantity = tl_model_find_quantity(experiment->model, expected[i].name);
        double values[2];
        tl_solver_select(reference, &quantity, 1);
        tl_solver_sample(reference, (double[]){4, 5}, 2, (double *[]){values}, NULL);
        ck_assert_double_eq_tol(values[0], expected[i].value, 1e-8);
        ck_assert_int_eq(tl_solver_outcome(reference).stop, TL_STOP_EVENT);
    }
    const TlObservation *seen = tl_model_observation(experiment->model, 0);
    ck_assert(seen->uncertainties->len == 2 && g_array_index(seen->values, double, 1) == 4.5);
}
END_TEST

START_TEST(a_view_has_its_pinned_runs_and_figure_options) {
    g_autoptr(TlExperiment) experiment = open_sample("kinds.dde");
    const TlView *view = experiment->view;
    ck_assert_uint_eq(tl_view_size(view), 28);
    ck_assert_double_eq(tl_view_camera(view).turn, 50);
    ck_assert(tl_figure_switch(view, "letters") && !tl_figure_switch(view, "grid"));
    ck_assert_str_eq(tl_figure_option(view, "ylabel", "waveform"), "mg/l");
    ck_assert_double_eq(tl_figure_limits(view, "xlim", "waveform").high, 4);

    g_autoptr(GPtrArray) runs = tl_pinned_runs(experiment, NULL);
    ck_assert_uint_eq(runs->len, 3);
    TlExperiment *const *pinned = (TlExperiment **)runs->pdata;
    ck_assert_double_eq(pinned[0]->parameters[0], 3);
    ck_assert_double_eq(pinned[1]->method.theta, 0);
    ck_assert_int_eq(pinned[2]->method.kind, TL_METHOD_IMPLICIT);
}
END_TEST

START_TEST(noise_has_its_seed_and_a_chart_its_curves) {
    g_autoptr(TlExperiment) noisy = open_sample("noise.dde");
    ck_assert_uint_eq(noisy->seed, UINT32_MAX);
    ck_assert_uint_eq(tl_view_size(noisy->view), 2);
    g_autoptr(TlExperiment) chart = open_sample("branches.dde");
    ck_assert_str_eq(tl_board_of(chart)->name, "map");
    ck_assert_uint_eq(tl_view_size(chart->view), 6);
}
END_TEST

/* The file that the model read is long gone. */
START_TEST(a_figure_has_its_data) {
    g_autoptr(TlExperiment) experiment = open_sample(_i == 0 ? "data.png" : "data.svg");
    const GArray *values = tl_model_observation(experiment->model, 0)->values;
    ck_assert_uint_eq(values->len, 2);
    ck_assert_double_eq(g_array_index(values, double, 0), 3.5);
    g_autoptr(GPtrArray) runs = tl_pinned_runs(experiment, NULL);
    ck_assert_uint_eq(runs->len, 1);
    ck_assert(tl_figure_switch(experiment->view, "letters"));
}
END_TEST

START_TEST(a_lettered_figure_has_its_plots) {
    g_autoptr(TlExperiment) experiment = open_sample("lettered.png");
    unsigned slots = 0;
    const TlBoard *board = tl_published_board(experiment, &slots);
    for (size_t i = 0; i < board->slot_count; i++)
        ck_assert_int_eq(
            slots >> i & 1,
            g_strv_contains((const char *[]){"waveform", "phase", NULL}, board->slots[i].name));
    const TlView *view = experiment->view;
    ck_assert(tl_figure_switch(view, "letters") && !tl_figure_switch(view, "headings"));
    ck_assert_double_eq(tl_figure_limits(view, "ylim", "waveform").high, 1);
}
END_TEST

START_TEST(a_frame_of_an_animation_has_its_value) {
    g_autoptr(TlExperiment) experiment = open_sample("frame-1.png");
    ck_assert_double_eq(experiment->parameters[0], 1.5);
    g_autoptr(GPtrArray) runs = tl_pinned_runs(experiment, NULL);
    ck_assert_double_eq(((TlExperiment *)runs->pdata[0])->parameters[0], 2);
}
END_TEST

/* u[2] is 16/4ᵗ, which is what was measured. */
START_TEST(a_fitted_model_has_its_files_and_its_values) {
    g_autoptr(TlExperiment) experiment = open_sample("fitted.dde");
    ck_assert_str_eq(tl_view_get(experiment->view, "free"), "[k, start.u[2]]");
    const TlObservation *seen = tl_model_observation(experiment->model, 0);
    g_autoptr(TlSolver) reference = tl_solver_new_reference(experiment, 1e-10, TL_KEEP_NEEDED);
    tl_solver_select(reference, &seen->quantity, 1);
    double values[2];
    ck_assert_uint_eq(seen->times->len, G_N_ELEMENTS(values));
    tl_solver_sample(reference, (const double *)seen->times->data, 2, (double *[]){values}, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
        ck_assert_double_eq_tol(values[i], g_array_index(seen->values, double, i), 1e-8);
}
END_TEST

START_TEST(a_lesson_sets_start_values_and_seeds) {
    g_autofree char *path = tl_test_path("tests/data/format-1/kinds.lesson");
    g_autoptr(GError) error = NULL;
    g_autoptr(TlLesson) lesson = tl_lesson_open(path, &error);
    ck_assert_msg(lesson, "%s", error->message);
    const TlLessonStep *first = lesson->steps->pdata[0], *second = lesson->steps->pdata[1];
    const size_t start = tl_model_find_parameter(first->experiment->model, first->sliders[0]);
    ck_assert_double_eq(first->experiment->parameters[start], 3);
    ck_assert_double_eq(first->comparison->parameters[0], 4);
    ck_assert_uint_eq(second->experiment->seed, 5);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_model_has_its_settings);
    tcase_add_test(cases, a_model_has_its_solution);
    tcase_add_test(cases, every_board_and_plot_keeps_its_name);
    tcase_add_loop_test(cases, a_figure_has_its_experiment, 0, 2);
    tcase_add_test(cases, a_lesson_has_its_steps);
    tcase_add_test(cases, every_kind_of_equation_has_its_solution);
    tcase_add_test(cases, a_view_has_its_pinned_runs_and_figure_options);
    tcase_add_test(cases, noise_has_its_seed_and_a_chart_its_curves);
    tcase_add_loop_test(cases, a_figure_has_its_data, 0, 2);
    tcase_add_test(cases, a_lettered_figure_has_its_plots);
    tcase_add_test(cases, a_frame_of_an_animation_has_its_value);
    tcase_add_test(cases, a_fitted_model_has_its_files_and_its_values);
    tcase_add_test(cases, a_lesson_sets_start_values_and_seeds);
}
