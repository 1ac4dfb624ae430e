#include "app/plots/overlay.h"

#include "app/plots/readout.h"
#include "plot/data/probe.h"

#include <math.h>

enum {
    TRAIL_SHADES = 16,
    TRAIL_POINTS = 480,
};

bool tl_frame_contains(const TlFrame *frame, double x, double y) {
    return frame->width > 0 && x >= frame->left && x <= frame->left + frame->width &&
           y >= frame->top && y <= frame->top + frame->height;
}

static void set_colour(cairo_t *cr, TlColour colour, double alpha) {
    cairo_set_source_rgba(cr, colour.red, colour.green, colour.blue, alpha);
}

static const TlLayer *layer_at(const TlPicture *picture, guint position) {
    return g_ptr_array_index(picture->plot->layers, position);
}

static void draw_dot(const TlPicture *picture, const TlReading *reading, double size,
                     bool is_hollow, cairo_t *cr) {
    double x, y;
    tl_frame_to_pixel(&picture->frame, reading->x, reading->y, &x, &y);
    if (!tl_frame_contains(&picture->frame, x, y))
        return;
    const TlColour background = tl_style_background(&picture->style);
    const TlColour ink =
        tl_style_ink(&picture->style, is_hollow ? TL_INK_ALERT : reading->layer->ink);
    cairo_new_path(cr);
    cairo_arc(cr, x, y, size * picture->style.font_size, 0, 2 * G_PI);
    set_colour(cr, is_hollow ? background : ink, 1);
    cairo_fill_preserve(cr);
    set_colour(cr, is_hollow ? ink : tl_style_ink(&picture->style, TL_INK_TRUE_SOLUTION), 1);
    cairo_set_line_width(cr, picture->style.line_width * (is_hollow ? 1.5 : 1));
    cairo_stroke(cr);
}

static void draw_time_rule(const TlPicture *picture, const TlReading *reading, cairo_t *cr) {
    const TlFrame *frame = &picture->frame;
    double x, y;
    tl_frame_to_pixel(frame, reading->x, frame->bounds.y.high, &x, &y);
    if (!tl_frame_contains(frame, x, frame->top))
        return;
    set_colour(cr, tl_style_ink(&picture->style, TL_INK_TRUE_SOLUTION), 0.4);
    cairo_rectangle(cr, floor(x), frame->top, 1, frame->height);
    cairo_fill(cr);
}

void tl_overlay_draw_instant(const TlPicture *picture, double instant, cairo_t *cr) {
    bool has_rule = false;
    for (guint i = 0; i < picture->plot->layers->len; i++) {
        TlReading reading;
        const TlLayer *layer = layer_at(picture, i);
        if (layer->is_backdrop || !tl_layer_at_instant(layer, instant, &reading))
            continue;
        if (!has_rule && tl_layer_is_against_time(layer)) {
            draw_time_rule(picture, &reading, cr);
            has_rule = true;
        }
        draw_dot(picture, &reading, 0.3, false, cr);
    }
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

static void draw_trail(const TlPicture *picture, const TlLayer *layer, const TlPlayhead *playhead,
                       cairo_t *cr) {
    const double earliest = g_array_index(layer->instants, double, layer->first);
    const double latest = g_array_index(layer->instants, double, layer->first + layer->count - 1);
    const double shade_span = playhead->trail_span / TRAIL_SHADES;
    cairo_set_line_width(cr, 2 * picture->style.line_width);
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
            extend_trail(&picture->frame, layer, index, cr);
        extend_trail(&picture->frame, layer, to.index, cr);
        set_colour(cr, tl_style_ink(&picture->style, layer->ink), 1 - (double)shade / TRAIL_SHADES);
        cairo_stroke(cr);
    }
}

static bool is_followed(const TlLayer *layer) {
    return layer->is_subject && layer->instants && layer->count > 0;
}

void tl_overlay_draw_playhead(const TlPicture *picture, const TlPlayhead *playhead, cairo_t *cr) {
    const TlFrame *frame = &picture->frame;
    const guint layer_count = picture->plot->layers->len;
    bool is_dimmed = false;
    cairo_save(cr);
    cairo_rectangle(cr, frame->left + 1, frame->top + 1, frame->width - 2, frame->height - 2);
    cairo_clip(cr);
    for (guint i = 0; i < layer_count; i++) {
        if (!is_followed(layer_at(picture, i)))
            continue;
        if (!is_dimmed) {
            set_colour(cr, tl_style_background(&picture->style), 0.62);
            cairo_paint(cr);
            is_dimmed = true;
        }
        draw_trail(picture, layer_at(picture, i), playhead, cr);
    }
    cairo_restore(cr);

    for (guint i = 0; i < layer_count; i++) {
        const TlLayer *layer = layer_at(picture, i);
        TlReading reading;
        if (is_followed(layer) && !isnan(playhead->delayed_instant) &&
            tl_layer_at_instant(layer, playhead->delayed_instant, &reading))
            draw_dot(picture, &reading, 0.32, true, cr);
        if (is_followed(layer) && tl_layer_at_instant(layer, playhead->instant, &reading))
            draw_dot(picture, &reading, 0.42, false, cr);
    }
}

/* Beside the pointer, on whichever side has room. */
static void draw_note(const TlPicture *picture, const char *text, double x, double y,
                      GtkWidget *widget, cairo_t *cr) {
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, text);
    g_autoptr(PangoAttrList) attributes = pango_attr_list_new();
    pango_attr_list_insert(attributes, pango_attr_scale_new(0.85));
    pango_attr_list_insert(attributes, pango_attr_font_features_new("tnum"));
    pango_layout_set_attributes(layout, attributes);
    int text_width, text_height;
    pango_layout_get_pixel_size(layout, &text_width, &text_height);
    const double padding = 5, gap = 14;
    const double width = text_width + 2 * padding, height = text_height + 2 * padding;
    const double left =
        round(fmax(0, x + gap + width < picture->width ? x + gap : x - gap - width));
    const double top =
        round(fmax(0, y + gap + height < picture->height ? y + gap : y - gap - height));

    const TlColour ink = tl_style_ink(&picture->style, TL_INK_TRUE_SOLUTION);
    cairo_rectangle(cr, left + 0.5, top + 0.5, width, height);
    set_colour(cr, tl_style_background(&picture->style), 0.94);
    cairo_fill_preserve(cr);
    set_colour(cr, ink, 0.3);
    cairo_set_line_width(cr, 1);
    cairo_stroke(cr);
    set_colour(cr, ink, 1);
    cairo_move_to(cr, left + padding, top + padding);
    pango_cairo_show_layout(cr, layout);
}

void tl_overlay_draw_cursor(const TlPicture *picture, double x, double y, GtkWidget *widget,
                            cairo_t *cr) {
    TlReading reading;
    const bool has_point = tl_plot_probe(picture->plot, &picture->frame, x, y, &reading);
    if (has_point)
        draw_dot(picture, &reading, 0.3, false, cr);
    g_autofree char *text =
        tl_readout(picture->plot, &picture->frame, has_point ? &reading : NULL, x, y);
    draw_note(picture, text, x, y, widget, cr);
}

void tl_overlay_draw_selection(const TlPicture *picture, const graphene_rect_t *box, cairo_t *cr) {
    const TlColour ink = tl_style_ink(&picture->style, TL_INK_FIRST);
    cairo_rectangle(cr, box->origin.x, box->origin.y, box->size.width, box->size.height);
    set_colour(cr, ink, 0.15);
    cairo_fill_preserve(cr);
    set_colour(cr, ink, 0.9);
    cairo_set_line_width(cr, 1);
    cairo_stroke(cr);
}
