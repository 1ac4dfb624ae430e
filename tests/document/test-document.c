#include "base/error.h"
#include "document/open.h"
#include "document/publish.h"
#include "model/diagnostic.h"
#include "support/support.h"

#include <glib/gstdio.h>
#include <pango/pango.h>

static const char decay[] = "title <b>Tom & Jerry\ny' = -k*y\nparam k = 2\ninitial y = 1\n"
                            "exact y = exp(-k*t)\ntime 0 to 0.5\nmethod theta = 0, h = 0.25\n";

static TlScene *scene_of(const char *text) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    return tl_board_compute(tl_board_of(experiment), experiment, 2, NULL);
}

static char *temporary_file(const char *pattern) {
    char *path = NULL;
    ck_assert(g_close(g_file_open_tmp(pattern, &path, NULL), NULL));
    return path;
}

static char *plain_caption(const TlScene *scene) {
    g_auto(TlFigure) figure = {0};
    tl_publish_figure(scene, 2, true, &(TlPaper){.width = 300, .height = 200}, &figure);
    char *text = NULL;
    ck_assert(pango_parse_markup(figure.caption, -1, 0, NULL, &text, NULL, NULL));
    return text;
}

START_TEST(a_caption_has_the_title_as_text_and_the_settings) {
    g_autoptr(TlScene) scene = scene_of(decay);
    g_autofree char *caption = plain_caption(scene);
    const char *const parts[] = {"<b>Tom & Jerry\n", "y′", "k\u00a0=\u00a02", "3-term NIM",
                                 "h\u00a0=\u00a00.25"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        ck_assert_msg(strstr(caption, parts[i]), "no %s in %s", parts[i], caption);
}
END_TEST

START_TEST(the_caption_of_a_large_model_stays_short) {
    g_autoptr(GString) text = g_string_new("time 0 to 0.1\n");
    for (int i = 0; i < 100; i++)
        g_string_append_printf(text, "x%d' = p%d\nparam p%d = 1\ninitial x%d = 0\n", i, i, i, i);
    g_autoptr(TlScene) scene = scene_of(text->str);
    g_autofree char *caption = plain_caption(scene);
    ck_assert_int_lt(g_utf8_strlen(caption, -1), 400);
    ck_assert_ptr_nonnull(strstr(caption, "92 equations not shown"));
}
END_TEST

START_TEST(a_figure_is_known_by_its_bytes_and_names_its_plot) {
    g_autoptr(TlScene) scene = scene_of(decay);
    const TlPaper paper = {.width = 300, .height = 200, .dpi = 72};
    g_autoptr(GBytes) bytes = tl_publish_file(scene, 2, false, &paper, TL_FORMAT_PNG, NULL);
    g_autofree char *path = temporary_file("figure-XXXXXX.ode");
    ck_assert(tl_file_write(path, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), NULL));
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    TlOrigin origin = TL_ORIGIN_DDE;
    g_autofree char *text = tl_open_text(path, &origin, diagnostics, NULL);
    ck_assert_int_eq(origin, TL_ORIGIN_FIGURE);
    ck_assert(g_str_has_prefix(text, decay));
    g_autoptr(TlExperiment) experiment = tl_open_experiment(path, diagnostics, NULL);
    unsigned slots = 0;
    ck_assert_ptr_eq(tl_published_board(experiment, &slots), scene->board);
    ck_assert_uint_eq(slots, 2);

    g_autoptr(GError) error = NULL;
    ck_assert(tl_file_write(path, g_bytes_get_data(bytes, NULL), 40, NULL));
    ck_assert_ptr_null(tl_open_experiment(path, diagnostics, &error));
    g_unlink(path);
    ck_assert(g_error_matches(error, TL_ERROR, TL_ERROR_MODEL));
    ck_assert(g_str_has_prefix(error->message, path));
}
END_TEST

/* With θ = 0 every method is Euler's, which halves y at each step. */
START_TEST(the_explorers_data_are_the_run_and_its_errors) {
    g_autoptr(TlScene) scene = scene_of(decay);
    g_autofree char *path = temporary_file("data-XXXXXX.csv");
    ck_assert(tl_publish_data(scene, 2, path, NULL, NULL));
    g_autofree char *csv = NULL;
    ck_assert(g_file_get_contents(path, &csv, NULL, NULL));
    g_unlink(path);
    g_auto(GStrv) lines = g_strsplit(csv, "\n", 0);
    ck_assert_uint_eq(g_strv_length(lines), 5);
    ck_assert_str_eq(lines[0], "t,y,error_y,e_nim3,e_nim4,e_implicit");
    g_auto(GStrv) cells = g_strsplit(lines[3], ",", 0);
    ck_assert_str_eq(cells[1], "0.25");
    for (size_t i = 2; i < 6; i++)
        ck_assert_double_eq_tol(g_ascii_strtod(cells[i], NULL), exp(-1) - 0.25, 1e-15);
}
END_TEST

static bool refuse(TlMonitor *self G_GNUC_UNUSED, double fraction_done G_GNUC_UNUSED) {
    return false;
}

START_TEST(cancelled_data_leave_the_old_file) {
    g_autoptr(TlScene) scene = scene_of(decay);
    g_autofree char *path = temporary_file("data-XXXXXX.csv");
    g_autoptr(GError) error = NULL;
    ck_assert(!tl_publish_data(scene, 2, path, &(TlMonitor){refuse}, &error));
    ck_assert(g_error_matches(error, TL_ERROR, TL_ERROR_CANCELLED));
    g_autoptr(GBytes) left = tl_file_read(path, 100, NULL);
    g_unlink(path);
    ck_assert_uint_eq(g_bytes_get_size(left), 0);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_caption_has_the_title_as_text_and_the_settings);
    tcase_add_test(cases, the_caption_of_a_large_model_stays_short);
    tcase_add_test(cases, a_figure_is_known_by_its_bytes_and_names_its_plot);
    tcase_add_test(cases, the_explorers_data_are_the_run_and_its_errors);
    tcase_add_test(cases, cancelled_data_leave_the_old_file);
}
