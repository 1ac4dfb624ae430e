#include "app/driver.h"

#include "app/export/export-dialog.h"
#include "app/plots/plot-view-private.h"
#include "app/sidebar/slider.h"
#include "document/open.h"
#include "model/diagnostic.h"

static const TlPicture *picture_of(TlWindow *window, size_t slot) {
    return tl_plot_view_picture(tl_driver_plot(window, slot));
}

static char *checksum_pixels(const TlPicture *picture) {
    const size_t stride = (size_t)4 * gdk_texture_get_width(picture->texture);
    const size_t size = stride * gdk_texture_get_height(picture->texture);
    g_autofree guchar *pixels = g_malloc(size);
    gdk_texture_download(picture->texture, pixels, stride);
    return g_compute_checksum_for_data(G_CHECKSUM_MD5, pixels, size);
}

/* Real pointer events, through the X server. With no window manager the window is at the origin. */
G_GNUC_PRINTF(1, 2) static void xdotool(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *words = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *command = g_strconcat("xdotool ", words, NULL);
    int status = 1;
    ck_assert(g_spawn_command_line_sync(command, NULL, NULL, &status, NULL) && status == 0);
}

static void point_at(gpointer widget, double across, double down) {
    GtkNative *native = gtk_widget_get_native(widget);
    double x, y, left, top;
    gtk_widget_translate_coordinates(widget, GTK_WIDGET(native),
                                     across * gtk_widget_get_width(widget),
                                     down * gtk_widget_get_height(widget), &x, &y);
    gtk_native_get_surface_transform(native, &left, &top);
    xdotool("mousemove %d %d", (int)(x + left), (int)(y + top));
}

static bool has_focus_in(TlWindow *window, GtkWidget *part) {
    GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(window));
    return focus && gtk_widget_is_ancestor(focus, part);
}

START_TEST(f6_works_without_a_focus_and_from_an_open_list) {
    TlWindow *window = tl_driver_open("logistic");
    GtkWidget *list = tl_driver_find(window->controls, GTK_TYPE_DROP_DOWN, NULL);
    GtkWidget *popover = tl_driver_find(list, GTK_TYPE_POPOVER, NULL);
    point_at(list, 0.5, 0.5);
    gtk_window_set_focus(GTK_WINDOW(window), NULL);
    xdotool("key F6");
    TL_WAIT_UNTIL(has_focus_in(window, gtk_paned_get_end_child(window->paned)));
    xdotool("click 1");
    TL_WAIT_UNTIL(has_focus_in(window, popover));
    xdotool("key F6");
    TL_WAIT_UNTIL(has_focus_in(window, GTK_WIDGET(window->sliders)));
    ck_assert(!gtk_widget_get_visible(popover));
    xdotool("key F6");
    TL_WAIT_UNTIL(has_focus_in(window, gtk_paned_get_end_child(window->paned)));
}
END_TEST

START_TEST(a_dragged_slider_gives_a_new_picture_that_exports) {
    TlWindow *window = tl_driver_open(NULL);
    g_autofree char *before = checksum_pixels(picture_of(window, 1));
    GtkWidget *scale = tl_driver_slider_part(window, "method.theta", GTK_TYPE_SCALE);
    point_at(scale, 0.5, 0.1);
    xdotool("mousedown 1");
    TL_WAIT_UNTIL(gtk_widget_has_css_class(scale, "dragging"));
    point_at(scale, 1.05, 0.1);
    TL_WAIT_UNTIL(tl_driver_setting(window, "method.theta") == 1);
    xdotool("mouseup 1");
    tl_driver_settle(window);
    tl_driver_assert_current(window);
    g_autofree char *after = checksum_pixels(picture_of(window, 1));
    ck_assert_str_ne(before, after);

    const char *const names[] = {"figure.png", "figure.svg"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        const char *path = tl_driver_path(names[i]);
        tl_driver_act(window, "export::");
        tl_export_dialog_write(tl_driver_dialog(TL_TYPE_EXPORT_DIALOG), path);
        tl_driver_settle(window);
        g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
        g_autoptr(TlExperiment) carried = tl_open_experiment(path, diagnostics, NULL);
        ck_assert_double_eq(carried->method.theta, 1);
    }
    /* The journal page preset: 175 mm at 300 dpi. */
    g_autoptr(GdkTexture) png = gdk_texture_new_from_filename(tl_driver_path("figure.png"), NULL);
    ck_assert_int_eq(gdk_texture_get_width(png), 2067);
}
END_TEST

static void note_press(bool *is_pressed) {
    *is_pressed = true;
}

