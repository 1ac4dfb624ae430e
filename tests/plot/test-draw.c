#include "plot/samples.h"
#include "support/support.h"

#include <float.h>

#define WHITE 0xffffffffU

static const TlBounds unit_square = {{0, 1}, {0, 1}};

static uint32_t opaque(TlColour colour) {
    return tl_colour_to_pixel(colour, 1);
}

static int blueness(uint32_t pixel) {
    return (int)(pixel & 0xff) - (int)(pixel >> 16 & 0xff);
}

START_TEST(a_spike_of_one_point_is_drawn_to_its_tip) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    TlLayer *layer = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_FIRST, NULL);
    for (int i = 0; i < 100000; i++)
        tl_layer_add_point(layer, i * 1e-5, i == 31337 ? 0.9 : 0.1 + 0.05 * sin(i));
    g_auto(TlPicture) picture = tl_picture_draw(plot, &unit_square, _i);
    ck_assert_int_gt(blueness(tl_picture_at(&picture, 0.31337, 0.898)), 80);
    ck_assert_uint_eq(tl_picture_at(&picture, 0.31337, 0.92), WHITE);
}
END_TEST

START_TEST(a_run_that_blew_up_leaves_straight_upwards) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    tl_sample_add_line(plot, (double[]){0.1, 0.1, 0.3, 0.1, 0.5, 1e300, 0.7, INFINITY, 0.9, NAN},
                       5);
    g_auto(TlPicture) picture = tl_picture_draw(plot, &unit_square, 2);
    ck_assert_int_gt(blueness(tl_picture_at(&picture, 0.3, 0.93)), 150);
    for (int i = 33; i < 99; i++)
        ck_assert_int_lt(blueness(tl_picture_at(&picture, i / 100.0, 0.93)), 10);
}
END_TEST

START_TEST(zero_on_a_log_axis_drops_out_of_the_bottom) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    plot->y.is_log = true;
    tl_sample_add_line(plot, (double[]){0.1, 1e-3, 0.3, 1e-3, 0.5, 0}, 3);
    g_auto(TlPicture) picture = tl_picture_draw(plot, &(TlBounds){{0, 1}, {1e-9, 1}}, 2);
    ck_assert_int_gt(blueness(tl_picture_at(&picture, 0.3, 2e-9)), 150);
}
END_TEST

START_TEST(the_frame_is_sharp) {
    g_autoptr(TlPlot) plot = tl_plot_new("Title");
    g_auto(TlPicture) picture = tl_picture_draw(plot, &unit_square, _i);
    const int left = (int)(picture.frame.left * _i);
    const int row = (int)((picture.frame.top + 0.55 * picture.frame.height) * _i);
    for (int column = left - _i - 1; column <= left + _i; column++) {
        const uint32_t pixel = tl_image_pixel(picture.image, column, row);
        const bool is_frame = column >= left - _i && column < left;
        const double blue = is_frame ? tl_style_grey(&tl_sample_style, 0.45).blue : 1;
        ck_assert_double_eq_tol(pixel & 0xff, 255 * blue, 1);
    }
}
END_TEST

START_TEST(cells_run_from_the_bottom_left) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    TlLayer *layer = tl_sample_add_grid(plot, _i ? TL_LAYER_HEAT : TL_LAYER_CLASSES,
                                        (double[]){0, 1, NAN, INFINITY}, 2, 2);
    layer->classes = g_strsplit("a,b", ",", 0);
    g_auto(TlPicture) picture = tl_picture_draw(plot, NULL, 1);
    const TlStyle *style = &tl_sample_style;
    for (int i = 0; i < 2; i++)
        ck_assert_uint_eq(tl_picture_at(&picture, 0.49 + 0.02 * i, 0.49),
                          opaque(_i ? tl_style_heat(style, i) : tl_style_class(style, i)));
    ck_assert_uint_eq(tl_picture_at(&picture, 0.27, 0.73), WHITE);
    ck_assert_uint_eq(tl_picture_at(&picture, 0.51, 0.51), opaque(tl_style_blow_up(style)));
}
END_TEST

