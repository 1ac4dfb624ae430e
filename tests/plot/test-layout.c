#include "plot/data/monochrome.h"
#include "plot/layout/layout.h"
#include "plot/samples.h"
#include "support/support.h"

static TlPlot *wordy_plot(size_t curve_count) {
    TlPlot *plot = tl_plot_new("Größter Fehler in Abhängigkeit von der Schrittweite <&>");
    plot->subtitle = g_strdup("Die Steigung jeder Geraden ist die gemessene Konvergenzordnung des "
                              "jeweiligen Verfahrens bei den gegenwärtigen Einstellungen.");
    plot->x.label = g_strdup("Funktionsauswertungen der rechten Seite insgesamt");
    plot->y.label = g_strdup("größter Fehler gegenüber der Referenzlösung");
    for (size_t i = 0; i < curve_count; i++)
        tl_sample_add_line(plot, (double[]){0, -1.0000001e-9, 98765, -1.0000002e-9}, 2)->label =
            g_strdup_printf("%zu: klassisches implizites θ-Verfahren", i);
    return plot;
}

static TlBox box_at(TlPoint corner, double width, double height) {
    return (TlBox){corner.x, corner.y, corner.x + width - 0.01, corner.y + height - 0.01};
}

static const struct {
    int width, height;
} sizes[] = {{240, 160}, {360, 270}, {720, 160}, {240, 700}, {720, 270}, {3840, 2160}};

START_TEST(nothing_overlaps_or_leaves_the_page) {
    const int width = sizes[_i / 2].width, height = sizes[_i / 2].height, rim = 20;
    const TlStyle style = {
        .font_size = _i % 2 ? 26 : 13, .line_width = 1.4, .is_transparent = true};
    for (size_t curves = 1; curves <= 36; curves *= 6) {
        g_autoptr(TlPlot) plot = wordy_plot(curves);
        cairo_surface_t *image =
            cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width + 2 * rim, height + 2 * rim);
        cairo_t *cr = cairo_create(image);
        cairo_translate(cr, rim, rim);
        TlCanvas canvas = tl_canvas_new(cr, &style, width, height);
        const TlLayout layout =
            tl_layout_arrange(&canvas, plot, NULL, (TlBox){0, 0, width, height}, NULL);
        const TlHeading *heading = &layout.heading;
        const TlBox boxes[] = {
            box_at(heading->title_corner, heading->title.width, heading->title.height),
            box_at(heading->subtitle_corner, heading->subtitle.width, heading->subtitle.height),
            box_at(heading->legend_corner, heading->legend.width, heading->legend.height),
            tl_box_of_frame(&layout.axes.frame),
        };
        for (size_t i = 0; i < G_N_ELEMENTS(boxes); i++)
            for (size_t j = 0; j < i; j++)
                ck_assert(!tl_box_overlaps(boxes[i], boxes[j]));
        ck_assert_uint_eq(heading->legend.count + heading->legend.left_out, curves);
        ck_assert(layout.axes.frame.width > 0.6 * width &&
                  layout.axes.frame.height > 0.33 * height);

        tl_layout_draw(&canvas, plot, &layout);
        uint32_t ink = 0;
        for (int x = 0; x <= width; x++)
            ink |=
                tl_image_pixel(image, rim + x, rim) | tl_image_pixel(image, rim + x, rim + height);
        for (int y = 0; y <= height; y++)
            ink |=
                tl_image_pixel(image, rim, rim + y) | tl_image_pixel(image, rim + width, rim + y);
        ck_assert_uint_eq(ink, 0);
        cairo_destroy(cr);
        cairo_surface_destroy(image);
    }
}
END_TEST

START_TEST(the_legend_names_each_label_once) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    tl_plot_add(plot, TL_LAYER_LINE, TL_INK_FIRST, "run")->is_faint = true;
    const TlLayer *strong = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_FIRST, "run");
    tl_plot_add(plot, TL_LAYER_LINE, TL_INK_SECOND, NULL);
    tl_plot_add(plot, TL_LAYER_RULE_X, TL_INK_GUIDE, "in place");
    tl_sample_add_grid(plot, TL_LAYER_CLASSES, (double[]){0, INFINITY}, 2, 1)->classes =
        g_strsplit("steady", ",", 0);
    g_auto(TlPicture) picture = tl_picture_draw(plot, NULL, 1);
    cairo_t *cr = cairo_create(picture.image);
    const TlCanvas canvas = tl_canvas_new(cr, &tl_sample_style, 360, 270);
    const TlLegend legend = tl_legend_arrange(&canvas, plot, 360, 100);
    ck_assert_uint_eq(legend.count, 3);
    ck_assert_ptr_eq(legend.entries[0].layer, strong);
    ck_assert_str_eq(legend.entries[1].label, "steady");
    ck_assert_str_eq(legend.entries[2].label, "blows up");
    cairo_destroy(cr);
}
END_TEST

