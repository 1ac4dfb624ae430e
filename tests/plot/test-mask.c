#include "plot/drawing/mask.h"
#include "plot/samples.h"
#include "support/support.h"

enum {
    SIDE = 300,
};

/* A spiral has every direction and many curvatures; it also leaves the mask on all sides. Its
 * turns do not touch, since there the two are meant to differ. */
START_TEST(a_stroke_looks_like_cairos) {
    const double width = (double[]){1, 1.4, 2.8, 7}[_i];
    g_auto(TlPath) path = {0};
    for (int i = 50; i < 900; i++)
        tl_path_add(&path, (TlPoint){150 + 0.2 * i * cos(0.08 * i), 150 + 0.2 * i * sin(0.08 * i)});
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, SIDE, SIDE);
    cairo_t *cr = cairo_create(image);
    tl_path_trace(&path, cr);
    cairo_set_line_width(cr, width);
    cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    cairo_stroke(cr);

    const TlCanvas canvas = tl_canvas_new(cr, &tl_sample_style, SIDE, SIDE);
    g_auto(TlMask) mask = tl_mask_new(&canvas, (TlBox){0, 0, SIDE, SIDE});
    tl_mask_stroke(&mask, &path, width);
    double our_ink = 0, cairos_ink = 0, worst = 0;
    for (int row = 0; row < SIDE; row++) {
        for (int column = 0; column < SIDE; column++) {
            const double ours = tl_mask_row(&mask, row)[column] / 255.0;
            const double cairos = (tl_image_pixel(image, column, row) >> 24) / 255.0;
            our_ink += ours;
            cairos_ink += cairos;
            worst = fmax(worst, fabs(ours - cairos));
        }
    }
    ck_assert_double_eq_tol(our_ink / cairos_ink, 1, 0.02);
    /* A ramp differs from the true area by up to 0.09 where two diagonal edges cross one pixel, and
     * Cairo samples 15 rows of each. */
    ck_assert_double_lt(worst, 0.09 + 1.0 / 15);
    cairo_destroy(cr);
    cairo_surface_destroy(image);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_stroke_looks_like_cairos, 0, 4);
}