START_TEST(specks_darken_with_their_density) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    TlLayer *layer = tl_plot_add(plot, TL_LAYER_POINTS, TL_INK_FIRST, NULL);
    layer->marker = TL_MARKER_SPECK;
    for (int i = 0; i < 400; i++)
        for (int j = 0; j < 1000; j++)
            tl_layer_add_point(layer, 0.2 + i * 5e-4,
                               j < 800 ? 0.2 + j / 4000.0 : 0.4 + (j - 800) / 1000.0);
    tl_layer_add_point(layer, 0.9, 0.9);
    g_auto(TlPicture) picture = tl_picture_draw(plot, &unit_square, 2);
    const int dense = blueness(tl_picture_at(&picture, 0.3, 0.3));
    const int thin = blueness(tl_picture_at(&picture, 0.3, 0.5));
    const int lone = blueness(tl_picture_at(&picture, 0.9, 0.9));
    ck_assert(dense > 160 && thin < 0.6 * dense && thin >= lone && lone > 30);
}
END_TEST

static double luminance(TlColour colour) {
    const double channels[] = {colour.red, colour.green, colour.blue},
                 weights[] = {0.2126, 0.7152, 0.0722};
    double sum = 0;
    for (int i = 0; i < 3; i++)
        sum += weights[i] * (channels[i] < 0.04045 ? channels[i] / 12.92
                                                   : pow((channels[i] + 0.055) / 1.055, 2.4));
    return sum;
}

/* The contrast ratios of the Web Content Accessibility Guidelines. */
START_TEST(inks_stand_out_from_the_background) {
    const TlStyle style = {.is_dark = _i % 2, .is_high_contrast = _i / 2};
    const double background = luminance(tl_style_background(&style)) + 0.05;
    for (TlInk ink = TL_INK_FIRST; ink <= TL_INK_ALERT; ink++) {
        const double ratio = (luminance(tl_style_ink(&style, ink)) + 0.05) / background;
        ck_assert_double_ge(fmax(ratio, 1 / ratio), style.is_high_contrast ? 4.5 : 3);
    }
    const double ratio = (luminance(tl_style_dim(&style)) + 0.05) / background;
    ck_assert_double_ge(fmax(ratio, 1 / ratio), 4.5);
}
END_TEST

static gpointer checksum_of_drawing(gpointer plot) {
    g_auto(TlPicture) picture = tl_picture_draw(plot, NULL, 1);
    const size_t size = (size_t)cairo_image_surface_get_stride(picture.image) *
                        cairo_image_surface_get_height(picture.image);
    return g_compute_checksum_for_data(G_CHECKSUM_MD5, cairo_image_surface_get_data(picture.image),
                                       size);
}

START_TEST(threads_draw_the_same_picture) {
    g_auto(TlFigure) figure = {0};
    tl_sample_chaotic_figure(&figure, 20000);
    g_autofree char *expected = checksum_of_drawing(figure.panels[0].plot);
    GThread *threads[3];
    for (size_t i = 0; i < G_N_ELEMENTS(threads); i++)
        threads[i] = g_thread_new("draw", checksum_of_drawing, figure.panels[0].plot);
    for (size_t i = 0; i < G_N_ELEMENTS(threads); i++) {
        g_autofree char *found = g_thread_join(threads[i]);
        ck_assert_str_eq(found, expected);
    }
}
END_TEST

static double awkward_number(GRand *random) {
    const double awkward[] = {0,       1,        NAN,   INFINITY,     -INFINITY,
                              DBL_MAX, -DBL_MAX, 1e300, DBL_TRUE_MIN, 1 + 1e-15};
    const int choice = g_rand_int_range(random, 0, 2 * G_N_ELEMENTS(awkward));
    return choice < (int)G_N_ELEMENTS(awkward) ? awkward[choice]
                                               : g_rand_double_range(random, -2, 2);
}

static TlBounds awkward_bounds(GRand *random) {
    double ends[4];
    for (int i = 0; i < 4; i++)
        ends[i] = awkward_number(random);
    return (TlBounds){{ends[0], ends[1]}, {ends[2], ends[3]}};
}

