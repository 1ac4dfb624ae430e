/* Sets each of the window's workers going while a slider moves. Its point is the run under
 * ThreadSanitizer. The workers that read the text, solve and paint are busy throughout. */
#include "app/driver.h"

#include "app/export/export-dialog.h"
#include "app/files/gallery-view.h"

static const char model[] = "x' = -k*x(t - 1)*(1 + x); param k = 1.2 in [1, 2]; history x = 0.1\n"
                            "time 0 to 20; method h = 0.1; view free = [k], detail = coarse\n"
                            "observe x = seen; data \"\"\"\nt,seen\n1,-0.05\n2,-0.06\n\"\"\"\n";

static TlWindow *open_model(void) {
    return tl_driver_open(tl_driver_write("m.dde", model));
}

/* θ, so that the branches and a fit's parameter stay as they are. */
static void drag(TlWindow *window) {
    for (int i = 0; i <= 10; i++) {
        gtk_range_set_value(tl_driver_slider_part(window, "method.theta", GTK_TYPE_SCALE),
                            i / 10.0);
        for (int turns = 0; turns < 8; turns++)
            tl_driver_turn();
    }
    tl_driver_settle(window);
    tl_driver_assert_current(window);
}

START_TEST(the_preview_and_the_exporter) {
    static const char *const exports[][2] = {{"export::", "a.png"}, {"export-animation", "a.gif"}};
    TlWindow *window = open_model();
    tl_driver_act(window, exports[_i][0]);
    gpointer dialog = tl_driver_dialog(TL_TYPE_EXPORT_DIALOG);
    GtkEditable *frames = tl_driver_find(dialog, GTK_TYPE_ENTRY, "frames");
    if (frames)
        gtk_editable_set_text(frames, "2");
    drag(window);
    tl_export_dialog_write(dialog, tl_driver_path(exports[_i][1]));
    drag(window);
    ck_assert(g_file_test(tl_driver_path(exports[_i][1]), G_FILE_TEST_EXISTS));
}
END_TEST

START_TEST(the_fit) {
    TlWindow *window = open_model();
    GtkWidget *button = tl_driver_find(window->fit, GTK_TYPE_BUTTON, "fit");
    g_signal_emit_by_name(button, "clicked");
    TL_WAIT_UNTIL(!gtk_widget_get_visible(tl_driver_find(window->fit, GTK_TYPE_SPINNER, NULL)));
    ck_assert_double_ne(tl_driver_setting(window, "k"), 1.2);
    g_signal_emit_by_name(button, "clicked");
    drag(window);
}
END_TEST

START_TEST(continuation_beside_a_sweep) {
    TlWindow *window = open_model();
    tl_session_set_view(window->session, "branches", "yes");
    tl_driver_act(window, _i ? "board::map" : "board::diagram");
    drag(window);
}
END_TEST

START_TEST(the_drafts_and_the_thumbnails) {
    TlWindow *window = open_model();
    tl_driver_edit(window, "0.1", "0.2");
    tl_driver_act(window, "pick");
    drag(window);
    GtkWidget *gallery = tl_driver_find(window->picker, TL_TYPE_GALLERY_VIEW, NULL);
    TL_WAIT_UNTIL(gtk_picture_get_paintable(tl_driver_find(gallery, GTK_TYPE_PICTURE, NULL)));
    const char *draft = tl_driver_path("state/thetalag/draft-0.ini");
    TL_WAIT_UNTIL(g_file_test(draft, G_FILE_TEST_EXISTS));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_checked_fixture(cases, tl_driver_set_up, tl_driver_tear_down);
    tcase_add_loop_test(cases, the_preview_and_the_exporter, 0, 2);
    tcase_add_test(cases, the_fit);
    tcase_add_loop_test(cases, continuation_beside_a_sweep, 0, 2);
    tcase_add_test(cases, the_drafts_and_the_thumbnails);
}
