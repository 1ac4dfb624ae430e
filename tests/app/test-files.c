#include "app/driver.h"

#include "app/common/preferences.h"

#include <glib/gstdio.h>

static const char decay[] = "title a <b> & c\nx' = -a*x  # keep me\nparam a = 1\ninitial x = 1\n";

static bool is_asking(void) {
    return tl_driver_dialog(ADW_TYPE_MESSAGE_DIALOG) != NULL;
}

static void assert_file_holds(const char *path, const char *part) {
    g_autofree char *text = tl_driver_read(path);
    ck_assert_msg(strstr(text, part) != NULL, "%s is not in %s", part, text);
}

START_TEST(a_saved_file_restores_sliders_method_and_view) {
    const char *path = tl_driver_write("decay.dde", decay);
    TlWindow *window = tl_driver_open(path);
    tl_driver_enter(window, "a", "3");
    tl_driver_enter(window, "method.theta", "0.75");
    tl_driver_act(window, "page(2)");
    tl_driver_act(window, "save");
    assert_file_holds(path, "x' = -a*x  # keep me\nparam a = 3\n");
    tl_driver_act(window, "gallery::logistic");
    ck_assert(!is_asking());

    g_auto(GStrv) recent = tl_recent_files();
    g_action_group_activate_action(G_ACTION_GROUP(window), "open-path",
                                   g_variant_new_bytestring(recent[0]));
    ck_assert_double_eq(tl_driver_setting(window, "a"), 3);
    ck_assert_double_eq(tl_driver_setting(window, "method.theta"), 0.75);
    ck_assert_int_eq(tl_board_of(tl_session_experiment(window->session))->page, TL_PAGE_STABILITY);
}
END_TEST

START_TEST(a_moved_slider_never_nags_and_comes_back_at_the_next_start) {
    TlWindow *window = tl_driver_open("logistic");
    tl_driver_enter(window, "method.theta", "0.25");
    gtk_window_set_default_size(GTK_WINDOW(window), 1100, 700);
    TL_WAIT_UNTIL(gtk_widget_get_width(GTK_WIDGET(window)) <= 1100);
    gtk_window_close(GTK_WINDOW(window));
    ck_assert_ptr_null(tl_driver_dialog(GTK_TYPE_WINDOW));

    window = tl_driver_open(NULL);
    ck_assert_str_eq(window->document.name, "logistic");
    ck_assert_double_eq(tl_driver_setting(window, "method.theta"), 0.25);
    int width = 0, height = 0;
    gtk_window_get_default_size(GTK_WINDOW(window), &width, &height);
    ck_assert_int_eq(height, 700);
    ck_assert_int_eq(width, 1100);
    tl_driver_act(window, "restore-defaults");
    ck_assert_double_eq(tl_driver_setting(window, "method.theta"), 1);
}
END_TEST

START_TEST(closing_asks_about_edited_text) {
    const char *path = tl_driver_write("decay.dde", decay);
    TlWindow *window = tl_driver_open(path);
    tl_driver_edit(window, "keep me", "kept");
    gtk_window_close(GTK_WINDOW(window));
    tl_driver_answer("cancel");
    ck_assert_ptr_eq(tl_driver_dialog(TL_TYPE_WINDOW), window);
    assert_file_holds(path, "keep me");
    gtk_window_close(GTK_WINDOW(window));
    tl_driver_answer("suggested");
    ck_assert_ptr_null(tl_driver_dialog(TL_TYPE_WINDOW));
    assert_file_holds(path, "kept");
}
END_TEST

START_TEST(unsaved_text_survives_a_crash_even_with_an_error) {
    TlWindow *window = tl_driver_open(tl_driver_write("decay.dde", decay));
    tl_driver_edit(window, "initial x = 1\n", "  half a thought \\n (\t ");
    g_autofree char *typed = g_strdup(tl_session_text(window->session));
    const char *draft = tl_driver_path("state/thetalag/draft-0.ini");
    TL_WAIT_UNTIL(g_file_test(draft, G_FILE_TEST_EXISTS));
    ck_assert(!tl_drafts_has_abandoned());
    gtk_window_destroy(GTK_WINDOW(window));
    TL_WAIT_UNTIL(tl_drafts_has_abandoned());

    window = tl_driver_open(NULL);
    ck_assert_str_eq(tl_session_text(window->session), typed);
    gtk_window_close(GTK_WINDOW(window));
    tl_driver_answer("destructive");
    ck_assert(!g_file_test(draft, G_FILE_TEST_EXISTS));
    ck_assert_str_eq(tl_session_text(tl_driver_open(NULL)->session), decay);
}
END_TEST

START_TEST(another_programs_change_is_noticed_before_it_is_overwritten) {
    const char *path = tl_driver_write("decay.dde", decay);
    TlWindow *window = tl_driver_open(path);
    tl_driver_edit(window, "keep me", "mine");
    tl_driver_write("decay.dde", "# theirs\n");
    tl_driver_act(window, "save");
    tl_driver_answer("cancel");
    assert_file_holds(path, "theirs");
    tl_driver_act(window, "save");
    tl_driver_answer("destructive");
    assert_file_holds(path, "mine");
}
END_TEST

START_TEST(a_failed_save_is_shown_and_keeps_the_window_open) {
    g_mkdir(tl_driver_path("folder"), 0700);
    const char *path = tl_driver_write("folder/decay.dde", decay);
    TlWindow *window = tl_driver_open(path);
    tl_driver_edit(window, "keep me", "mine");
    g_unlink(path);
    g_rmdir(tl_driver_path("folder"));
    gtk_window_close(GTK_WINDOW(window));
    tl_driver_answer("suggested");
    ck_assert_ptr_nonnull(strstr(
        adw_message_dialog_get_body(tl_driver_dialog(ADW_TYPE_MESSAGE_DIALOG)), "Could not write"));
    ck_assert(tl_document_needs_saving(&window->document));
}
END_TEST

START_TEST(a_file_that_does_not_open_leaves_the_document_alone) {
    TlWindow *window = tl_driver_open("logistic");
    const char *const paths[] = {tl_driver_path("vanished.dde"),
                                 tl_driver_write("chain.ode", "markov z 2\nx'=z\n"),
                                 tl_driver_write("empty.lesson", "")};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_action_group_activate_action(G_ACTION_GROUP(window), "open-path",
                                       g_variant_new_bytestring(paths[i]));
        tl_driver_answer("cancel");
        ck_assert_str_eq(window->document.name, "logistic");
    }
}
END_TEST

START_TEST(an_imported_file_is_never_saved_over) {
    TlWindow *window = tl_driver_open(tl_driver_write("decay.ode", "par a=2\nx'=-a*x\ninit x=1\n"));
    ck_assert_double_eq(tl_driver_setting(window, "a"), 2);
    ck_assert_ptr_null(window->document.path);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_checked_fixture(cases, tl_driver_set_up, tl_driver_tear_down);
    tcase_add_test(cases, a_saved_file_restores_sliders_method_and_view);
    tcase_add_test(cases, a_moved_slider_never_nags_and_comes_back_at_the_next_start);
    tcase_add_test(cases, closing_asks_about_edited_text);
    tcase_add_test(cases, unsaved_text_survives_a_crash_even_with_an_error);
    tcase_add_test(cases, another_programs_change_is_noticed_before_it_is_overwritten);
    tcase_add_test(cases, a_failed_save_is_shown_and_keeps_the_window_open);
    tcase_add_test(cases, a_file_that_does_not_open_leaves_the_document_alone);
    tcase_add_test(cases, an_imported_file_is_never_saved_over);
}
