/* The export dialog, for figures and for animations. */
#include "app/driver.h"

#include "app/export/export-dialog.h"
#include "boards/compare.h"
#include "boards/figure-keys.h"
#include "document/open.h"
#include "model/diagnostic.h"

static gpointer dialog(void) {
    return tl_driver_dialog(TL_TYPE_EXPORT_DIALOG);
}

static GtkEditable *field(const char *name) {
    GtkEditable *entry = tl_driver_find(dialog(), GTK_TYPE_ENTRY, name);
    ck_assert_msg(entry != NULL, "no field %s", name);
    return entry;
}

static GtkCheckButton *check(const char *name) {
    return tl_driver_find(dialog(), GTK_TYPE_CHECK_BUTTON, name);
}

static GtkDropDown *list(const char *name) {
    return tl_driver_find(dialog(), GTK_TYPE_DROP_DOWN, name);
}

static bool can_export(void) {
    return gtk_widget_get_sensitive(gtk_window_get_default_widget(dialog()));
}

START_TEST(options_go_into_the_figure_and_come_back) {
    TlWindow *window = tl_driver_open("logistic");
    tl_driver_act(window, "export::");
    gtk_check_button_set_active(check("letters"), TRUE);
    gtk_check_button_set_active(check("grid"), FALSE);
    gtk_editable_set_text(field("ylabel.phase"), "N & \"n\"");
    gtk_editable_set_text(field("xlim.waveform.high"), "12,5");
    tl_export_dialog_write(dialog(), tl_driver_path("a.svg"));
    tl_driver_settle(window);
    tl_driver_assert_current(window);

    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlExperiment) carried =
        tl_open_experiment(tl_driver_path("a.svg"), diagnostics, NULL);
    const TlView *view = carried->view;
    ck_assert(tl_figure_switch(view, "letters") && !tl_figure_switch(view, "grid"));
    ck_assert(!tl_figure_switch(view, "headings"));
    ck_assert_str_eq(tl_figure_option(view, "ylabel", "phase"), "N & \"n\"");
    ck_assert_double_eq(tl_figure_limits(view, "xlim", "waveform").high, 12.5);

    tl_driver_act(window, "export::");
    ck_assert_str_eq(gtk_editable_get_text(field("xlim.waveform.high")), "12.5");
    ck_assert(gtk_check_button_get_active(check("letters")));
    gtk_window_close(dialog());
}
END_TEST

START_TEST(the_choice_of_plots_comes_back_with_the_figure) {
    TlWindow *window = tl_driver_open("logistic");
    tl_driver_act(window, "export::");
    gtk_check_button_set_active(check("phase"), FALSE);
    tl_export_dialog_write(dialog(), tl_driver_path("a.svg"));
    tl_driver_settle(window);
    for (int is_reopened = 0; is_reopened < 2; is_reopened++) {
        tl_driver_act(window, "export::");
        ck_assert(gtk_check_button_get_active(check("error")) &&
                  !gtk_check_button_get_active(check("phase")));
        gtk_check_button_set_active(check("phase"), TRUE);
        gtk_window_close(dialog());
        ck_assert_ptr_null(tl_view_get(tl_session_experiment(window->session)->view, "figure"));
        tl_window_start(window, tl_driver_path("a.svg"));
        tl_driver_settle(window);
    }
}
END_TEST

START_TEST(a_figure_comes_back_at_its_size) {
    const struct {
        TlPreset preset;
        const char *typed, *width;
    } sizes[] = {{TL_PRESET_COLUMN, NULL, "85"},
                 {TL_PRESET_SLIDE, NULL, "1920"},
                 {TL_PRESET_COLUMN, "88.5", "88.5"},
                 {TL_PRESET_SLIDE, "1000", "1000"}};
    TlWindow *window = tl_driver_open("logistic");
    tl_driver_act(window, "export::");
    gtk_drop_down_set_selected(list("preset"), sizes[_i].preset);
    if (sizes[_i].typed)
        gtk_editable_set_text(field("width"), sizes[_i].typed);
    tl_export_dialog_write(dialog(), tl_driver_path("a.svg"));
    tl_driver_settle(window);
    tl_driver_act(window, "export::");
    gtk_drop_down_set_selected(list("preset"), TL_PRESET_PAGE);
    gtk_window_close(dialog());

    tl_window_start(window, tl_driver_path("a.svg"));
    tl_driver_settle(window);
    tl_driver_act(window, "export::");
    ck_assert_str_eq(gtk_editable_get_text(field("width")), sizes[_i].width);
    ck_assert_uint_eq(gtk_drop_down_get_selected(list("preset")),
                      sizes[_i].typed ? TL_PRESET_CUSTOM : sizes[_i].preset);
    gtk_drop_down_set_selected(list("preset"), TL_PRESET_PAGE);
    gtk_window_close(dialog());
    tl_driver_act(window, "export::");
    ck_assert_str_eq(gtk_editable_get_text(field("width")), "175");
    gtk_window_close(dialog());
}
END_TEST

START_TEST(a_name_of_another_format_writes_nothing) {
    TlWindow *window = tl_driver_open("logistic");
    tl_driver_act(window, "export::");
    tl_export_dialog_write(dialog(), tl_driver_path("a.eps"));
    tl_driver_settle(window);
    ck_assert(!g_file_test(tl_driver_path("a.eps"), G_FILE_TEST_EXISTS));
    ck_assert_ptr_nonnull(tl_driver_dialog(ADW_TYPE_MESSAGE_DIALOG));
    gtk_window_destroy(tl_driver_dialog(ADW_TYPE_MESSAGE_DIALOG));
    gtk_window_close(dialog());
}
END_TEST

