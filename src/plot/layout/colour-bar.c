#include "plot/layout/colour-bar.h"

#include "base/number.h"
#include "plot/drawing/grids.h"
#include "plot/drawing/text.h"

#include <math.h>

/* From the frame, in font sizes. */
#define BAR_LEFT 0.6
#define BAR_RIGHT 1.35
#define NUMBERS_LEFT 1.7
#define NUMBERS_RIGHT 5.0

static const TlLayer *find_heat(const TlPlot *plot) {
    for (guint i = plot->layers->len; i-- > 0;) {
        const TlLayer *layer = plot->layers->pdata[i];
        if (layer->kind == TL_LAYER_HEAT)
            return layer;
    }
    return NULL;
}

double tl_colour_bar_width(const TlCanvas *canvas, const TlPlot *plot) {
    return find_heat(plot) ? (NUMBERS_RIGHT - 0.5) * canvas->style.font_size : 0;
}

static void draw_number(const TlCanvas *canvas, const char *prefix, double value, int digits,
                        TlPoint left) {
    const double room = (NUMBERS_RIGHT - NUMBERS_LEFT) * canvas->style.font_size;
    g_autofree char *number = g_strconcat(prefix, tl_number_shown(value, digits).text, NULL);
    TlText text = tl_text_plain(canvas, number, (TlTextStyle){.size = 0.86});
    if (text.width > room)
        text = tl_text_plain(canvas, number, (TlTextStyle){.size = 0.86 * room / text.width});
    tl_text_draw(canvas, &text, (TlPoint){left.x, left.y - text.height / 2},
                 tl_style_numbers(&canvas->style));
}

/* Upright if there is room. */
static void draw_name(const TlCanvas *canvas, const char *name, double height, TlPoint left) {
    const TlText text = tl_text_symbol(canvas, name, (TlTextStyle){.size = 1, .max_width = height});
    const TlColour ink = tl_style_ink(&canvas->style, TL_INK_TRUE_SOLUTION);
    if (text.width <= (NUMBERS_RIGHT - NUMBERS_LEFT - 0.5) * canvas->style.font_size)
        tl_text_draw(canvas, &text, (TlPoint){left.x, left.y - text.height / 2}, ink);
    else
        tl_text_draw_upwards(canvas, &text, (TlPoint){left.x, left.y + text.width / 2}, ink);
}

static void fill_bar(const TlCanvas *canvas, TlBox bar, TlRange heat, bool is_sequential) {
    enum {
        STOPS = 12
    };
    cairo_pattern_t *ramp = cairo_pattern_create_linear(0, bar.bottom, 0, bar.top);
    for (int i = 0; i <= STOPS; i++) {
        const double share = (double)i / STOPS;
        const TlColour colour =
            is_sequential
                ? tl_style_sequence(&canvas->style, share)
                : tl_style_heat(&canvas->style, heat.low + share * (heat.high - heat.low));
        cairo_pattern_add_color_stop_rgb(ramp, share, colour.red, colour.green, colour.blue);
    }
    cairo_set_source(canvas->cr, ramp);
    cairo_rectangle(canvas->cr, bar.left, bar.top, tl_box_width(bar), tl_box_height(bar));
    cairo_fill(canvas->cr);
    cairo_pattern_destroy(ramp);
    tl_canvas_outline(canvas, bar, tl_style_frame(&canvas->style));
}

/* Each side of 0 that has values gets an equal part of the bar. */
void tl_colour_bar_draw(const TlCanvas *canvas, const TlPlot *plot, const TlFrame *frame) {
    const TlLayer *layer = find_heat(plot);
    if (!layer)
        return;
    const double em = canvas->style.font_size;
    const TlBox box = tl_box_of_frame(frame);
    const TlHeatScale scale = tl_heat_scale_of(layer);
    const bool has_below = scale.range.low<0, has_above = scale.range.high> 0;
    fill_bar(canvas,
             tl_canvas_snap_box(canvas, (TlBox){box.right + BAR_LEFT * em, box.top,
                                                box.right + BAR_RIGHT * em, box.bottom}),
             (TlRange){has_below ? -1 : 0, has_above ? 1 : 0}, layer->is_sequential);

    /* A narrow range far from 0 needs more of them. */
    const double size = fmax(fabs(scale.range.low), fabs(scale.range.high));
    const int digits =
        2 + (int)fmin(fmax(ceil(log10(size / (scale.range.high - scale.range.low)) - 0.3), 0), 6);
    /* An end such as 1e−211 is 0 on this scale. */
    const TlRange ends = {fabs(scale.range.low) < 1e-4 * size ? 0 : scale.range.low,
                          fabs(scale.range.high) < 1e-4 * size ? 0 : scale.range.high};
    const double x = box.right + NUMBERS_LEFT * em, middle = (box.top + box.bottom) / 2;
    draw_number(canvas, scale.is_exceeded_above ? "≥" : "", ends.high, digits,
                (TlPoint){x, box.top + 0.3 * em});
    draw_number(canvas, scale.is_exceeded_below ? "≤" : "", ends.low, digits,
                (TlPoint){x, box.bottom - 0.3 * em});
    if (frame->height <= 3 * em)
        return;
    const bool marks_zero = !layer->is_sequential && has_below && has_above &&
                            (!layer->label || frame->height > 8 * em);
    if (marks_zero)
        draw_number(canvas, "", 0, digits, (TlPoint){x, middle});
    const double free_height = marks_zero ? frame->height / 2 : frame->height;
    if (layer->label)
        draw_name(canvas, layer->label, free_height - 2 * em,
                  (TlPoint){x, box.top + free_height / 2});
}