START_TEST(the_closed_editor_takes_no_click_and_no_key) {
    TlWindow *window = tl_driver_open(NULL);
    GtkWidget *editor = GTK_WIDGET(window->editor), *paned = gtk_widget_get_parent(editor);
    GtkWidget *sliders = gtk_paned_get_end_child(GTK_PANED(paned));
    tl_driver_act(window, "edit");
    TL_WAIT_UNTIL(gtk_widget_get_height(editor) > 0);
    const double divider = gtk_paned_get_position(GTK_PANED(paned)) + 1;
    tl_driver_act(window, "edit");
    TL_WAIT_UNTIL(gtk_widget_get_height(sliders) == gtk_widget_get_height(paned));
    ck_assert(!GTK_IS_TEXT(gtk_window_get_focus(GTK_WINDOW(window))));

    static bool is_pressed;
    GtkEventController *click = GTK_EVENT_CONTROLLER(gtk_gesture_click_new());
    gtk_event_controller_set_propagation_phase(click, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(click, "pressed", G_CALLBACK(note_press), &is_pressed);
    gtk_widget_add_controller(sliders, click);
    point_at(paned, 0.5, divider / gtk_widget_get_height(paned));
    xdotool("click 1");
    TL_WAIT_UNTIL(is_pressed);
}
END_TEST

START_TEST(the_wheel_zooms_and_a_double_click_resets) {
    TlWindow *window = tl_driver_open("logistic");
    const TlRange whole = picture_of(window, 0)->frame.bounds.x;
    point_at(tl_driver_plot(window, 0), 0.5, 0.5);
    xdotool("click 4");
    TL_WAIT_UNTIL(picture_of(window, 0)->frame.bounds.x.high < whole.high);
    ck_assert_double_gt(picture_of(window, 0)->frame.bounds.x.low, whole.low);
    ck_assert_ptr_nonnull(strstr(tl_session_text(window->session), "zoom.waveform"));
    xdotool("click --repeat 2 --delay 20 1");
    TL_WAIT_UNTIL(picture_of(window, 0)->frame.bounds.x.high == whole.high);
    ck_assert_ptr_null(strstr(tl_session_text(window->session), "zoom.waveform"));
}
END_TEST

START_TEST(control_z_takes_back_a_whole_drag) {
    TlWindow *window = tl_driver_open("logistic");
    tl_driver_enter(window, "method.theta", "0.5");
    GtkWidget *scale = tl_driver_slider_part(window, "method.theta", GTK_TYPE_SCALE);
    point_at(scale, 0.5, 0.1);
    xdotool("mousedown 1");
    TL_WAIT_UNTIL(gtk_widget_has_css_class(scale, "dragging"));
    point_at(scale, 0.3, 0.1);
    TL_WAIT_UNTIL(tl_driver_setting(window, "method.theta") < 0.4);
    point_at(scale, -0.02, 0.1);
    TL_WAIT_UNTIL(tl_driver_setting(window, "method.theta") == 0);
    xdotool("mouseup 1 key ctrl+z");
    TL_WAIT_UNTIL(tl_driver_setting(window, "method.theta") > 0);
    ck_assert_double_eq(tl_driver_setting(window, "method.theta"), 0.5);
    tl_driver_act(window, "undo");
    ck_assert_double_eq(tl_driver_setting(window, "method.theta"), 1);
    tl_driver_act(window, "redo");
    ck_assert_double_eq(tl_driver_setting(window, "method.theta"), 0.5);
}
END_TEST

START_TEST(constants_and_start_values_have_sliders) {
    TlWindow *window = tl_driver_open(
        tl_driver_write("own.dde", _i ? "x' = -k*x + a\nk = 2\nparam a = 0\ninitial x = 1\n"
                                      : "x' = -k*x\nk = 2\ninitial x = 1\n"));
    ck_assert_int_eq(tl_driver_find(window, TL_TYPE_SLIDER, "k") == NULL, _i);
    g_autoptr(GPtrArray) folds = tl_driver_find_all(window->sliders, GTK_TYPE_EXPANDER);
    for (guint i = 0; i < folds->len; i++)
        gtk_expander_set_expanded(folds->pdata[i], TRUE);
    tl_driver_enter(window, "k", "3");
    tl_driver_enter(window, "start.x", "4");
    ck_assert_ptr_nonnull(strstr(tl_session_text(window->session), "k = 3"));
    ck_assert_ptr_nonnull(strstr(tl_session_text(window->session), "initial x = 4"));
}
END_TEST

START_TEST(the_pointer_hides_curves_starts_orbits_and_turns_the_portrait) {
    TlWindow *window = tl_driver_open("van-der-pol");
    const TlPicture *wave = picture_of(window, 0), *phase = picture_of(window, 1);
    const TlBox entry = wave->targets.boxes[0];
    point_at(tl_driver_plot(window, 0), (entry.left + 8) / wave->width,
             (entry.top + 8) / wave->height);
    xdotool("click 1");
    TL_WAIT_UNTIL(g_str_equal(wave->plot->y.label, "v"));
    point_at(tl_driver_plot(window, 1), 0.4, 0.5);
    xdotool("click 1");
    TL_WAIT_UNTIL(strstr(tl_session_text(window->session), "orbits = \"x = -0."));
    tl_session_set_view(window->session, "depth", "v'");
    tl_driver_settle(window);
    const double turn = phase->plot->camera.turn;
    point_at(tl_driver_plot(window, 1), 0.6, 0.6);
    /* A pixel is no one point in space, so the pointer offers only to turn it. */
    GtkWidget *portrait = GTK_WIDGET(tl_driver_plot(window, 1));
    TL_WAIT_UNTIL(gtk_widget_get_cursor(portrait) &&
                  g_str_equal(gdk_cursor_get_name(gtk_widget_get_cursor(portrait)), "grab"));
    ck_assert_ptr_null(phase->plot->start_x);
    xdotool("mousedown 1");
    point_at(tl_driver_plot(window, 1), 0.8, 0.6);
    TL_WAIT_UNTIL(phase->plot->camera.turn < turn - 20);
    xdotool("mouseup 1");
    ck_assert_ptr_nonnull(strstr(tl_session_text(window->session), "turn = "));
}
END_TEST

START_TEST(a_resting_pointer_leaves_no_mark_on_the_next_picture) {
    TlWindow *window = tl_driver_open("logistic");
    const TlPlotView *waveform = tl_driver_plot(window, 0), *portrait = tl_driver_plot(window, 1);
    point_at(tl_driver_plot(window, 0), 0.5, 0.5);
    TL_WAIT_UNTIL(!isnan(portrait->marked_instant));
    tl_driver_act(window, _i ? "board::step" : "gallery::mackey-glass");
    tl_driver_settle(window);
    ck_assert(!waveform->has_cursor);
    ck_assert_double_nan(portrait->marked_instant);
}
END_TEST

static double end_of_scale(TlWindow *window, const char *setting) {
    gtk_range_set_value(tl_driver_slider_part(window, setting, GTK_TYPE_SCALE), 1);
    return tl_driver_setting(window, setting);
}

START_TEST(a_slider_keeps_its_range_until_its_value_is_typed) {
    TlWindow *window = tl_driver_open(
        tl_driver_write("own.dde", "x' = -k*x\nparam k = 1\ninitial x = 1\ntime 0 to 100\n"));
    const char *const name = _i ? "method.h" : "k";
    const double end = end_of_scale(window, name);
    for (int edit = 0; edit < 2; edit++) {
        tl_driver_edit(window, "x' = ", "x' = 1 + ");
        tl_driver_settle(window);
        ck_assert_double_eq(end_of_scale(window, name), end);
        /* A diagram sweeps this range. */
        ck_assert_double_eq(tl_session_experiment(window->session)->model->parameters[0].high, 2);
    }
    tl_driver_edit(window, _i ? "h = 1" : "k = 2", _i ? "h = 0.1" : "k = 5");
    tl_driver_settle(window);
    ck_assert_double_eq(end_of_scale(window, name), 10);
}
END_TEST

START_TEST(pictures_keep_arriving_while_a_slider_never_rests) {
    TlWindow *window = tl_driver_open(NULL);
    GtkRange *scale = tl_driver_slider_part(window, "c", GTK_TYPE_SCALE);
    int pictures = 0;
    for (int move = 0; pictures < 5; move++) {
        g_autoptr(GdkTexture) before = g_object_ref(picture_of(window, 0)->texture);
        gtk_range_set_value(scale, (move % 100) / 100.0);
        tl_driver_turn();
        pictures += picture_of(window, 0)->texture != before;
    }
    tl_driver_settle(window);
    tl_driver_assert_current(window);
}
END_TEST

START_TEST(fields_take_a_comma_and_refuse_what_cannot_run) {
    TlWindow *window = tl_driver_open(NULL);
    tl_driver_enter(window, "c", "2,3");
    ck_assert_double_eq(tl_driver_setting(window, "c"), 2.3);
    tl_driver_enter(window, "c", "40");
    ck_assert_double_eq(tl_driver_setting(window, "c"), 40);
    const char *const wrong[][2] = {{"method.theta", "2"}, {"method.h", "0"},
                                    {"method.h", "1e-30"}, {"method.terms", "3.5"},
                                    {"time.end", "-1"},    {"a", "<b>"}};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++) {
        const double before = tl_driver_setting(window, wrong[i][0]);
        tl_driver_enter(window, wrong[i][0], wrong[i][1]);
        ck_assert_double_eq(tl_driver_setting(window, wrong[i][0]), before);
        ck_assert(gtk_widget_has_css_class(
            tl_driver_slider_part(window, wrong[i][0], GTK_TYPE_ENTRY), "error"));
    }
    tl_driver_act(window, "restore-defaults");
    ck_assert_double_eq(tl_driver_setting(window, "c"), 7.9);
}
END_TEST

