#include "plot/drawing/canvas.h"

#include <math.h>

enum {
    VECTOR_BUDGET = 18000,     /* about 400 kB of SVG */
    MOST_POINTS_ON_IMAGE = 64, /* beyond which our own rasteriser is the quicker */
    FREE_POINTS = 400,         /* stay vectors even when the budget is spent */
};

#define MOST_EMBEDDED_PIXELS 16e6
#define LONGEST_EMBEDDED_SIDE 16e3

TlBox tl_box_of_frame(const TlFrame *frame) {
    return (TlBox){frame->left, frame->top, frame->left + frame->width, frame->top + frame->height};
}

TlBox tl_box_grow(TlBox box, double margin) {
    return (TlBox){box.left - margin, box.top - margin, box.right + margin, box.bottom + margin};
}

bool tl_box_overlaps(TlBox one, TlBox other) {
    return one.left < other.right && other.left < one.right && one.top < other.bottom &&
           other.top < one.bottom;
}

TlCanvas tl_canvas_new(cairo_t *cr, const TlStyle *style, double width, double height) {
    TlCanvas canvas = {.cr = cr, .style = *style, .vector_budget = VECTOR_BUDGET};
    /* In steps, so that resizing a window does not load a font for every pixel. */
    const double roomy = fmin(width / 19, height / 13);
    /* On paper, type that is too small is worse than a crowded plot. */
    const double largest_font = fmax(floor(2 * roomy * (style->is_printed ? 1.25 : 1)) / 2, 1);
    canvas.style.font_size = fmin(style->font_size, largest_font);

    cairo_surface_t *target = cairo_get_group_target(cr);
    cairo_matrix_t matrix;
    cairo_get_matrix(cr, &matrix);
    canvas.is_image = cairo_surface_get_type(target) == CAIRO_SURFACE_TYPE_IMAGE &&
                      matrix.xy == 0 && matrix.yx == 0 && matrix.xx == matrix.yy && matrix.xx > 0;
    TlPoint density, offset;
    if (canvas.is_image) {
        cairo_surface_get_device_scale(target, &density.x, &density.y);
        cairo_surface_get_device_offset(target, &offset.x, &offset.y);
        canvas.pixel_scale = matrix.xx * density.x;
        canvas.pixel_origin =
            (TlPoint){matrix.x0 * density.x + offset.x, matrix.y0 * density.y + offset.y};
    } else {
        cairo_surface_get_fallback_resolution(target, &density.x, &density.y);
        const double finest = fmin(sqrt(MOST_EMBEDDED_PIXELS / (width * height)),
                                   LONGEST_EMBEDDED_SIDE / fmax(width, height));
        canvas.pixel_scale = fmin(hypot(matrix.xx, matrix.yx) * density.x / 72, finest);
    }
    return canvas;
}

bool tl_canvas_takes_vectors(TlCanvas *canvas, size_t point_count) {
    if (canvas->is_image)
        return point_count <= MOST_POINTS_ON_IMAGE;
    if (point_count > canvas->vector_budget)
        return point_count <= FREE_POINTS;
    canvas->vector_budget -= point_count;
    return true;
}

void tl_canvas_set_colour(const TlCanvas *canvas, TlColour colour, double opacity) {
    tl_colour_use(canvas->cr, colour, opacity);
}

static void trace_box(const TlCanvas *canvas, TlBox box) {
    cairo_rectangle(canvas->cr, box.left, box.top, tl_box_width(box), tl_box_height(box));
}

void tl_canvas_fill(const TlCanvas *canvas, TlBox box, TlColour colour, double opacity) {
    tl_canvas_set_colour(canvas, colour, opacity);
    trace_box(canvas, box);
    cairo_fill(canvas->cr);
}

void tl_canvas_clip(const TlCanvas *canvas, TlBox box) {
    trace_box(canvas, box);
    cairo_clip(canvas->cr);
}

void tl_canvas_paint_background(const TlCanvas *canvas, double width, double height) {
    if (!canvas->style.is_transparent)
        tl_canvas_fill(canvas, tl_canvas_snap_box(canvas, (TlBox){0, 0, width, height}),
                       tl_style_background(&canvas->style), 1);
}

TlPoint tl_canvas_snap(const TlCanvas *canvas, TlPoint point) {
    if (!canvas->is_image)
        return point;
    const double scale = canvas->pixel_scale;
    const TlPoint origin = canvas->pixel_origin;
    return (TlPoint){(round(point.x * scale + origin.x) - origin.x) / scale,
                     (round(point.y * scale + origin.y) - origin.y) / scale};
}

TlBox tl_canvas_snap_box(const TlCanvas *canvas, TlBox box) {
    const TlPoint from = tl_canvas_snap(canvas, (TlPoint){box.left, box.top});
    const TlPoint to = tl_canvas_snap(canvas, (TlPoint){box.right, box.bottom});
    return (TlBox){from.x, from.y, to.x, to.y};
}

double tl_canvas_hairline(const TlCanvas *canvas) {
    const TlStyle *style = &canvas->style;
    const double width = style->is_printed ? 0.065 * style->font_size : 0.55 * style->line_width;
    return canvas->is_image ? fmax(1, round(width * canvas->pixel_scale)) / canvas->pixel_scale
                            : width;
}

void tl_canvas_rule(const TlCanvas *canvas, TlBox line, TlColour colour) {
    const double width = tl_canvas_hairline(canvas);
    const bool is_upright = line.left == line.right;
    TlBox box = line;
    if (is_upright)
        box.left -= width / 2;
    else
        box.top -= width / 2;
    box = tl_canvas_snap_box(canvas, box);
    if (is_upright)
        box.right = box.left + width;
    else
        box.bottom = box.top + width;
    tl_canvas_fill(canvas, box, colour, 1);
}

void tl_canvas_outline(const TlCanvas *canvas, TlBox box, TlColour colour) {
    const double width = tl_canvas_hairline(canvas);
    tl_canvas_set_colour(canvas, colour, 1);
    trace_box(canvas, tl_box_grow(box, width / 2));
    cairo_set_line_width(canvas->cr, width);
    cairo_set_line_join(canvas->cr, CAIRO_LINE_JOIN_MITER);
    cairo_stroke(canvas->cr);
}

TlPixels tl_canvas_pixels(const TlCanvas *canvas, TlBox box) {
    box = tl_canvas_snap_box(canvas, box);
    const double scale = canvas->pixel_scale;
    return (TlPixels){.width = (int)fmax(1, ceil(tl_box_width(box) * scale - 1e-6)),
                      .height = (int)fmax(1, ceil(tl_box_height(box) * scale - 1e-6)),
                      .scale = scale,
                      .corner = {box.left, box.top}};
}

void tl_canvas_paint(const TlCanvas *canvas, const TlPixels *pixels, cairo_surface_t *image) {
    cairo_t *cr = canvas->cr;
    cairo_save(cr);
    cairo_translate(cr, pixels->corner.x, pixels->corner.y);
    cairo_scale(cr, 1 / pixels->scale, 1 / pixels->scale);
    cairo_pattern_t *pattern = cairo_pattern_create_for_surface(image);
    if (canvas->is_image)
        cairo_pattern_set_filter(pattern, CAIRO_FILTER_NEAREST);
    if (cairo_image_surface_get_format(image) == CAIRO_FORMAT_A8) {
        cairo_mask(cr, pattern);
    } else {
        cairo_set_source(cr, pattern);
        cairo_paint(cr);
    }
    cairo_pattern_destroy(pattern);
    cairo_restore(cr);
}