static TlPlot *awkward_plot(GRand *random) {
    TlPlot *plot = tl_plot_new("<b>\xff\x01\n&");
    plot->x =
        (TlAxis){.label = g_strdup("x<\xc3"), .is_symbol = true, .is_log = g_rand_boolean(random)};
    plot->y.is_log = g_rand_boolean(random);
    plot->has_equal_scales = g_rand_boolean(random);
    for (int i = 0; i < 3; i++) {
        const TlLayerKind kind = g_rand_int_range(random, 0, TL_LAYER_HEAT + 1);
        double values[200];
        for (size_t j = 0; j < G_N_ELEMENTS(values); j++)
            values[j] = awkward_number(random);
        TlLayer *layer =
            kind >= TL_LAYER_REGION
                ? tl_sample_add_grid(plot, kind, values, g_rand_int_range(random, 0, 6), 4)
                : tl_sample_add_line(
                      plot, values, kind <= TL_LAYER_POINTS ? g_rand_int_range(random, 0, 100) : 0);
        layer->kind = kind;
        layer->label = g_strdup("</span>");
        layer->area = awkward_bounds(random);
        layer->dash = g_rand_int_range(random, 0, TL_DASH_DASH_DOT + 1);
        layer->marker = g_rand_int_range(random, 0, TL_MARKER_CROSS + 1);
    }
    return plot;
}

START_TEST(any_numbers_at_any_size_give_a_usable_frame) {
    g_autoptr(GRand) random = g_rand_new_with_seed(11);
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 300, 300);
    cairo_t *cr = cairo_create(image);
    for (int trial = 0; trial < 600; trial++) {
        g_autoptr(TlPlot) plot = awkward_plot(random);
        const TlBounds bounds = awkward_bounds(random);
        const double width = trial % 5 ? 300 : 1 + trial % 40,
                     height = trial % 7 ? 200 : 1 + trial % 30;
        const TlFrame frame = tl_plot_draw(plot, trial % 2 ? &bounds : NULL, &tl_sample_style, cr,
                                           width, height, NULL);
        ck_assert_int_eq(cairo_status(cr), CAIRO_STATUS_SUCCESS);
        double x, y;
        tl_frame_to_pixel(&frame, frame.bounds.x.high, frame.bounds.y.high, &x, &y);
        ck_assert(fabs(x - frame.left - frame.width) < 1e-6 && fabs(y - frame.top) < 1e-6);
    }
    cairo_destroy(cr);
    cairo_surface_destroy(image);
}
END_TEST

START_TEST(a_message_or_a_sheet_has_no_frame) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    plot->message = _i == 0 ? g_strdup("Nothing to show, and here is why.") : NULL;
    plot->sheet = (TlSheet){.column_count = (size_t[]){0, 3, 40}[_i],
                            .cells = g_ptr_array_new_with_free_func(g_free),
                            .rule_below_row = 1};
    for (int i = 0; i < 400; i++)
        g_ptr_array_add(plot->sheet.cells, g_strdup_printf("%d.25", i));
    g_auto(TlPicture) picture = tl_picture_draw(plot, NULL, 1);
    ck_assert_double_eq(picture.frame.width, 0);
    int inked = 0;
    for (int y = 0; y < 270; y++) {
        for (int x = 0; x < 360; x++)
            inked += tl_image_pixel(picture.image, x, y) != WHITE;
        ck_assert(tl_image_pixel(picture.image, 2, y) == WHITE &&
                  tl_image_pixel(picture.image, 357, y) == WHITE);
    }
    ck_assert_int_gt(inked, 300);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_spike_of_one_point_is_drawn_to_its_tip, 1, 3);
    tcase_add_test(cases, a_run_that_blew_up_leaves_straight_upwards);
    tcase_add_test(cases, zero_on_a_log_axis_drops_out_of_the_bottom);
    tcase_add_loop_test(cases, the_frame_is_sharp, 1, 3);
    tcase_add_loop_test(cases, cells_run_from_the_bottom_left, 0, 2);
    tcase_add_test(cases, specks_darken_with_their_density);
    tcase_add_loop_test(cases, inks_stand_out_from_the_background, 0, 4);
    tcase_add_test(cases, threads_draw_the_same_picture);
    tcase_add_test(cases, any_numbers_at_any_size_give_a_usable_frame);
    tcase_add_loop_test(cases, a_message_or_a_sheet_has_no_frame, 0, 3);
}
