/* What an earlier release stored still opens. */
#include "app/driver.h"

#include "app/common/preferences.h"

static void put_sample(const char *name, const char *place) {
    g_autofree char *samples = tl_test_path("tests/data/format-1");
    g_autofree char *sample = g_build_filename(samples, name, NULL);
    g_autofree char *text = tl_driver_read(sample);
    g_autofree char *folder = g_path_get_dirname(place);
    g_mkdir_with_parents(tl_driver_path(folder), 0700);
    tl_driver_write(place, text);
}

START_TEST(the_last_experiment_comes_back) {
    put_sample("last.ini", "state/thetalag/last.ini");
    TlWindow *window = tl_driver_open(NULL);
    ck_assert_double_eq(tl_driver_setting(window, "a"), 3);
    ck_assert_str_eq(tl_board_of(tl_session_experiment(window->session))->name, "regions");
    tl_driver_act(window, "restore-defaults");
    ck_assert_double_eq(tl_driver_setting(window, "a"), 1);
}
END_TEST

START_TEST(a_draft_comes_back) {
    put_sample("draft-0.ini", "state/thetalag/draft-0.ini");
    TlWindow *window = tl_driver_open(NULL);
    ck_assert_str_eq(tl_session_text(window->session), " x' = -x(t - τ\t# half a thought \\\n");
    ck_assert_str_eq(window->document.path, "/gone/a draft.dde");
    ck_assert(tl_document_needs_saving(&window->document));
}
END_TEST

START_TEST(the_settings_come_back) {
    put_sample("settings.ini", "config/thetalag/settings.ini");
    int width = 0, height = 0;
    gtk_window_get_default_size(GTK_WINDOW(tl_driver_open("logistic")), &width, &height);
    ck_assert(width == 1111 && height == 666);
    g_auto(GStrv) recent = tl_recent_files();
    ck_assert(g_strv_equal((const char *const *)recent,
                           (const char *[]){"/gone/a draft.dde", "/gone/b.ode", NULL}));
    const TlExportChoices choices = tl_export_choices_load(false);
    ck_assert(choices.format == TL_FORMAT_SVG && choices.preset == TL_PRESET_CUSTOM);
    const TlPaper paper = tl_export_choices_paper(&choices);
    ck_assert(paper.width == 3.5 * 72 && paper.height == 2.25 * 72 && paper.dpi == 450);
    ck_assert(paper.font_size == 9.5 && paper.is_transparent);
    ck_assert(choices.has_caption && choices.is_translated);
}
END_TEST

START_TEST(an_animation_has_settings_of_its_own) {
    put_sample("animation.ini", "config/thetalag/settings.ini");
    const TlExportChoices figure = tl_export_choices_load(false);
    ck_assert(figure.format == TL_FORMAT_PDF && figure.preset == TL_PRESET_COLUMN);
    ck_assert(figure.has_headings && !figure.has_caption);
    const TlExportChoices movie = tl_export_choices_load(true);
    ck_assert(movie.format == TL_FORMAT_WEBM && movie.has_caption && !movie.has_headings);
    const TlPaper paper = tl_export_choices_paper(&movie);
    ck_assert(paper.width == 640 && paper.height == 360 && paper.font_size == 12);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_checked_fixture(cases, tl_driver_set_up, tl_driver_tear_down);
    tcase_add_test(cases, the_last_experiment_comes_back);
    tcase_add_test(cases, a_draft_comes_back);
    tcase_add_test(cases, the_settings_come_back);
    tcase_add_test(cases, an_animation_has_settings_of_its_own);
}
