#include "plot/stroke.h"

#include "plot/mask.h"

TlPen tl_pen_of_layer(const TlCanvas *canvas, const TlLayer *layer) {
    const TlStyle *style = &canvas->style;
    const double pale = layer->is_faint ? 0.3 : layer->is_ghost ? 0.6 : 1;
    return (TlPen){
        .colour = tl_style_ink(style, layer->ink),
        .opacity = style->is_high_contrast ? sqrt(pale) : pale,
        .width = style->line_width * fmin(fmax(layer->weight, 0.1), 20),
        .dash = layer->dash,
    };
}

/* A dash, a gap, a dash and a gap, before the round caps lengthen each dash by the line's width. */
static void find_pattern(const TlCanvas *canvas, const TlPen *pen, double pattern[4]) {
    static const double patterns[][4] = {
        [TL_DASH_DASHED] = {3, 3.2, 3, 3.2},
        [TL_DASH_DOTTED] = {0.1, 2.3, 0.1, 2.3},
        [TL_DASH_DASH_DOT] = {4.5, 2.6, 0.1, 2.6},
    };
    const double unit =
        fmax(fmax(pen->width, 0.9 * canvas->style.line_width), 0.5 / canvas->pixel_scale);
    for (size_t i = 0; i < 4; i++)
        pattern[i] = unit * patterns[pen->dash][i];
}

static void stroke_with_cairo(const TlCanvas *canvas, const TlPen *pen, const TlPath *path) {
    cairo_t *cr = canvas->cr;
    double pattern[4];
    find_pattern(canvas, pen, pattern);
    tl_path_trace(path, cr);
    tl_canvas_set_colour(canvas, pen->colour, pen->opacity);
    cairo_set_line_width(cr, pen->width);
    cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    cairo_set_dash(cr, pattern, pen->dash == TL_DASH_SOLID ? 0 : 4, 0);
    cairo_stroke(cr);
    cairo_set_dash(cr, NULL, 0, 0);
}

void tl_stroke_line(const TlCanvas *canvas, const TlPen *pen, TlPoint from, TlPoint to) {
    stroke_with_cairo(canvas, pen, &(TlPath){.points = (TlPoint[]){from, to}, .count = 2});
}

typedef struct {
    TlBox extent;
    size_t turn_count; /* between rising and falling, by more than the line is wide */
    bool runs_rightwards;
} Shape;

static Shape find_shape(const TlPath *path, double line_width) {
    Shape shape = {{INFINITY, INFINITY, -INFINITY, -INFINITY}, 0, true};
    double sense = 1, furthest = path->points[0].y;
    for (size_t i = 0; i < path->count; i++) {
        const TlPoint point = path->points[i];
        if (isnan(point.x))
            continue;
        TlBox *box = &shape.extent;
        shape.runs_rightwards &= point.x >= box->right;
        *box = (TlBox){MIN(box->left, point.x), MIN(box->top, point.y), MAX(box->right, point.x),
                       MAX(box->bottom, point.y)};
        const double advance = sense * (point.y - furthest);
        if (advance < -line_width) {
            shape.turn_count++;
            sense = -sense;
        }
        if (advance > 0 || advance < -line_width)
            furthest = point.y;
    }
    return shape;
}

/* Where the strokes of an oscillation merge into a band, dashes along it fill each other's gaps.
 * The band is then cut into upright stripes, with pale gaps so that no peak is lost. */
static void cut_stripes(TlMask *mask, const double pattern[4], double line_width) {
    const double period = pattern[0] + pattern[1] + pattern[2] + pattern[3];
    const double second = pattern[0] + pattern[1];
    g_autofree uint8_t *strengths = g_malloc((size_t)mask->pixels.width);
    for (int column = 0; column < mask->pixels.width; column++) {
        const double x = fmod(mask->pixels.corner.x + (column + 0.5) / mask->pixels.scale, period);
        const double to_dash =
            fmin(fmin(x - pattern[0], period - x), fmax(second - x, x - second - pattern[2]));
        const double cover = (line_width / 2 - to_dash) * mask->pixels.scale + 0.5;
        strengths[column] = (uint8_t)(255 * CLAMP(cover, 0.15, 1));
    }
    for (int row = 0; row < mask->pixels.height; row++) {
        uint8_t *coverage = tl_mask_row(mask, row);
        for (int column = 0, width = mask->pixels.width; column < width; column++)
            coverage[column] = (uint8_t)((coverage[column] * strengths[column] + 255) >> 8);
    }
}

void tl_stroke_series(TlCanvas *canvas, const TlPen *pen, const TlSeries *series, TlBox box) {
    const double pixel = 1 / canvas->pixel_scale;
    const TlBox reach = tl_box_grow(box, pen->width + pixel);
    g_auto(TlPath) placed = tl_path_project(series, reach, fmax(pixel / 2, pen->width / 4));
    g_auto(TlPath) clipped = tl_path_clip(&placed, reach);
    g_auto(TlPath) path = tl_path_thin(&clipped, canvas->is_image ? 0.35 * pixel : 0.6 * pixel);
    if (path.count == 0)
        return;

    const Shape shape = find_shape(&path, pen->width);
    const bool is_striped =
        pen->dash != TL_DASH_SOLID && shape.runs_rightwards && shape.turn_count > 20 &&
        (double)shape.turn_count * pen->width > 0.7 * tl_box_width(shape.extent);
    if (!is_striped && tl_canvas_takes_vectors(canvas, path.count)) {
        stroke_with_cairo(canvas, pen, &path);
        return;
    }
    g_auto(TlMask) mask = tl_mask_new(canvas, tl_box_grow(shape.extent, pen->width / 2 + pixel));
    double pattern[4];
    find_pattern(canvas, pen, pattern);
    if (pen->dash == TL_DASH_SOLID || is_striped) {
        tl_mask_stroke(&mask, &path, pen->width);
    } else {
        g_auto(TlPath) dashed = tl_path_dash(&path, pattern);
        tl_mask_stroke(&mask, &dashed, pen->width);
    }
    if (is_striped)
        cut_stripes(&mask, pattern, pen->width);
    tl_mask_paint(&mask, canvas, pen->colour, pen->opacity);
}
