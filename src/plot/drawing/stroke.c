#include "plot/drawing/stroke.h"

TlPen tl_pen_of_layer(const TlCanvas *canvas, const TlLayer *layer) {
    const TlStyle *style = &canvas->style;
    const double pale = layer->is_faint ? 0.3 : layer->is_pinned ? 0.8 : 1;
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

void tl_stroke_vectors(const TlCanvas *canvas, const TlPen *pen, const TlPath *path) {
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
    tl_stroke_vectors(canvas, pen, &(TlPath){.points = (TlPoint[]){from, to}, .count = 2});
}

typedef struct {
    TlBox extent;
    double length;
    size_t turn_count; /* between rising and falling, by more than the line is wide */
    bool runs_rightwards;
} StrokeShape;

static StrokeShape find_shape(const TlPath *path, double line_width) {
    StrokeShape shape = {.extent = {INFINITY, INFINITY, -INFINITY, -INFINITY},
                         .runs_rightwards = true};
    double sense = 1, furthest = path->points[0].y;
    for (size_t i = 0; i < path->count; i++) {
        const TlPoint point = path->points[i], before = path->points[i > 0 ? i - 1 : 0];
        if (isnan(point.x))
            continue;
        const double run = point.x - before.x, rise = point.y - before.y;
        shape.length += isnan(run) ? 0 : sqrt(run * run + rise * rise);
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

void tl_stroke_into_mask(const TlCanvas *canvas, const TlPen *pen, const TlPath *path,
                         TlMask *mask) {
    g_auto(TlPath) dashed = {0};
    if (pen->dash != TL_DASH_SOLID) {
        double pattern[4];
        find_pattern(canvas, pen, pattern);
        dashed = tl_path_dash(path, pattern);
    }
    tl_mask_stroke(mask, pen->dash == TL_DASH_SOLID ? path : &dashed, pen->width);
}

static void stroke_path(TlCanvas *canvas, const TlPen *pen, const TlPath *path, TlBox extent) {
    if (tl_canvas_takes_vectors(canvas, path->count)) {
        tl_stroke_vectors(canvas, pen, path);
        return;
    }
    g_auto(TlMask) mask =
        tl_mask_new(canvas, tl_box_grow(extent, pen->width / 2 + 1 / canvas->pixel_scale));
    tl_stroke_into_mask(canvas, pen, path, &mask);
    tl_mask_paint(&mask, canvas, pen->colour, pen->opacity);
}

double tl_stroke_finer_width(const TlCanvas *canvas, const TlPen *pen, double length, TlBox box) {
    const double inked = length * pen->width / (tl_box_width(box) * tl_box_height(box));
    const double finest = fmax(0.6 * canvas->style.line_width, 1 / canvas->pixel_scale);
    return fmin(pen->width, fmax(finest, pen->width * sqrt(0.12 / inked)));
}

/* Where the swings of an oscillation merge into a band, dashes would fill each other's gaps and the
 * band would hide the curves beneath. It is drawn pale instead, and the pen follows its crests. On
 * a log axis the troughs are only where a difference happened to pass near 0. */
static void stroke_band(TlCanvas *canvas, const TlPen *pen, const TlPath *path,
                        const StrokeShape *shape, bool has_troughs) {
    const TlPen pale = {.colour = pen->colour,
                        .opacity = 0.22 * pen->opacity,
                        .width = tl_stroke_finer_width(canvas, pen, shape->length, shape->extent)};
    stroke_path(canvas, &pale, path, shape->extent);
    const double period = 2 * tl_box_width(shape->extent) / (double)shape->turn_count;
    for (int is_trough = 0; is_trough <= has_troughs; is_trough++) {
        g_auto(TlPath) edge = tl_path_crests(path, fmax(2.2 * period, 4 * pen->width), is_trough);
        stroke_path(canvas, pen, &edge, shape->extent);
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

    const StrokeShape shape = find_shape(&path, pen->width);
    const double crowding =
        (double)shape.turn_count * canvas->style.line_width / tl_box_width(shape.extent);
    const bool is_band =
        series->vertical.is_log ? crowding > 0.4 : pen->dash != TL_DASH_SOLID && crowding > 1.2;
    if (is_band && shape.runs_rightwards && shape.turn_count > 40) {
        stroke_band(canvas, pen, &path, &shape, !series->vertical.is_log);
        return;
    }
    TlPen finer = *pen;
    finer.width = tl_stroke_finer_width(canvas, pen, shape.length, box);
    stroke_path(canvas, &finer, &path, shape.extent);
}
