#include "plot/samples.h"

#include "support/support.h"

const TlStyle tl_sample_style = {.font_size = 13, .line_width = 1.4};

TlLayer *tl_sample_add_line(TlPlot *plot, const double *pairs, size_t point_count) {
    TlLayer *layer = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_FIRST, NULL);
    for (size_t i = 0; i < point_count; i++)
        tl_layer_add_point(layer, pairs[2 * i], pairs[2 * i + 1]);
    return layer;
}

TlLayer *tl_sample_add_grid(TlPlot *plot, TlLayerKind kind, const double *cells, size_t width,
                            size_t height) {
    TlLayer *layer = tl_plot_add(plot, kind, TL_INK_FIRST, NULL);
    layer->area = (TlBounds){{0, 1}, {0, 1}};
    layer->grid =
        g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(double)), cells, width * height);
    layer->grid_width = width;
    layer->grid_height = height;
    return layer;
}

static void step_rossler(double *state, double step) {
    const double x = state[0], y = state[1], z = state[2];
    state[0] += step * (-y - z);
    state[1] += step * (x + 0.2 * y);
    state[2] += step * (0.2 + z * (x - 5.7));
}

void tl_sample_chaotic_figure(TlFigure *figure, size_t step_count) {
    TlPlot *waveform = tl_plot_new("Waveform"), *portrait = tl_plot_new("Portrait");
    TlPlot *errors = tl_plot_new("Error");
    errors->y.is_log = true;
    TlLayer *wave = tl_plot_add(waveform, TL_LAYER_LINE, TL_INK_FIRST, "run");
    TlLayer *twin = tl_plot_add(waveform, TL_LAYER_LINE, TL_INK_TRUE_SOLUTION, "twin");
    TlLayer *orbit = tl_plot_add(portrait, TL_LAYER_LINE, TL_INK_FIRST, NULL);
    TlLayer *error = tl_plot_add(errors, TL_LAYER_LINE, TL_INK_SECOND, "difference");
    twin->dash = TL_DASH_DASHED;
    double state[] = {1, 1, 1}, near[] = {1.00001, 1, 1};
    for (size_t i = 0; i < step_count; i++) {
        const double time = 0.01 * (double)i;
        tl_layer_add_point(wave, time, state[0]);
        tl_layer_add_point(twin, time, near[0]);
        tl_layer_add_point(orbit, state[0], state[1]);
        tl_layer_add_point(error, time, fabs(state[0] - near[0]));
        step_rossler(state, 0.01);
        step_rossler(near, 0.01);
    }
    *figure = (TlFigure){.panels = {{.plot = waveform, .cell = {0, 0, 2, 1}},
                                    {.plot = portrait, .cell = {0, 1, 1, 1}},
                                    {.plot = errors, .cell = {1, 1, 1, 1}}},
                         .panel_count = 3};
}

TlPicture tl_picture_draw(const TlPlot *plot, const TlBounds *bounds, int scale) {
    const int width = 360, height = 270;
    TlPicture picture = {
        .image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, scale * width, scale * height),
        .scale = scale};
    cairo_surface_set_device_scale(picture.image, scale, scale);
    cairo_t *cr = cairo_create(picture.image);
    picture.frame = tl_plot_draw(plot, bounds, &tl_sample_style, cr, width, height, NULL);
    ck_assert_int_eq(cairo_status(cr), CAIRO_STATUS_SUCCESS);
    cairo_destroy(cr);
    return picture;
}

void tl_picture_clear(TlPicture *picture) {
    g_clear_pointer(&picture->image, cairo_surface_destroy);
}

uint32_t tl_image_pixel(cairo_surface_t *image, int column, int row) {
    const uint32_t *pixels = (const uint32_t *)cairo_image_surface_get_data(image);
    return pixels[row * cairo_image_surface_get_width(image) + column];
}

uint32_t tl_picture_at(const TlPicture *picture, double x, double y) {
    tl_frame_to_pixel(&picture->frame, x, y, &x, &y);
    return tl_image_pixel(picture->image, (int)(x * picture->scale), (int)(y * picture->scale));
}
