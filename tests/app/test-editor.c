#include "app/driver.h"

#include "app/sidebar/math-label.h"
#include "app/sidebar/slider.h"

static const char decay[] =
    "# mine\r\nx' = -a*x(t - 1)\r\nparam a = 1 in [0, 2]   # rate\r\nhistory x = 1\r\n";

static char *editor_text(TlWindow *window) {
    char *text = NULL;
    g_object_get(tl_driver_buffer(window), "text", &text, NULL);
    return text;
}

START_TEST(a_slider_and_its_number_stay_in_step) {
    TlWindow *window = tl_driver_open(tl_driver_write("decay.dde", decay));
    tl_driver_enter(window, "a", "0.25");
    g_autofree char *text = editor_text(window);
    ck_assert_str_eq(
        text,
        "# mine\r\nx' = -a*x(t - 1)\r\nparam a = 0.25 in [0, 2]   # rate\r\nhistory x = 1\r\n");
    tl_driver_edit(window, "0.25", "1.5");
    tl_driver_settle(window);
    ck_assert_double_eq(gtk_range_get_value(tl_driver_slider_part(window, "a", GTK_TYPE_SCALE)),
                        0.75);
    tl_driver_assert_current(window);
}
END_TEST

START_TEST(an_error_is_underlined_and_the_last_good_picture_stays_marked) {
    TlWindow *window = tl_driver_open(tl_driver_write("decay.dde", decay));
    tl_driver_edit(window, "-a*x", "-b*x");
    tl_driver_settle(window);
    GtkTextIter place;
    gtk_text_buffer_get_iter_at_line_offset(tl_driver_buffer(window), &place, 1, 6);
    g_autoptr(GSList) tags = gtk_text_iter_get_toggled_tags(&place, TRUE);
    PangoUnderline underline = PANGO_UNDERLINE_NONE;
    for (const GSList *tag = tags; tag && underline == PANGO_UNDERLINE_NONE; tag = tag->next)
        g_object_get(tag->data, "underline", &underline, NULL);
    ck_assert_int_eq(underline, PANGO_UNDERLINE_ERROR);
    ck_assert(gtk_widget_has_css_class(GTK_WIDGET(window->board), "stale"));
    tl_driver_assert_current(window);

    /* A slider moved meanwhile is not lost when the text is mended. */
    tl_driver_enter(window, "a", "0.5");
    tl_driver_edit(window, "history", "param b = 3\r\nhistory");
    tl_driver_settle(window);
    ck_assert(!gtk_widget_has_css_class(GTK_WIDGET(window->board), "stale"));
    ck_assert_ptr_nonnull(tl_driver_find(window, TL_TYPE_SLIDER, "b"));
    g_autofree char *text = editor_text(window);
    ck_assert_ptr_nonnull(strstr(text, "a = 0.5 in"));
    tl_driver_act(window, "restore-defaults");
    ck_assert_double_eq(tl_driver_setting(window, "a"), 1);
}
END_TEST

START_TEST(undo_takes_the_plots_back_too) {
    TlWindow *window = tl_driver_open(tl_driver_write("decay.dde", decay));
    tl_driver_edit(window, "a = 1", "a = 2");
    tl_driver_settle(window);
    ck_assert_double_eq(tl_driver_setting(window, "a"), 2);
    gtk_text_buffer_undo(tl_driver_buffer(window));
    tl_driver_settle(window);
    ck_assert_double_eq(tl_driver_setting(window, "a"), 1);
    ck_assert(!tl_document_needs_saving(&window->document));
}
END_TEST

START_TEST(a_large_model_has_a_searchable_list) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = 0; i < 50; i++)
        g_string_append_printf(
            text, "x%d' = -a%d*x%d + b%d*x%d(t - 1)\nparam a%d = 1, b%d = 0.5\nhistory x%d = 1\n",
            i, i, i, i, (i + 1) % 50, i, i, i);
    TlWindow *window = tl_driver_open(tl_driver_write("ring.dde", text->str));
    ck_assert_ptr_nonnull(tl_driver_find(window, TL_TYPE_SLIDER, "a0"));
    gtk_editable_set_text(tl_driver_find(window->sliders, GTK_TYPE_SEARCH_ENTRY, NULL), "B47");
    TL_WAIT_UNTIL(!tl_driver_find(window, TL_TYPE_SLIDER, "a0"));
    tl_driver_enter(window, "b47", "0.75");
    ck_assert_double_eq(tl_driver_setting(window, "b47"), 0.75);
}
END_TEST

START_TEST(one_click_completes_a_bare_equation_and_one_undo_takes_it_back) {
    static const char bare[] = "N' = rN(1 - N(t - tau)/K)";
    TlWindow *window = tl_driver_open(tl_driver_write("decay.dde", decay));
    tl_driver_edit(window, decay, bare);
    tl_driver_settle(window);
    gtk_widget_grab_focus(tl_driver_find(window, GTK_TYPE_BUTTON, "fix"));
    g_signal_emit_by_name(tl_driver_find(window, GTK_TYPE_BUTTON, "fix"), "clicked");
    tl_driver_settle(window);
    ck_assert(GTK_IS_TEXT_VIEW(gtk_window_get_focus(GTK_WINDOW(window))));
    ck_assert(!tl_session_has_error(window->session));
    ck_assert_ptr_null(tl_driver_find(window, GTK_TYPE_BUTTON, "fix"));
    ck_assert_ptr_nonnull(tl_driver_find(window, TL_TYPE_SLIDER, "K"));
    tl_driver_assert_current(window);
    gtk_text_buffer_undo(tl_driver_buffer(window));
    g_autofree char *text = editor_text(window);
    ck_assert_str_eq(text, bare);
}
END_TEST

START_TEST(a_fraction_is_built_up_and_a_long_equation_wraps) {
    TlWindow *window = tl_driver_open(tl_driver_write(
        "tall.dde", "y' = -y\nx' = (1 - x/2)*sqrt(x) - sum(x(t - j), j, 1, 2) + |ẋ(t - 1)|/9\n"
                    "history x = 1, y = 1\n"));
    GtkWidget *tall = tl_driver_find(window, TL_TYPE_MATH_LABEL, NULL);
    int plain, wide, narrow;
    gtk_widget_measure(gtk_widget_get_prev_sibling(tall), GTK_ORIENTATION_VERTICAL, 900, &plain,
                       NULL, NULL, NULL);
    gtk_widget_measure(tall, GTK_ORIENTATION_VERTICAL, 900, &wide, NULL, NULL, NULL);
    gtk_widget_measure(tall, GTK_ORIENTATION_VERTICAL, 200, &narrow, NULL, NULL, NULL);
    ck_assert_double_gt(wide, 1.5 * plain);
    ck_assert_double_gt(narrow, 1.5 * wide);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_checked_fixture(cases, tl_driver_set_up, tl_driver_tear_down);
    tcase_add_test(cases, one_click_completes_a_bare_equation_and_one_undo_takes_it_back);
    tcase_add_test(cases, a_fraction_is_built_up_and_a_long_equation_wraps);
    tcase_add_test(cases, a_slider_and_its_number_stay_in_step);
    tcase_add_test(cases, an_error_is_underlined_and_the_last_good_picture_stays_marked);
    tcase_add_test(cases, undo_takes_the_plots_back_too);
    tcase_add_test(cases, a_large_model_has_a_searchable_list);
}
