/* What users have stored must keep opening. Never write these samples anew: add others. */
#include "boards/board.h"
#include "document/lesson.h"
#include "document/open.h"
#include "document/publish.h"
#include "model/diagnostic.h"
#include "solver/adaptive/reference.h"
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
    g_autoptr(TlReference) reference = tl_reference_new(experiment, 1e-10, TL_KEEP_NEEDED);
    double values[4];
    double *const columns[] = {values, values + 1, values + 2, values + 3};
    ck_assert_uint_eq(
        tl_reference_sample(reference, (double[]){4}, 1, (size_t[]){0, 1, 2, 3}, 4, columns, NULL),
        1);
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
        "return-map spectrum",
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

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_model_has_its_settings);
    tcase_add_test(cases, a_model_has_its_solution);
    tcase_add_test(cases, every_board_and_plot_keeps_its_name);
    tcase_add_loop_test(cases, a_figure_has_its_experiment, 0, 2);
    tcase_add_test(cases, a_lesson_has_its_steps);
}