START_TEST(a_blow_up_says_why_and_goes_away) {
    TlWindow *window = tl_driver_open("forced-decay");
    tl_driver_enter(window, "time.end", "5000");
    tl_driver_enter(window, "method.h", "2");
    tl_driver_settle(window);
    ck_assert(gtk_widget_get_visible(window->notice));
    ck_assert_ptr_nonnull(strstr(gtk_label_get_text(window->notice_label), "h = 2 is too large"));
    tl_driver_act(window, "restore-defaults");
    tl_driver_settle(window);
    ck_assert(!gtk_widget_get_visible(window->notice));
}
END_TEST

START_TEST(a_choice_outlives_the_change_that_it_makes_to_the_others) {
    TlWindow *window = tl_driver_open("van-der-pol");
    tl_driver_act(window, "board::map");
    g_autoptr(GPtrArray) before = tl_driver_find_all(window->board_bar, GTK_TYPE_DROP_DOWN);
    GtkDropDown *colour = before->pdata[2];
    gtk_drop_down_set_selected(colour, 2);
    ck_assert(gtk_widget_is_ancestor(GTK_WIDGET(colour), GTK_WIDGET(window)));
    for (int turns = 0; turns < 20; turns++)
        tl_driver_turn();
    /* An exponent is of no one quantity, so that choice has gone. */
    g_autoptr(GPtrArray) after = tl_driver_find_all(window->board_bar, GTK_TYPE_DROP_DOWN);
    ck_assert_uint_eq(after->len, before->len - 1);
}
END_TEST