START_TEST(presets_set_sizes_and_headings_until_a_size_is_typed) {
    tl_driver_act(tl_driver_open("logistic"), "export::");
    gtk_drop_down_set_selected(list("preset"), TL_PRESET_SLIDE);
    ck_assert(gtk_check_button_get_active(check("headings")));
    ck_assert_str_eq(gtk_editable_get_text(field("width")), "1920");
    gtk_drop_down_set_selected(list("preset"), TL_PRESET_COLUMN);
    gtk_editable_set_text(field("width"), "127");
    ck_assert_uint_eq(gtk_drop_down_get_selected(list("preset")), TL_PRESET_CUSTOM);
    ck_assert(!gtk_check_button_get_active(check("headings")));
    gtk_drop_down_set_selected(list("unit"), TL_UNIT_INCHES);
    ck_assert_str_eq(gtk_editable_get_text(field("width")), "5");

    const char *const wrong[][3] = {{"width", "wide", "5"},
                                    {"line-width", "0", ""},
                                    {"xlim.phase.low", "x", ""},
                                    {"ylim.error.low", "-1", ""}};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++) {
        gtk_editable_set_text(field(wrong[i][0]), wrong[i][1]);
        ck_assert(!can_export());
        gtk_editable_set_text(field(wrong[i][0]), wrong[i][2]);
        ck_assert(can_export());
    }
    gtk_window_close(dialog());
}
END_TEST

START_TEST(a_lone_portrait_in_space_is_offered_a_turn) {
    TlWindow *window = tl_driver_open(tl_driver_write(
        "m.dde",
        "x' = y; y' = -k*x; z' = x; param k = 1; initial x = 1, y = 0, z = 0; view depth = z"));
    tl_board_view_enlarge(window->board, "phase");
    tl_driver_act(window, "export-animation");
    ck_assert_str_eq(gtk_string_object_get_string(gtk_drop_down_get_selected_item(list("motion"))),
                     "Turn of the portrait");
    gtk_window_close(dialog());
}
END_TEST

START_TEST(an_animation_shows_progress_and_can_be_cancelled) {
    TlWindow *window = tl_driver_open("logistic");
    const char *path = tl_driver_path("a.gif");
    tl_driver_act(window, "export-animation");
    gtk_editable_set_text(field("frames"), "2");
    tl_export_dialog_write(dialog(), path);
    tl_driver_settle(window);
    g_autofree char *gif = tl_driver_read(path);
    ck_assert(g_str_has_prefix(gif, "GIF89a"));

    tl_driver_write("a.gif", "old");
    tl_driver_act(window, "export-animation");
    gtk_editable_set_text(field("frames"), "10000");
    tl_export_dialog_write(dialog(), path);
    for (double fraction = 0; fraction == 0; tl_driver_turn()) {
        g_autoptr(GPtrArray) bars = tl_driver_find_all(window, GTK_TYPE_PROGRESS_BAR);
        for (guint i = 0; i < bars->len; i++)
            if (!gtk_widget_is_ancestor(bars->pdata[i], GTK_WIDGET(window->status)))
                fraction += gtk_progress_bar_get_fraction(bars->pdata[i]);
    }
    tl_driver_act(window, "cancel-export");
    tl_driver_settle(window);
    g_autofree char *old = tl_driver_read(path);
    ck_assert_str_eq(old, "old");
}
END_TEST

START_TEST(a_pinned_run_stays_through_a_sweep) {
    TlWindow *window = tl_driver_open("logistic");
    tl_driver_act(window, "pin");
    tl_driver_enter(window, "tau", "2");
    tl_driver_settle(window);
    tl_driver_act(window, "export-animation");
    gtk_editable_set_text(field("frames"), "2");
    tl_export_dialog_write(dialog(), tl_driver_path("a.svg"));
    tl_driver_settle(window);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlExperiment) last = tl_open_experiment(tl_driver_path("a-1.svg"), diagnostics, NULL);
    g_autoptr(GPtrArray) runs = tl_pinned_runs(last, NULL);
    const double rate = tl_session_experiment(window->session)->parameters[0];
    ck_assert_double_ne(last->parameters[0], rate);
    ck_assert_double_eq(((TlExperiment *)runs->pdata[0])->parameters[0], rate);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_checked_fixture(cases, tl_driver_set_up, tl_driver_tear_down);
    tcase_add_test(cases, options_go_into_the_figure_and_come_back);
    tcase_add_test(cases, the_choice_of_plots_comes_back_with_the_figure);
    tcase_add_loop_test(cases, a_figure_comes_back_at_its_size, 0, 4);
    tcase_add_test(cases, a_name_of_another_format_writes_nothing);
    tcase_add_test(cases, presets_set_sizes_and_headings_until_a_size_is_typed);
    tcase_add_test(cases, a_pinned_run_stays_through_a_sweep);
    tcase_add_test(cases, a_lone_portrait_in_space_is_offered_a_turn);
    tcase_add_test(cases, an_animation_shows_progress_and_can_be_cancelled);
}
