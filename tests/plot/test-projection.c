#include "plot/data/projection.h"
#include "plot/drawing/draw.h"
#include "support/support.h"

#include <cairo-svg.h>

/* A helix about the third axis, which fills the cube [−1, 1]³. */
static TlPlot *helix(size_t turns) {
    const size_t points_per_turn = 64, count = turns * points_per_turn;
    TlPlot *plot = tl_plot_new("helix");
    plot->x.label = g_strdup("x");
    plot->y.label = g_strdup("y");
    plot->z.label = g_strdup("z");
    TlLayer *layer = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_FIRST, NULL);
    layer->z = g_array_new(FALSE, FALSE, sizeof(double));
    for (size_t i = 0; i <= count; i++) {
        const double angle = 2 * G_PI * (double)i / (double)points_per_turn;
        const double depth = 2 * (double)i / (double)count - 1;
        tl_layer_add_point(layer, cos(angle), sin(angle));
        g_array_append_val(layer->z, depth);
    }
    return plot;
}

/* The first point is (1, 0, −1). */
START_TEST(the_camera_goes_round_and_over_the_cube) {
    static const struct {
        TlCamera camera;
        double right, up, near;
    } cases[] = {{{0, 0}, 1, 0, -1}, {{90, 0}, 1, 0, 1}, {{180, 0}, -1, 0, 1}, {{0, 90}, 1, 1, 0}};
    g_autoptr(TlPlot) spatial = helix(1);
    g_autoptr(TlPlot) plot = tl_plot_project(spatial, cases[_i].camera);
    const TlLayer *layer = plot->layers->pdata[0];
    ck_assert_double_eq_tol(g_array_index(layer->x, double, 0), cases[_i].right, 1e-14);
    ck_assert_double_eq_tol(g_array_index(layer->y, double, 0), cases[_i].up, 1e-14);
    ck_assert_double_eq_tol(g_array_index(layer->z, double, 0), cases[_i].near, 1e-14);
    g_autofree char *csv = tl_plot_to_csv(plot);
    ck_assert(g_str_has_prefix(csv, "series,x,y,z\ny,1,0,-1\n"));
}
END_TEST

static cairo_status_t append_bytes(void *text, const unsigned char *bytes, unsigned length) {
    g_string_append_len(text, (const char *)bytes, length);
    return CAIRO_STATUS_SUCCESS;
}

START_TEST(a_long_curve_in_space_stays_vectors) {
    g_autoptr(TlPlot) spatial = helix(600);
    g_autoptr(TlPlot) plot = tl_plot_project(spatial, (TlCamera){30, 20});
    g_autoptr(GString) svg = g_string_new(NULL);
    cairo_surface_t *surface = cairo_svg_surface_create_for_stream(append_bytes, svg, 400, 300);
    cairo_t *cr = cairo_create(surface);
    tl_plot_draw(plot, NULL, &(TlStyle){.font_size = 9, .line_width = 1}, cr, 400, 300, NULL);
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
    ck_assert_ptr_null(strstr(svg->str, "<image"));
    ck_assert_uint_gt(svg->len, 200000);
}
END_TEST

/* The ink in a column of pixels, by how much red it takes from white. */
static int ink_in_column(cairo_surface_t *image, const TlFrame *frame, double x) {
    double column, row;
    tl_frame_to_pixel(frame, x, 0.3, &column, &row);
    const uint32_t *pixels = (const uint32_t *)cairo_image_surface_get_data(image);
    int ink = 0;
    for (int y = (int)row - 3; y <= (int)row + 3; y++)
        ink +=
            255 - (int)(pixels[y * cairo_image_surface_get_width(image) + (int)column] >> 16 & 255);
    return ink;
}

START_TEST(what_is_far_is_paler) {
    g_autoptr(TlPlot) spatial = helix(1);
    const TlLayer *line = spatial->layers->pdata[0];
    spatial->y = (TlAxis){.label = spatial->y.label, .is_fixed = true, .range = {-1, 1}};
    for (guint i = 0; i < line->z->len; i++) {
        g_array_index(line->x, double, i) = g_array_index(line->z, double, i);
        g_array_index(line->y, double, i) = 0.35;
    }
    g_autoptr(TlPlot) plot = tl_plot_project(spatial, (TlCamera){0, 0});
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 400, 300);
    cairo_t *cr = cairo_create(image);
    const TlFrame frame =
        tl_plot_draw(plot, NULL, &(TlStyle){.font_size = 12, .line_width = 2}, cr, 400, 300, NULL);
    cairo_destroy(cr);
    ck_assert_int_gt(ink_in_column(image, &frame, -0.9), 50);
    ck_assert_int_gt(ink_in_column(image, &frame, 0.9), 3L * ink_in_column(image, &frame, -0.9));
    cairo_surface_destroy(image);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, the_camera_goes_round_and_over_the_cube, 0, 4);
    tcase_add_test(cases, a_long_curve_in_space_stays_vectors);
    tcase_add_test(cases, what_is_far_is_paler);
}