START_TEST(a_long_run_draws_as_it_goes_and_stops) {
    TlWindow *window = tl_driver_open(NULL);
    tl_driver_enter(window, "method.h", "1e-8");
    TL_WAIT_UNTIL(tl_solving_status(window->solving).is_current &&
                  tl_solving_status(window->solving).fraction > 0);
    ck_assert(!tl_solving_scene(window->solving)->is_complete);
    tl_driver_act(window, "stop");
    ck_assert_int_eq(tl_solving_status(window->solving).state, TL_SOLVING_STOPPED);
    tl_driver_enter(window, "method.h", "0.02");
    tl_driver_settle(window);
    tl_driver_assert_current(window);
}
END_TEST

START_TEST(the_data_export_has_a_row_for_each_node) {
    TlWindow *window = tl_driver_open("forced-decay");
    const char *path = tl_driver_path("data.csv");
    tl_exporter_write_data(window->exporter, tl_board_view_scene(window->board),
                           tl_board_view_slots(window->board), path);
    tl_driver_settle(window);
    g_autofree char *csv = tl_driver_read(path);
    g_auto(GStrv) lines = g_strsplit(g_strchomp(csv), "\n", 0);
    ck_assert_uint_eq(g_strv_length(lines), 1 + 1001);
    ck_assert(g_str_has_prefix(lines[2], "0.01,0.99058426349630"));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_checked_fixture(cases, tl_driver_set_up, tl_driver_tear_down);
    tcase_add_test(cases, f6_works_without_a_focus_and_from_an_open_list);
    tcase_add_test(cases, a_dragged_slider_gives_a_new_picture_that_exports);
    tcase_add_test(cases, the_wheel_zooms_and_a_double_click_resets);
    tcase_add_test(cases, the_closed_editor_takes_no_click_and_no_key);
    tcase_add_test(cases, control_z_takes_back_a_whole_drag);
    tcase_add_loop_test(cases, constants_and_start_values_have_sliders, 0, 2);
    tcase_add_test(cases, the_pointer_hides_curves_starts_orbits_and_turns_the_portrait);
    tcase_add_loop_test(cases, a_resting_pointer_leaves_no_mark_on_the_next_picture, 0, 2);
    tcase_add_loop_test(cases, a_slider_keeps_its_range_until_its_value_is_typed, 0, 2);
    tcase_add_test(cases, pictures_keep_arriving_while_a_slider_never_rests);
    tcase_add_test(cases, fields_take_a_comma_and_refuse_what_cannot_run);
    tcase_add_test(cases, a_blow_up_says_why_and_goes_away);
    tcase_add_test(cases, a_choice_outlives_the_change_that_it_makes_to_the_others);
    tcase_add_test(cases, a_long_run_draws_as_it_goes_and_stops);
    tcase_add_test(cases, the_data_export_has_a_row_for_each_node);
}
