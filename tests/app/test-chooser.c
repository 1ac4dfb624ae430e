/* What opens GTK's file chooser. */
#include "app/driver.h"

#include "app/export/export-dialog.h"

START_TEST(enter_asks_where_to_export) {
    tl_driver_act(tl_driver_open("logistic"), "export::");
    GtkWindow *window = tl_driver_dialog(TL_TYPE_EXPORT_DIALOG);
    if (_i == 1)
        gtk_widget_grab_focus(tl_driver_find(window, GTK_TYPE_ENTRY, "width"));
    if (_i == 2)
        gtk_widget_grab_focus(tl_driver_find(window, GTK_TYPE_CHECK_BUTTON, "phase"));
    TL_WAIT_UNTIL(gtk_picture_get_paintable(tl_driver_find(window, GTK_TYPE_PICTURE, NULL)));
    /* Without a window manager the keys go to the window under the pointer. */
    ck_assert(
        g_spawn_command_line_sync("xdotool mousemove 200 200 key Return", NULL, NULL, NULL, NULL));
    TL_WAIT_UNTIL(tl_driver_dialog(TL_TYPE_EXPORT_DIALOG) != (gpointer)window ||
                  g_object_get_data(G_OBJECT(window), "file-chooser"));
    ck_assert_ptr_eq(tl_driver_dialog(TL_TYPE_EXPORT_DIALOG), window);
    gtk_native_dialog_destroy(g_object_get_data(G_OBJECT(window), "file-chooser"));
    gtk_window_close(window);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_checked_fixture(cases, tl_driver_set_up, tl_driver_tear_down);
    tcase_add_loop_test(cases, enter_asks_where_to_export, 0, 3);
}
