#include "base/file.h"
#include "boards/board.h"
#include "document/lesson.h"
#include "model/diagnostic.h"
#include "support/support.h"

#include <glib/gstdio.h>

START_TEST(a_step_keeps_the_model_but_not_the_settings_of_the_one_before) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlLesson) lesson = tl_lesson_parse(
        "# notes\r\nformat 1\r\nLesson A #1\r\nmodel rossler\r\n\r\nstep One\r"
        "  set c = 2.3, method = implicit\ncompare method.h = 0.5\nview board = "
        "convergence\nenlarge order\nsliders c , method.h\nsay First.\nsay Second.\nstep Two",
        "/", diagnostics);
    ck_assert_str_eq(lesson->title, "A #1");
    const TlLessonStep *one = lesson->steps->pdata[0], *two = lesson->steps->pdata[1];
    ck_assert_str_eq(one->text, "First. Second.");
    ck_assert_str_eq(one->sliders[1], "method.h");
    ck_assert_int_eq(one->experiment->method.kind, TL_METHOD_IMPLICIT);
    ck_assert_int_eq(tl_board_of(one->experiment)->page, TL_PAGE_ACCURACY);
    ck_assert_double_eq(one->experiment->method.step, 0.01);
    ck_assert_double_eq(one->comparison->method.step, 0.5);
    ck_assert_double_eq(one->comparison->parameters[0], 2.3);
    ck_assert_double_eq(two->experiment->parameters[0], 7.9);
}
END_TEST

START_TEST(the_manuals_lesson_opens) {
    g_autofree char *path = tl_test_path("docs/lessons.md");
    g_autofree char *page = NULL;
    ck_assert(g_file_get_contents(path, &page, NULL, NULL));
    g_auto(GStrv) parts = g_regex_split_simple("```(?:lesson)?\n", page, 0, 0);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlLesson) lesson = tl_lesson_parse(parts[1], "/", diagnostics);
    ck_assert_uint_eq(diagnostics->len, 0);
    ck_assert_uint_eq(lesson->steps->len, 2);
}
END_TEST

#define OPENING "lesson A\nmodel rossler\nstep B\n"

static const struct {
    const char *text;
    int line;
    const char *cause;
} faults[] = {
    {"", 1, "needs a line"},
    {"format 2\n" OPENING, 1, "format 2"},
    {"lesson A\nsay B\n", 2, "belongs to a step"},
    {"lesson A\n\nstep B\nsay C\n", 3, "no model"},
    {"lesson A\nmodel -\n", 2, "neither a built-in model nor a file"},
    {OPENING "show c\n", 4, "“show”"},
    {OPENING "set c = 2,3\n", 4, "decimal point"},
    {OPENING "set tua = 2\n", 4, "tau"},
    {OPENING "set method.terms = 2.5\n", 4, "not 2.5"},
    {OPENING "set method.theta = 2\n", 4, "θ"},
    {OPENING "compare method.h = 0\nsay C\n", 4, "h"},
    {OPENING "view board = nowhere\n", 3, "nowhere"},
    {OPENING "view a b = 1\n", 4, "not a key"},
    {OPENING "enlarge order\n", 3, "no plot named"},
    {OPENING "sliders c, d\n", 4, "“d”"},
    {OPENING "set c = 1\nmodel logistic\n", 5, "before"},
};

START_TEST(a_fault_is_named_with_its_line) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    ck_assert_ptr_null(tl_lesson_parse(faults[_i].text, "/", diagnostics));
    const TlDiagnostic *error = tl_diagnostics_first_error(diagnostics);
    ck_assert_int_eq(error->line, faults[_i].line);
    ck_assert_msg(strstr(error->message, faults[_i].cause), "%s", error->message);
}
END_TEST

static GString *repeated(const char *format, int count) {
    GString *text = g_string_new(OPENING);
    for (int i = 0; i < count; i++)
        g_string_append_printf(text, format, i);
    return text;
}

static void assert_refused(const GString *text, const char *folder, const char *limit) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    ck_assert_ptr_null(tl_lesson_parse(text->str, folder, diagnostics));
    const char *message = tl_diagnostics_first_error(diagnostics)->message;
    ck_assert_msg(strstr(message, limit), "%s", message);
}

START_TEST(a_huge_or_endless_lesson_is_refused) {
    tl_test_cap_memory(400);
    g_autoptr(GString) steps = repeated("step %d\n", 200);
    assert_refused(steps, "/", "200 steps");
    g_autoptr(GString) lines = repeated("say %d\n", 90000);
    assert_refused(lines, "/", "5000 lines");
    g_autoptr(GString) device = repeated("model zero\n", 1);
    assert_refused(device, "/dev", "nor a file");
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(tl_lesson_open("/dev/zero", &error));
    ck_assert_ptr_nonnull(strstr(error->message, "1 MiB"));
}
END_TEST

START_TEST(the_models_of_a_lesson_share_the_limits_of_one) {
    g_autofree char *folder = g_dir_make_tmp("thetalag-XXXXXX", NULL);
    g_autofree char *comment = g_strnfill(600000, '#');
    g_autofree char *model = g_strconcat("x' = 1; x(0) = 0 ", comment, NULL);
    g_autofree char *first = g_build_filename(folder, "0.dde", NULL);
    g_autofree char *second = g_build_filename(folder, "1.dde", NULL);
    ck_assert(tl_file_write(first, model, strlen(model), NULL));
    ck_assert(tl_file_write(second, model, strlen(model), NULL));

    g_autoptr(GString) one_file = repeated("model %d/../0.dde\n", 100);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlLesson) lesson = tl_lesson_parse(one_file->str, folder, diagnostics);
    ck_assert_ptr_nonnull(lesson);
    g_autoptr(GString) two_files = repeated("model %d.dde\n", 2);
    assert_refused(two_files, folder, "1 MiB");
    ck_assert(g_unlink(first) == 0 && g_unlink(second) == 0 && g_rmdir(folder) == 0);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_huge_or_endless_lesson_is_refused);
    tcase_add_test(cases, the_models_of_a_lesson_share_the_limits_of_one);
    tcase_add_test(cases, the_manuals_lesson_opens);
    tcase_add_test(cases, a_step_keeps_the_model_but_not_the_settings_of_the_one_before);
    tcase_add_loop_test(cases, a_fault_is_named_with_its_line, 0, G_N_ELEMENTS(faults));
}
