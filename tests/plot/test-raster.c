#include "plot/drawing/raster.h"
#include "plot/samples.h"
#include "support/support.h"

static GBytes *take_pixels(cairo_surface_t *image) {
    cairo_surface_flush(image);
    GBytes *pixels = g_bytes_new(cairo_image_surface_get_data(image),
                                 (size_t)cairo_image_surface_get_stride(image) *
                                     (size_t)cairo_image_surface_get_height(image));
    cairo_surface_destroy(image);
    return pixels;
}

/* Each plot comes several times, so that both threads read it at once. */
START_TEST(two_threads_draw_the_pixels_of_one) {
    g_auto(TlFigure) figure = {0};
    tl_sample_chaotic_figure(&figure, 2000);
    TlRaster rasters[12];
    for (size_t i = 0; i < G_N_ELEMENTS(rasters); i++)
        rasters[i] = (TlRaster){.plot = figure.panels[i / 2 % figure.panel_count].plot,
                                .width = 360,
                                .height = 270,
                                .fit = TL_FIT_AFRESH};
    tl_rasterise(rasters, G_N_ELEMENTS(rasters), &tl_sample_style, 1);
    for (size_t i = 0; i < G_N_ELEMENTS(rasters); i++) {
        TlRaster alone = rasters[i];
        tl_rasterise(&alone, 1, &tl_sample_style, 1);
        g_autoptr(GBytes) shared = take_pixels(rasters[i].surface);
        g_autoptr(GBytes) expected = take_pixels(alone.surface);
        ck_assert_msg(g_bytes_equal(shared, expected), "plot %zu differs", i);
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, two_threads_draw_the_pixels_of_one);
}
