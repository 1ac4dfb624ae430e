#include "app/plots/overlay.h"

#include "app/plots/readout.h"
#include "plot/data/probe.h"

#include <math.h>

static void draw_time_rule(const TlPicture *picture, const TlReading *reading, cairo_t *cr) {
    const TlFrame *frame = &picture->frame;
    double x, y;
    tl_frame_to_pixel(frame, reading->x, frame->bounds.y.high, &x, &y);
    if (!tl_frame_contains(frame, x, frame->top))
        return;
    tl_colour_use(cr, tl_style_ink(&picture->style, TL_INK_TRUE_SOLUTION), 0.4);
    cairo_rectangle(cr, floor(x), frame->top, 1, frame->height);
    cairo_fill(cr);
}

void tl_overlay_draw_instant(const TlPicture *picture, double instant, cairo_t *cr) {
    bool has_rule = false;
    for (guint i = 0; i < picture->plot->layers->len; i++) {
        TlReading reading;
        const TlLayer *layer = picture->plot->layers->pdata[i];
        if (layer->is_backdrop || !tl_layer_at_instant(layer, instant, &reading))
            continue;
        if (!has_rule && tl_layer_is_against_time(layer)) {
            draw_time_rule(picture, &reading, cr);
            has_rule = true;
        }
        tl_reading_draw(&reading, &picture->frame, &picture->style, cr);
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
    tl_colour_use(cr, tl_style_background(&picture->style), 0.94);
    cairo_fill_preserve(cr);
    tl_colour_use(cr, ink, 0.3);
    cairo_set_line_width(cr, 1);
    cairo_stroke(cr);
    tl_colour_use(cr, ink, 1);
    cairo_move_to(cr, left + padding, top + padding);
    pango_cairo_show_layout(cr, layout);
}

void tl_overlay_draw_cursor(const TlPicture *picture, double x, double y, GtkWidget *widget,
                            cairo_t *cr) {
    TlReading reading;
    const bool has_point = tl_plot_probe(picture->plot, &picture->frame, x, y, &reading);
    if (has_point)
        tl_reading_draw(&reading, &picture->frame, &picture->style, cr);
    g_autofree char *text =
        tl_readout(picture->plot, &picture->frame, has_point ? &reading : NULL, x, y);
    if (text)
        draw_note(picture, text, x, y, widget, cr);
}

void tl_overlay_draw_selection(const TlPicture *picture, const graphene_rect_t *box, cairo_t *cr) {
    const TlColour ink = tl_style_ink(&picture->style, TL_INK_FIRST);
    cairo_rectangle(cr, box->origin.x, box->origin.y, box->size.width, box->size.height);
    tl_colour_use(cr, ink, 0.15);
    cairo_fill_preserve(cr);
    tl_colour_use(cr, ink, 0.9);
    cairo_set_line_width(cr, 1);
    cairo_stroke(cr);
}
