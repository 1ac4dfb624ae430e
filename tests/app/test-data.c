#include "app/data/data-dialog.h"
#include "app/driver.h"
#include "model/data/data.h"

#include <glib/gstdio.h>

static const char model[] = "x' = k; param k = 1 in [0, 5]; history x = 0; time 0 to 1\n";

static const TlExperiment *experiment_of(TlWindow *window) {
    return tl_session_experiment(window->session);
}

static double last_measurement(TlWindow *window) {
    const TlModel *observed = experiment_of(window)->model;
    if (tl_model_observation_count(observed) == 0)
        return NAN;
    const GArray *values = tl_model_observation(observed, 0)->values;
    return g_array_index(values, double, values->len - 1);
}

static void click(gpointer root, const char *name) {
    g_signal_emit_by_name(tl_driver_find(root, GTK_TYPE_BUTTON, name), "clicked");
}

static TlWindow *open_with_counts(void) {
    TlWindow *window = tl_driver_open(tl_driver_write("m.dde", model));
    ck_assert(!gtk_widget_get_visible(GTK_WIDGET(window->fit)));
    tl_window_add_data_file(GTK_WINDOW(window), tl_driver_write("a.csv", "t;count\n1;3\n2;6\n"));
    click(tl_driver_dialog(TL_TYPE_DATA_DIALOG), "add");
    tl_driver_settle(window);
    return window;
}

/* However many sliders there are to scroll through. */
START_TEST(the_fit_button_stays_in_sight) {
    TlWindow *window = open_with_counts();
    ck_assert(gtk_widget_get_mapped(GTK_WIDGET(window->fit)));
    ck_assert_ptr_null(gtk_widget_get_ancestor(GTK_WIDGET(window->fit), GTK_TYPE_SCROLLED_WINDOW));
}
END_TEST

START_TEST(the_fit_button_keeps_its_place_and_the_measurements_come_into_view) {
    TlWindow *window = tl_driver_open(tl_driver_write(
        "m.dde", "x' = k; param k = 1; history x = 0; output y = 2*x; view wave = x\n"));
    tl_window_add_data_file(GTK_WINDOW(window), tl_driver_write("a.csv", "t;y\n1;3\n2;6\n"));
    click(tl_driver_dialog(TL_TYPE_DATA_DIALOG), "add");
    tl_driver_settle(window);
    ck_assert_str_eq(tl_board_view_scene(window->board)->plots[0]->y.label, "y");

    GtkWidget *bar = GTK_WIDGET(window->fit), *button = tl_driver_find(bar, GTK_TYPE_BUTTON, "fit");
    TL_WAIT_UNTIL(gtk_widget_get_height(bar) > 0);
    const int height = gtk_widget_get_height(bar);
    graphene_rect_t before, after;
    ck_assert(gtk_widget_compute_bounds(button, GTK_WIDGET(window), &before));
    gtk_check_button_set_active(tl_driver_slider_part(window, "k", GTK_TYPE_CHECK_BUTTON), TRUE);
    TL_WAIT_UNTIL(gtk_widget_get_height(bar) < height);
    ck_assert(gtk_widget_compute_bounds(button, GTK_WIDGET(window), &after));
    ck_assert_float_eq(after.origin.y, before.origin.y);
}
END_TEST

START_TEST(a_long_value_widens_its_field) {
    TlWindow *window = open_with_counts();
    GtkEditable *field = tl_driver_slider_part(window, "k", GTK_TYPE_ENTRY);
    const int usual = gtk_widget_get_width(GTK_WIDGET(field));
    tl_driver_enter(window, "k", "1.2345678");
    TL_WAIT_UNTIL(gtk_widget_get_width(GTK_WIDGET(field)) > usual);
}
END_TEST

