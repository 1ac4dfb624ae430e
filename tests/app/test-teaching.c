#include "app/driver.h"

#include "app/common/preferences.h"
#include "app/plots/plot-view-private.h"
#include "app/sidebar/slider.h"

static bool waveform_has_label(TlWindow *window, const char *label) {
    const GPtrArray *layers = tl_plot_view_picture(tl_driver_plot(window, 0))->plot->layers;
    for (guint i = 0; i < layers->len; i++)
        if (g_strcmp0(((const TlLayer *)layers->pdata[i])->label, label) == 0)
            return true;
    return false;
}

START_TEST(a_pinned_curve_is_named_by_what_differs) {
    TlWindow *window = tl_driver_open(NULL);
    tl_driver_act(window, "pin");
    tl_driver_enter(window, "c", "2.3");
    tl_driver_settle(window);
    tl_driver_act(window, "pin");
    tl_driver_enter(window, "method.theta", "1");
    tl_driver_settle(window);
    ck_assert(waveform_has_label(window, "c = 7.9, θ = 0.5"));
    ck_assert(waveform_has_label(window, "θ = 0.5"));
    ck_assert_ptr_nonnull(
        strstr(tl_session_text(window->session), "compare = \"c = 7.9, method.theta"));
    tl_driver_act(window, "unpin(0)");
    tl_driver_settle(window);
    ck_assert(!waveform_has_label(window, "c = 7.9, θ = 0.5"));
    ck_assert(waveform_has_label(window, "θ = 0.5"));
}
END_TEST

START_TEST(play_runs_a_point_and_the_delayed_one_follows) {
    TlWindow *window = tl_driver_open("mackey-glass");
    const TlPlotView *waveform = tl_driver_plot(window, 0);
    tl_driver_act(window, "play");
    const double start = waveform->playhead.instant;
    TL_WAIT_UNTIL(waveform->playhead.instant > start);
    ck_assert_double_eq_tol(waveform->playhead.instant - waveform->playhead.delayed_instant, 17,
                            1e-9);
    ck_assert_double_eq(tl_driver_plot(window, 1)->playhead.instant, waveform->playhead.instant);
    tl_player_rewind(window->player);
    ck_assert_double_nan(waveform->playhead.instant);
}
END_TEST

START_TEST(a_slider_sweeps_by_itself_until_the_defaults_are_restored) {
    TlWindow *window = tl_driver_open("logistic");
    GtkToggleButton *sweep = tl_driver_slider_part(window, "method.theta", GTK_TYPE_TOGGLE_BUTTON);
    gtk_toggle_button_set_active(sweep, TRUE);
    TL_WAIT_UNTIL(tl_driver_setting(window, "method.theta") < 0.99);
    tl_driver_act(window, "restore-defaults");
    ck_assert(!gtk_toggle_button_get_active(sweep));
    ck_assert_double_eq(tl_driver_setting(window, "method.theta"), 1);
}
END_TEST

START_TEST(presenting_has_large_type_and_few_sliders) {
    TlWindow *window = tl_driver_open(NULL);
    const TlPicture *picture = tl_plot_view_picture(tl_driver_plot(window, 0));
    const TlStyle usual = picture->style;
    tl_driver_act(window, "present");
    TL_WAIT_UNTIL(picture->style.font_size > 1.3 * usual.font_size);
    ck_assert_double_gt(picture->style.line_width, 1.5 * usual.line_width);
    ck_assert_ptr_nonnull(tl_driver_find(window, TL_TYPE_SLIDER, "c"));
    ck_assert_ptr_null(tl_driver_find(window, TL_TYPE_SLIDER, "b"));
    tl_driver_act(window, "step-back");
    ck_assert_ptr_nonnull(tl_driver_find(window, TL_TYPE_SLIDER, "b"));
}
END_TEST

