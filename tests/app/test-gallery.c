#include "app/driver.h"

#include "app/files/gallery-view.h"
#include "model/gallery.h"

static GtkWidget *open_gallery(TlWindow *window) {
    tl_driver_act(window, "pick");
    GtkWidget *gallery = tl_driver_find(window->picker, TL_TYPE_GALLERY_VIEW, NULL);
    TL_WAIT_UNTIL(gtk_widget_get_mapped(gallery));
    return gallery;
}

/* The headings and names on show, joined by spaces. */
static char *list_shown(GtkWidget *gallery, const char *query) {
    gtk_editable_set_text(tl_driver_find(gallery, GTK_TYPE_SEARCH_ENTRY, NULL), query);
    g_autoptr(GPtrArray) rows = tl_driver_find_all(gallery, GTK_TYPE_LIST_BOX_ROW);
    GString *shown = g_string_new(NULL);
    for (guint i = 0; i < rows->len; i++) {
        if (!gtk_widget_get_child_visible(rows->pdata[i]))
            continue;
        GtkWidget *header = gtk_list_box_row_get_header(rows->pdata[i]);
        if (header)
            g_string_append_printf(shown, "%s: ", gtk_label_get_text(GTK_LABEL(header)));
        g_string_append_printf(shown, "%s ", gtk_widget_get_name(rows->pdata[i]));
    }
    return g_string_free(shown, FALSE);
}

START_TEST(the_search_narrows_the_groups_and_enter_opens) {
    TlWindow *window = tl_driver_open("logistic");
    GtkWidget *gallery = open_gallery(window);
    g_autofree char *all = list_shown(gallery, ""), *none = list_shown(gallery, "qqq");
    ck_assert(g_str_has_prefix(all, "From the Paper: rossler logistic forced-decay Ecology"));
    ck_assert_str_eq(none, "");
    g_autofree char *one = list_shown(gallery, "NINO clim");
    ck_assert_str_eq(one, "Physics and Climate: el-nino ");
    g_signal_emit_by_name(tl_driver_find(gallery, GTK_TYPE_SEARCH_ENTRY, NULL), "activate");
    ck_assert_str_eq(window->document.name, "el-nino");
}
END_TEST

START_TEST(every_model_gets_a_thumbnail_that_shows_something) {
    g_autoptr(GPtrArray) pictures =
        tl_driver_find_all(open_gallery(tl_driver_open("logistic")), GTK_TYPE_PICTURE);
    ck_assert_uint_eq(pictures->len, g_strv_length((char **)tl_gallery_names()));
    for (guint i = 0; i < pictures->len; i++) {
        TL_WAIT_UNTIL(gtk_picture_get_paintable(pictures->pdata[i]));
        GdkTexture *texture = GDK_TEXTURE(gtk_picture_get_paintable(pictures->pdata[i]));
        const size_t width = gdk_texture_get_width(texture);
        const size_t count = width * gdk_texture_get_height(texture);
        g_autofree uint32_t *pixels = g_new(uint32_t, count);
        gdk_texture_download(texture, (guchar *)pixels, width * sizeof *pixels);
        size_t inked = 0;
        for (size_t j = 0; j < count; j++)
            inked += pixels[j] != 0;
        ck_assert_uint_gt(inked, width / 2);
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_checked_fixture(cases, tl_driver_set_up, tl_driver_tear_down);
    tcase_add_test(cases, the_search_narrows_the_groups_and_enter_opens);
    tcase_add_test(cases, every_model_gets_a_thumbnail_that_shows_something);
}