START_TEST(a_file_is_fitted_and_the_fit_undone) {
    TlWindow *window = open_with_counts();
    ck_assert_ptr_nonnull(strstr(tl_session_text(window->session), "data \"a.csv\""));
    ck_assert_double_eq(experiment_of(window)->end, 2);
    gtk_check_button_set_active(tl_driver_slider_part(window, "k", GTK_TYPE_CHECK_BUTTON), TRUE);
    click(window->fit, "fit");
    TL_WAIT_UNTIL(!gtk_widget_get_visible(tl_driver_find(window->fit, GTK_TYPE_SPINNER, NULL)));
    ck_assert_double_eq_tol(tl_driver_setting(window, "k"), 3, 1e-9);
    const char *result = gtk_label_get_text(tl_driver_find(window->fit, GTK_TYPE_LABEL, "result"));
    ck_assert(g_str_has_prefix(result, "k = 3"));
    tl_driver_assert_fits(window);
    click(window->fit, "undo");
    ck_assert_double_eq(tl_driver_setting(window, "k"), 1);

    /* Stopped before any reply has come, it must move nothing afterwards. */
    click(window->fit, "fit");
    click(window->fit, "fit");
    tl_driver_enter(window, "method.h", "0.02");
    tl_driver_settle(window);
    ck_assert_double_eq(tl_driver_setting(window, "k"), 1);
}
END_TEST

/* The slope is Σty/Σt² = 3, and its standard error √(RSS/(n − 1)/Σt²) = √(0.2/5) = 0.2. */
START_TEST(an_estimate_keeps_its_zeros) {
    TlWindow *window = tl_driver_open(tl_driver_write(
        "m.dde", "x' = k; param k = 1 in [0, 5]; history x = 0; time 0 to 2; view free = k\n"
                 "observe x = y\ndata \"\"\"\nt,y\n1,3.4\n2,5.8\n\"\"\"\n"));
    click(window->fit, "fit");
    GtkLabel *result = tl_driver_find(window->fit, GTK_TYPE_LABEL, "result");
    TL_WAIT_UNTIL(*gtk_label_get_text(result));
    ck_assert(g_str_has_prefix(gtk_label_get_text(result), "k = 3.00 ± 0.20\n"));
}
END_TEST

START_TEST(a_changed_file_is_read_again_and_goes_with_the_model) {
    TlWindow *window = open_with_counts();
    tl_driver_write("a.csv", "t;count\n1;3\n2;7\n");
    TL_WAIT_UNTIL(last_measurement(window) == 7);

    ck_assert_int_eq(g_mkdir(tl_driver_path("elsewhere"), 0700), 0);
    ck_assert(tl_document_save(&window->document, tl_driver_path("elsewhere/m.dde"), NULL));
    tl_window_start(window, tl_driver_path("elsewhere/m.dde"));
    tl_driver_settle(window);
    ck_assert_double_eq(last_measurement(window), 7);
}
END_TEST

START_TEST(pasted_cells_can_be_a_history) {
    TlWindow *window = tl_driver_open(tl_driver_write("m.dde", model));
    gdk_clipboard_set_text(gtk_widget_get_clipboard(GTK_WIDGET(window)), "t\tx\n0\t1\n4\t9\n");
    tl_driver_act(window, "paste-data");
    TL_WAIT_UNTIL(tl_driver_dialog(TL_TYPE_DATA_DIALOG));
    gpointer dialog = tl_driver_dialog(TL_TYPE_DATA_DIALOG);
    gtk_drop_down_set_selected(tl_driver_find(dialog, GTK_TYPE_DROP_DOWN, NULL), 4);
    click(dialog, "add");
    tl_driver_settle(window);
    ck_assert(!tl_session_has_error(window->session));
    ck_assert_ptr_nonnull(
        strstr(tl_session_text(window->session), "history x = data_x; time 4 to 5"));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_checked_fixture(cases, tl_driver_set_up, tl_driver_tear_down);
    tcase_add_test(cases, a_file_is_fitted_and_the_fit_undone);
    tcase_add_test(cases, the_fit_button_stays_in_sight);
    tcase_add_test(cases, the_fit_button_keeps_its_place_and_the_measurements_come_into_view);
    tcase_add_test(cases, an_estimate_keeps_its_zeros);
    tcase_add_test(cases, a_long_value_widens_its_field);
    tcase_add_test(cases, a_changed_file_is_read_again_and_goes_with_the_model);
    tcase_add_test(cases, pasted_cells_can_be_a_history);
}