START_TEST(a_lecturers_lesson_sets_model_sliders_and_page) {
    tl_driver_write("own.dde", "x' = -k*x\nparam k = 1\ninitial x = 1\n");
    TlWindow *window = tl_driver_open(tl_driver_write(
        "own.lesson", "lesson Mine\nstep One <b>\nmodel own.dde\nset k = 2\ncompare k = 3\nsay "
                      "Look & see.\nstep Two\nmodel logistic\nenlarge phase\n"));
    ck_assert_str_eq(gtk_label_get_text(window->lesson_title), "One <b>");
    ck_assert_double_eq(tl_driver_setting(window, "k"), 2);
    ck_assert(waveform_has_label(window, "k = 3"));
    tl_driver_act(window, "lesson-next");
    tl_driver_act(window, "lesson-next");
    tl_driver_settle(window);
    ck_assert_str_eq(gtk_label_get_text(window->lesson_place), "2/2");
    ck_assert_uint_eq(tl_board_view_slots(window->board), 1U << 1);
    tl_driver_assert_current(window);
    tl_driver_act(window, "lesson-back");
    ck_assert_double_eq(tl_driver_setting(window, "k"), 2);
}
END_TEST

START_TEST(a_long_step_is_shown_whole_and_leaves_the_plots_their_room) {
    g_autoptr(GString) text =
        g_string_new("lesson L\nmodel logistic\nstep A\nsay Short.\nstep B\n");
    for (int line = 0; line < 40; line++)
        g_string_append(text, "say This is one of very many sentences.\n");
    TlWindow *window = tl_driver_open(tl_driver_write("long.lesson", text->str));
    GtkWidget *board = GTK_WIDGET(window->board), *words = GTK_WIDGET(window->lesson_text);
    const int height = gtk_widget_get_height(board), line_height = gtk_widget_get_height(words);
    tl_driver_act(window, "lesson-next");
    TL_WAIT_UNTIL(gtk_widget_get_height(words) > line_height);
    ck_assert(!pango_layout_is_ellipsized(gtk_label_get_layout(window->lesson_text)));
    ck_assert_int_eq(gtk_widget_get_height(board), height);
    tl_driver_assert_fits(window);
}
END_TEST

START_TEST(a_window_opens_maximised_if_it_was_so_or_is_too_large) {
    tl_preference_set_number("window", _i ? "height" : "maximized", _i ? 1200 : 1);
    GtkWindow *window =
        GTK_WINDOW(tl_window_new(GTK_APPLICATION(g_application_get_default()), "logistic"));
    ck_assert(gtk_window_is_maximized(window));
    gtk_window_present(window);
}
END_TEST

START_TEST(a_fold_that_a_lesson_opened_closes_after_it) {
    TlWindow *window = tl_driver_open(
        tl_driver_write("k.lesson", "lesson K\nstep One\nmodel logistic\nsliders method.terms\n"));
    tl_driver_act(window, "present");
    GtkExpander *fold = GTK_EXPANDER(gtk_widget_get_ancestor(
        tl_driver_find(window, TL_TYPE_SLIDER, "method.terms"), GTK_TYPE_EXPANDER));
    ck_assert(gtk_expander_get_expanded(fold));
    tl_driver_act(window, "present");
    ck_assert(!gtk_expander_get_expanded(fold));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_checked_fixture(cases, tl_driver_set_up, tl_driver_tear_down);
    tcase_add_test(cases, a_pinned_curve_is_named_by_what_differs);
    tcase_add_test(cases, play_runs_a_point_and_the_delayed_one_follows);
    tcase_add_test(cases, a_slider_sweeps_by_itself_until_the_defaults_are_restored);
    tcase_add_test(cases, presenting_has_large_type_and_few_sliders);
    tcase_add_test(cases, a_lecturers_lesson_sets_model_sliders_and_page);
    tcase_add_test(cases, a_long_step_is_shown_whole_and_leaves_the_plots_their_room);
    tcase_add_loop_test(cases, a_window_opens_maximised_if_it_was_so_or_is_too_large, 0, 2);
    tcase_add_test(cases, a_fold_that_a_lesson_opened_closes_after_it);
}
