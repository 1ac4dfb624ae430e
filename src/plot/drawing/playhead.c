#include "plot/drawing/playhead.h"

#include <math.h>

enum {
    TRAIL_SHADES = 16,
    TRAIL_POINTS = 480,
};

bool tl_layer_is_followed(const TlLayer *layer) {
    return layer->is_subject && layer->instants && layer->count > 0;
}

static void draw_dot(const TlFrame *frame, const TlStyle *style, const TlReading *reading,
                     double size, bool is_hollow, cairo_t *cr) {
    double x, y;
    tl_frame_to_pixel(frame, reading->x, reading->y, &x, &y);
    if (!tl_frame_contains(frame, x, y))
        return;
    const TlColour background = tl_style_background(style);
    const TlColour ink = tl_style_ink(style, is_hollow ? TL_INK_ALERT : reading->layer->ink);
    cairo_new_path(cr);
    cairo_arc(cr, x, y, size * style->font_size, 0, 2 * G_PI);
    tl_colour_use(cr, is_hollow ? background : ink, 1);
    cairo_fill_preserve(cr);
    tl_colour_use(cr, is_hollow ? ink : tl_style_ink(style, TL_INK_TRUE_SOLUTION), 1);
    cairo_set_line_width(cr, style->line_width * (is_hollow ? 1.5 : 1));
    cairo_stroke(cr);
}

/* Cairo misdraws far coordinates, so a point well outside the frame lifts the pen. */
static void extend_trail(const TlFrame *frame, const TlLayer *layer, size_t index, cairo_t *cr) {
    double x, y;
    tl_frame_to_pixel(frame, g_array_index(layer->x, double, index),
                      g_array_index(layer->y, double, index), &x, &y);
    if (fabs(x) < 1e5 && fabs(y) < 1e5)
        cairo_line_to(cr, x, y);
    else
        cairo_new_sub_path(cr);
}

static void draw_trail(const TlFrame *frame, const TlStyle *style, const TlLayer *layer,
                       const TlPlayhead *playhead, cairo_t *cr) {
    const double earliest = g_array_index(layer->instants, double, layer->first);
    const double latest = g_array_index(layer->instants, double, layer->first + layer->count - 1);
    const double shade_span = playhead->trail_span / TRAIL_SHADES;
    cairo_set_line_width(cr, 2 * style->line_width);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    for (int shade = 0; shade < TRAIL_SHADES; shade++) {
        const double end = playhead->instant - shade * shade_span;
        TlReading from, to;
        if (!tl_layer_at_instant(layer, fmax(end - shade_span, earliest), &from) ||
            !tl_layer_at_instant(layer, fmin(end, latest), &to))
            continue;
        const size_t stride = 1 + (to.index - from.index) / (TRAIL_POINTS / TRAIL_SHADES);
        cairo_new_path(cr);
        for (size_t index = from.index; index < to.index; index += stride)
            extend_trail(frame, layer, index, cr);
        extend_trail(frame, layer, to.index, cr);
        tl_colour_use(cr, tl_style_ink(style, layer->ink), 1 - (double)shade / TRAIL_SHADES);
        cairo_stroke(cr);
    }
}

void tl_playhead_draw(const TlPlayhead *playhead, const TlPlot *plot, const TlFrame *frame,
                      const TlStyle *style, cairo_t *cr) {
    const guint layer_count = plot->layers->len;
    bool is_dimmed = style->is_printed && style->is_transparent; /* a veil would show */
    cairo_save(cr);
    /* A cube's labels lie across the frame's edge, and must be veiled whole. */
    const double side = plot->spatial ? 4 * style->font_size : -1,
                 foot = plot->spatial ? side / 1.8 : -1;
    cairo_rectangle(cr, frame->left - side, frame->top + 1, frame->width + 2 * side,
                    frame->height - 1 + foot);
    cairo_clip(cr);
    for (guint i = 0; i < layer_count; i++) {
        if (!tl_layer_is_followed(plot->layers->pdata[i]))
            continue;
        if (!is_dimmed) {
            tl_colour_use(cr, tl_style_background(style), 0.62);
            cairo_paint(cr);
            is_dimmed = true;
        }
        draw_trail(frame, style, plot->layers->pdata[i], playhead, cr);
    }
    cairo_restore(cr);

    for (guint i = 0; i < layer_count; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        TlReading reading;
        if (tl_layer_is_followed(layer) && !isnan(playhead->delayed_instant) &&
            tl_layer_at_instant(layer, playhead->delayed_instant, &reading))
            draw_dot(frame, style, &reading, 0.32, true, cr);
        if (tl_layer_is_followed(layer) && tl_layer_at_instant(layer, playhead->instant, &reading))
            draw_dot(frame, style, &reading, 0.42, false, cr);
    }
}

void tl_reading_draw(const TlReading *reading, const TlFrame *frame, const TlStyle *style,
                     cairo_t *cr) {
    draw_dot(frame, style, reading, 0.3, false, cr);
}
