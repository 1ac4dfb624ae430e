#include "plot/drawing/area.h"

#include "plot/drawing/mask.h"

/* The top of the line in each column of pixels, from the top of the frame. */
static double *find_tops(const TlPath *path, const TlPixels *pixels) {
    double *tops = g_new(double, (size_t)pixels->width);
    for (int column = 0; column < pixels->width; column++)
        tops[column] = pixels->height;
    TlPoint from = {NAN, NAN};
    for (size_t i = 0; i < path->count; i++) {
        const TlPoint to = {(path->points[i].x - pixels->corner.x) * pixels->scale,
                            (path->points[i].y - pixels->corner.y) * pixels->scale};
        if (to.x >= 0 && to.x < pixels->width)
            tops[(int)to.x] = fmin(tops[(int)to.x], to.y);
        /* Nothing is joined to a lift, which fails every comparison. */
        if (to.x > from.x && to.x > 0 && from.x < pixels->width)
            for (int column = (int)fmax(from.x + 0.5, 0);
                 column < pixels->width && column + 0.5 < to.x; column++)
                tops[column] = fmin(tops[column], from.y + (column + 0.5 - from.x) /
                                                               (to.x - from.x) * (to.y - from.y));
        from = to;
    }
    for (int column = 0; column < pixels->width; column++)
        tops[column] = fmax(tops[column], 0);
    return tops;
}

static void fill_vectors(const TlCanvas *canvas, const TlPixels *pixels, const double *tops) {
    g_auto(TlPath) outline = {0};
    const double bottom = pixels->corner.y + pixels->height / pixels->scale;
    tl_path_add(&outline, (TlPoint){pixels->corner.x, bottom});
    for (int column = 0; column < pixels->width; column++)
        tl_path_add(&outline, (TlPoint){pixels->corner.x + (column + 0.5) / pixels->scale,
                                        pixels->corner.y + tops[column] / pixels->scale});
    tl_path_add(&outline, (TlPoint){pixels->corner.x + pixels->width / pixels->scale, bottom});
    g_auto(TlPath) thinned = tl_path_thin(&outline, 0.6 / pixels->scale);
    tl_path_trace(&thinned, canvas->cr);
    cairo_fill(canvas->cr);
}

void tl_area_draw(const TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame) {
    const TlBox box = tl_box_of_frame(frame);
    const TlPixels pixels = tl_canvas_pixels(canvas, box);
    const TlSeries series = tl_series_of_layer(layer, frame);
    g_auto(TlPath) path = tl_path_project(&series, box, 1 / pixels.scale);
    g_autofree double *tops = find_tops(&path, &pixels);
    const double opacity = layer->is_faint ? 0.04 : 0.14;
    const TlColour colour = tl_style_ink(&canvas->style, layer->ink);
    if (!canvas->is_image) {
        tl_canvas_set_colour(canvas, colour, opacity);
        fill_vectors(canvas, &pixels, tops);
        return;
    }
    g_auto(TlMask) mask = tl_mask_new(canvas, box);
    for (int column = 0; column < pixels.width; column++) {
        const int row = (int)tops[column];
        if (row < pixels.height)
            tl_mask_row(&mask, row)[column] = (uint8_t)(1 + 254 * (row + 1 - tops[column]));
    }
    /* Row by row, which the compiler turns into vector instructions. */
    for (int row = 1; row < pixels.height; row++) {
        const uint8_t *restrict above = tl_mask_row(&mask, row - 1);
        uint8_t *restrict coverage = tl_mask_row(&mask, row);
        for (int column = 0; column < pixels.width; column++)
            coverage[column] |= above[column] > 0 ? 255 : 0;
    }
    tl_mask_paint(&mask, canvas, colour, opacity);
}

void tl_polygon_draw(const TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame) {
    const double farthest = 1e5; /* that Cairo draws rightly */
    const double *x = tl_layer_values(layer, layer->x), *y = tl_layer_values(layer, layer->y);
    for (size_t i = 0; i < layer->count; i++) {
        TlPoint point;
        tl_frame_to_pixel(frame, x[i], y[i], &point.x, &point.y);
        if (!isnan(y[i]))
            cairo_line_to(canvas->cr, fmax(fmin(point.x, farthest), -farthest),
                          fmax(fmin(point.y, farthest), -farthest));
    }
    tl_canvas_set_colour(canvas, tl_style_ink(&canvas->style, layer->ink), 0.14);
    cairo_fill(canvas->cr);
}