START_TEST(the_frame_keeps_still_as_labels_change) {
    g_autoptr(TlPlot) plot = tl_plot_new("Title");
    g_auto(TlPicture) first = tl_picture_draw(plot, NULL, 1);
    const double reaches[] = {1, 3, 12, 90, 400, 1e24, 1e-9};
    for (size_t i = 0; i < G_N_ELEMENTS(reaches); i++) {
        const TlRange range = {-reaches[i], reaches[i]};
        g_auto(TlPicture) picture = tl_picture_draw(plot, &(TlBounds){range, range}, 1);
        ck_assert(picture.frame.left == first.frame.left &&
                  picture.frame.width == first.frame.width);
        ck_assert(picture.frame.top == first.frame.top &&
                  picture.frame.height == first.frame.height);
    }
}
END_TEST

START_TEST(equal_scales_keep_circles_round) {
    g_autoptr(TlPlot) plot = tl_plot_new("Title");
    plot->has_equal_scales = true;
    tl_sample_add_line(plot, (double[]){0.5, 0, 0, 1, 1, 0.5}, 3);
    if (_i)
        tl_sample_add_grid(plot, TL_LAYER_REGION, (double[]){-1, 1, 1, 1}, 2, 2);
    g_auto(TlPicture) picture = tl_picture_draw(plot, NULL, 1);
    double left, bottom, right, top;
    tl_frame_to_pixel(&picture.frame, 0, 0, &left, &bottom);
    tl_frame_to_pixel(&picture.frame, 1, 1, &right, &top);
    ck_assert_double_eq_tol(right - left, bottom - top, 1.5);
    /* Beyond a region's grid nothing is known, so nothing more is shown. */
    ck_assert(_i ? picture.frame.bounds.x.low == 0 : picture.frame.bounds.x.low < -0.1);
}
END_TEST

/* The first pixel of a row that is inside a map of the first class. */
static int find_map(cairo_surface_t *image, int row) {
    const uint32_t wanted = tl_colour_to_pixel(tl_style_class(&tl_sample_style, 1), 1);
    for (int column = 0; column < cairo_image_surface_get_width(image); column++)
        if (tl_image_pixel(image, column, row) == wanted)
            return column;
    return -1;
}

START_TEST(stacked_panels_line_up_and_fill_the_page) {
    g_auto(TlFigure) figure = {.panel_count = 2};
    for (int i = 0; i < 2; i++) {
        TlPlot *plot = tl_plot_new("Title");
        TlLayer *map = tl_sample_add_grid(plot, TL_LAYER_CLASSES, (double[]){1}, 1, 1);
        map->classes = g_strsplit("a,b", ",", 0);
        map->area.y.low = i ? -40000 : 0;
        figure.panels[i] = (TlPanel){.plot = plot, .cell = {1 + i, 2 * i, 1, 1}};
    }
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 400, 500);
    cairo_t *cr = cairo_create(image);
    tl_figure_draw(&figure, &tl_sample_style, cr, 400, 500);
    ck_assert_int_eq(find_map(image, 125), find_map(image, 375));
    ck_assert(find_map(image, 125) > 0 && find_map(image, 125) < 100);
    cairo_destroy(cr);
    cairo_surface_destroy(image);
}
END_TEST

/* The right plot has the longer heading. The left one is round and may be tall, or wide. */
START_TEST(frames_side_by_side_line_up) {
    g_auto(TlFigure) figure = {
        .panels = {{tl_plot_new(NULL), {0, 0, 1, 1}}, {wordy_plot(3), {1, 0, 1, 1}}},
        .panel_count = 2};
    TlPlot *circles = figure.panels[0].plot;
    circles->has_equal_scales = _i > 0;
    tl_sample_add_grid(circles, TL_LAYER_REGION, (double[]){1, 1, 1, -1}, 2, 2)->area.x.high =
        _i == 2 ? 2 : 0.3;
    cairo_surface_t *surface = cairo_recording_surface_create(CAIRO_CONTENT_COLOR, NULL);
    cairo_t *cr = cairo_create(surface);
    TlBox frames[TL_MAX_PANELS];
    tl_figure_measure(&figure, &tl_sample_style, cr, 800, 500, frames);
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
    ck_assert_double_gt(tl_box_height(frames[0]), 100);
    ck_assert_double_eq_tol(frames[0].top, frames[1].top, 1e-9);
    ck_assert_double_eq_tol(frames[0].bottom, frames[1].bottom, 1e-9);
}
END_TEST

START_TEST(without_colour_each_curve_has_a_dash_of_its_own) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    const TlLayer *pinned = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_THIRD, "pinned");
    const TlLayer *transient = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_FIRST, NULL);
    TlLayer *first = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_FIRST, "S");
    TlLayer *second = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_SECOND, "I");
    first->is_subject = second->is_subject = true;
    tl_plot_vary_without_colour(plot);
    ck_assert(first->dash == TL_DASH_SOLID && transient->dash == TL_DASH_SOLID);
    ck_assert(second->dash != first->dash && pinned->dash != first->dash &&
              pinned->dash != second->dash);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, nothing_overlaps_or_leaves_the_page, 0, 2 * G_N_ELEMENTS(sizes));
    tcase_add_test(cases, the_legend_names_each_label_once);
    tcase_add_test(cases, the_frame_keeps_still_as_labels_change);
    tcase_add_loop_test(cases, equal_scales_keep_circles_round, 0, 2);
    tcase_add_loop_test(cases, frames_side_by_side_line_up, 0, 3);
    tcase_add_test(cases, without_colour_each_curve_has_a_dash_of_its_own);
    tcase_add_test(cases, stacked_panels_line_up_and_fill_the_page);
}
