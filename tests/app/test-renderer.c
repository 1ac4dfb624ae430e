/* The window under GTK's default renderer. */
#include "app/driver.h"

#include "app/export/export-dialog.h"

static void wait_for_frames(GtkWidget *widget) {
    GdkFrameClock *clock = gtk_widget_get_frame_clock(widget);
    const gint64 last = gdk_frame_clock_get_frame_counter(clock) + 3;
    gdk_frame_clock_begin_updating(clock);
    TL_WAIT_UNTIL(gdk_frame_clock_get_frame_counter(clock) > last);
    gdk_frame_clock_end_updating(clock);
}

/* The pixels of what a widget last handed to the renderer, which may be out of date. */
static GBytes *pixels_of(GtkWidget *widget) {
    g_autoptr(GdkPaintable) paintable = gtk_widget_paintable_new(widget);
    GtkSnapshot *snapshot = gtk_snapshot_new();
    const int width = gtk_widget_get_width(widget), height = gtk_widget_get_height(widget);
    gdk_paintable_snapshot(paintable, snapshot, width, height);
    g_autoptr(GskRenderNode) node = gtk_snapshot_free_to_node(snapshot);
    g_autoptr(GdkTexture) texture =
        gsk_renderer_render_texture(gtk_native_get_renderer(gtk_widget_get_native(widget)), node,
                                    &GRAPHENE_RECT_INIT(0, 0, width, height));
    return gdk_texture_save_to_png_bytes(texture);
}

START_TEST(the_export_preview_is_drawn_with_nothing_over_it) {
    TlWindow *window = tl_driver_open("logistic");
    g_object_set(gtk_settings_get_default(), "gtk-enable-animations", TRUE, NULL);
    const char *renderer = G_OBJECT_TYPE_NAME(gtk_native_get_renderer(GTK_NATIVE(window)));
    ck_assert_msg(!strstr(renderer, "Cairo"), "needs the package libgl1-mesa-dri");
    tl_driver_act(window, "export::");
    GtkWidget *dialog = tl_driver_dialog(TL_TYPE_EXPORT_DIALOG);
    GtkPicture *preview = tl_driver_find(dialog, GTK_TYPE_PICTURE, NULL);
    GtkWidget *spinner = tl_driver_find(dialog, GTK_TYPE_SPINNER, NULL);
    TL_WAIT_UNTIL(gtk_picture_get_paintable(preview));
    wait_for_frames(dialog);
    g_autoptr(GBytes) alone = pixels_of(GTK_WIDGET(preview));
    g_autoptr(GBytes) overlaid = pixels_of(gtk_widget_get_parent(spinner));
    ck_assert(g_bytes_equal(alone, overlaid));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_checked_fixture(cases, tl_driver_set_up, tl_driver_tear_down);
    tcase_add_test(cases, the_export_preview_is_drawn_with_nothing_over_it);
}
