#include "plot/layout/axes.h"

#include "plot/data/scale.h"

/* In font sizes. */
#define TICK_SIZE 0.86
#define SYMBOL_SIZE 1.12
#define WORD_SIZE 0.92
#define TICK_LENGTH 0.28
#define TICK_ROOM 0.55 /* between the frame and a tick's label */
#define LABEL_ROOM 1.4 /* for the label of an axis */

static TlText tick_text(const TlCanvas *canvas, const TlTick *tick) {
    return tl_text_markup(canvas, tick->label, (TlTextStyle){.size = TICK_SIZE});
}

static double widest_label(const TlCanvas *canvas, const TlTicks *ticks) {
    double widest = 0;
    for (size_t i = 0; i < ticks->count; i++)
        widest = fmax(widest, tick_text(canvas, &ticks->ticks[i]).width);
    return widest;
}

/* Ticks lie further apart on a long axis, so that a large plot does not turn into graph paper. */
static size_t ticks_along(double length, double least_spacing) {
    const double room = fmax(length / least_spacing, 0);
    return (size_t)fmin(room, 2.6 * sqrt(room)) + 1;
}

static TlTicks choose_y_ticks(const TlCanvas *canvas, const TlFrame *frame) {
    return tl_ticks_choose(frame->bounds.y, frame->y_is_log,
                           ticks_along(frame->height, 1.9 * canvas->style.font_size));
}

static TlTicks choose_x_ticks(const TlCanvas *canvas, const TlFrame *frame) {
    const double em = canvas->style.font_size;
    const TlTicks ticks =
        tl_ticks_choose(frame->bounds.x, frame->x_is_log, ticks_along(frame->width, 3.2 * em));
    const size_t fitting = (size_t)(frame->width / (widest_label(canvas, &ticks) + em));
    return ticks.count <= fitting ? ticks
                                  : tl_ticks_choose(frame->bounds.x, frame->x_is_log, fitting);
}

/* On screen in coarse steps, the first of which holds most labels, so that the frame keeps still.
 */
static double left_margin(const TlCanvas *canvas, const TlTicks *ticks) {
    const double em = canvas->style.font_size, usual = 2.35 * em;
    if (canvas->style.is_printed)
        return (LABEL_ROOM + TICK_ROOM + 0.15) * em + widest_label(canvas, ticks);
    const double excess = fmax(0, widest_label(canvas, ticks) - usual);
    return (LABEL_ROOM + TICK_ROOM) * em + usual + ceil(excess / (1.2 * em)) * 1.2 * em;
}

/* Widens a range about its middle by up to `factor`, but not beyond what the plot's grids cover. */
static TlRange widen(const TlPlot *plot, TlRange range, double factor, bool is_x) {
    TlRange wide = tl_range_pad(range, false, (factor - 1) / 2, (factor - 1) / 2);
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        const TlRange area = is_x ? layer->area.x : layer->area.y;
        if (layer->grid && !layer->is_pinned)
            wide = (TlRange){fmax(wide.low, fmin(area.low, range.low)),
                             fmin(wide.high, fmax(area.high, range.high))};
    }
    return tl_range_drawable(wide, false);
}

/* How many times longer a unit is across than up. */
static double stretch_of(TlBounds bounds, TlBox box) {
    const double aspect = tl_range_half_span(bounds.y, false) / tl_range_half_span(bounds.x, false);
    return CLAMP(aspect, 1e-100, 1e100) * tl_box_width(box) / tl_box_height(box);
}

/* Shows more of the plane where it can, and else makes the frame smaller. */
static void equalise_scales(const TlPlot *plot, TlBounds *bounds, TlBox *box) {
    double stretch = stretch_of(*bounds, *box);
    if (stretch > 1)
        bounds->x = widen(plot, bounds->x, stretch, true);
    else
        bounds->y = widen(plot, bounds->y, 1 / stretch, false);
    stretch = stretch_of(*bounds, *box);
    const double spare_width = tl_box_width(*box) * (1 - CLAMP(1 / stretch, 0.1, 1));
    box->left += spare_width / 2;
    box->right -= spare_width / 2;
    box->bottom -= tl_box_height(*box) * (1 - CLAMP(stretch, 0.1, 1));
}

static TlFrame frame_in(const TlCanvas *canvas, const TlPlot *plot, TlBounds bounds, TlBox box) {
    const double least = fmax(1, 2 / canvas->pixel_scale);
    box.right = fmax(box.right, box.left + least);
    box.bottom = fmax(box.bottom, box.top + least);
    if (plot->has_equal_scales && !plot->x.is_log && !plot->y.is_log)
        equalise_scales(plot, &bounds, &box);
    box = tl_canvas_snap_box(canvas, box);
    return (TlFrame){box.left,
                     box.top,
                     fmax(tl_box_width(box), least),
                     fmax(tl_box_height(box), least),
                     bounds,
                     plot->x.is_log,
                     plot->y.is_log};
}

TlAxes tl_axes_arrange(const TlCanvas *canvas, const TlPlot *plot, TlBounds bounds, TlBox room,
                       TlBox limit) {
    const double em = canvas->style.font_size;
    const double bottom_margin = (TICK_LENGTH + TICK_SIZE * TL_LINE_HEIGHT + LABEL_ROOM - 0.1) * em;
    TlAxes axes = {.room = room};
    /* The margin depends on the ticks, which with equal scales depend on the margin. */
    double margin;
    while ((margin = left_margin(canvas, &axes.y_ticks)) > axes.left_margin) {
        axes.left_margin = margin;
        const TlBox box = {fmax(room.left + margin, limit.left), fmax(room.top, limit.top),
                           fmin(room.right - 0.5 * em, limit.right),
                           fmin(room.bottom - bottom_margin, limit.bottom)};
        axes.frame = frame_in(canvas, plot, bounds, box);
        axes.y_ticks = choose_y_ticks(canvas, &axes.frame);
    }
    /* The labels of plots above each other line up too. */
    if (!plot->has_equal_scales)
        axes.left_margin = fmax(axes.left_margin, limit.left - room.left);
    axes.x_ticks = choose_x_ticks(canvas, &axes.frame);
    return axes;
}

/* A hairline at a value of one axis, between two positions along the other. */
static void draw_mark(const TlCanvas *canvas, const TlFrame *frame, bool is_x, double value,
                      TlRange reach, TlColour colour) {
    const TlScale scale = is_x ? tl_scale_of_x(frame) : tl_scale_of_y(frame);
    const double start = is_x ? frame->left : frame->top,
                 length = is_x ? frame->width : frame->height;
    const double half = tl_canvas_hairline(canvas) / 2;
    double at = tl_scale_position(&scale, value);
    /* At either end it continues the frame, which lies just outside the data. */
    if (at < start + half)
        at = start - half;
    else if (at > start + length - half)
        at = start + length + half;
    tl_canvas_rule(canvas,
                   is_x ? (TlBox){at, reach.low, at, reach.high}
                        : (TlBox){reach.low, at, reach.high, at},
                   colour);
}

void tl_axes_draw_grid(const TlCanvas *canvas, const TlAxes *axes) {
    if (canvas->style.hides_grid)
        return;
    const TlColour colour = tl_style_grey(&canvas->style, 0.085);
    const TlBox box = tl_box_of_frame(&axes->frame);
    for (size_t i = 0; i < axes->x_ticks.count; i++)
        draw_mark(canvas, &axes->frame, true, axes->x_ticks.ticks[i].value,
                  (TlRange){box.top, box.bottom}, colour);
    for (size_t i = 0; i < axes->y_ticks.count; i++)
        draw_mark(canvas, &axes->frame, false, axes->y_ticks.ticks[i].value,
                  (TlRange){box.left, box.right}, colour);
}

static void draw_ticks(const TlCanvas *canvas, const TlAxes *axes, bool is_x, TlColour colour) {
    const TlFrame *frame = &axes->frame;
    const TlTicks *ticks = is_x ? &axes->x_ticks : &axes->y_ticks;
    const double length = TICK_LENGTH * canvas->style.font_size + tl_canvas_hairline(canvas) / 2;
    const double bottom = frame->top + frame->height;
    TlRange reach =
        is_x ? (TlRange){bottom, bottom + length} : (TlRange){frame->left - length, frame->left};
    for (size_t i = 0; i < ticks->count; i++)
        draw_mark(canvas, frame, is_x, ticks->ticks[i].value, reach, colour);

    const TlRange range = is_x ? frame->bounds.x : frame->bounds.y;
    if (!ticks->marks_every_decade ||
        (is_x ? frame->width : frame->height) / tl_range_half_span(range, true) <
            6 * canvas->style.font_size)
        return;
    *(is_x ? &reach.high : &reach.low) += (is_x ? -0.4 : 0.4) * length;
    for (int decade = (int)floor(log10(range.low)); decade <= log10(range.high); decade++) {
        for (int digit = 2; digit <= 9; digit++) {
            const double value = digit * pow(10, decade);
            if (value >= range.low && value <= range.high)
                draw_mark(canvas, frame, is_x, value, reach, colour);
        }
    }
}

/* A label that would touch the one before it is left out. */
static void draw_tick_labels(const TlCanvas *canvas, const TlAxes *axes, bool is_x) {
    const double em = canvas->style.font_size;
    const TlFrame *frame = &axes->frame;
    const TlTicks *ticks = is_x ? &axes->x_ticks : &axes->y_ticks;
    const TlScale scale = is_x ? tl_scale_of_x(frame) : tl_scale_of_y(frame);
    TlBox previous = {0};
    for (size_t i = 0; i < ticks->count; i++) {
        const TlText text = tick_text(canvas, &ticks->ticks[i]);
        const double at = tl_scale_position(&scale, ticks->ticks[i].value);
        const TlPoint corner =
            is_x ? (TlPoint){fmin(at - text.width / 2, axes->room.right + 0.4 * em - text.width),
                             frame->top + frame->height + (TICK_LENGTH + 0.1) * em}
                 : (TlPoint){frame->left - TICK_ROOM * em - text.width, at - text.height / 2};
        const TlBox box = {corner.x - 0.15 * em, corner.y + 0.1 * em,
                           corner.x + text.width + 0.15 * em, corner.y + text.height - 0.1 * em};
        if (tl_box_overlaps(box, previous))
            continue;
        tl_text_draw(canvas, &text, corner, tl_style_numbers(&canvas->style));
        previous = box;
    }
}

/* The label and then the note of the ticks, which is never shortened: the numbers need it. */
static void draw_label(const TlCanvas *canvas, const TlAxes *axes, const TlAxis *axis, bool is_x) {
    const double em = canvas->style.font_size;
    const TlBox box = tl_box_of_frame(&axes->frame);
    const TlRange room = is_x ? (TlRange){axes->room.left, axes->room.right}
                              : (TlRange){box.top - 0.3 * em, axes->room.bottom};
    const double length = room.high - room.low;
    const char *bare = is_x ? axes->x_ticks.note : axes->y_ticks.note;
    g_autofree char *markup = bare[0] ? g_strconcat("(", bare, ")", NULL) : NULL;
    TlText note = tl_text_markup(canvas, markup, (TlTextStyle){.size = TICK_SIZE});
    if (note.width > 0.8 * length)
        note = tl_text_markup(canvas, markup,
                              (TlTextStyle){.size = TICK_SIZE * 0.8 * length / note.width});
    const double gap = note.layout ? 0.6 * em : 0;
    const TlTextStyle type = {.size = axis->is_symbol ? SYMBOL_SIZE : WORD_SIZE,
                              .max_width = fmax(floor(length - note.width - gap), 1)};
    const TlText label =
        (axis->is_symbol ? tl_text_symbol : tl_text_plain)(canvas, axis->label, type);

    const double total = label.width + gap + note.width;
    const double middle = is_x ? (box.left + box.right) / 2 : (box.top + box.bottom) / 2;
    const double start = fmax(room.low, fmin(middle - total / 2, room.high - total));
    const TlColour ink = tl_style_ink(&canvas->style, TL_INK_TRUE_SOLUTION);
    if (!is_x && total <= em) { /* a lone symbol reads better upright */
        const double left = box.left - axes->left_margin + (em - total) / 2;
        tl_text_draw(canvas, &label, (TlPoint){left, middle - 0.55 * label.height}, ink);
        return;
    }
    const TlText *parts[] = {&label, &note};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        const double along = i == 0 ? 0 : label.width + gap;
        const double drop = em - parts[i]->font_size; /* to a common baseline */
        if (is_x)
            tl_text_draw(
                canvas, parts[i],
                (TlPoint){start + along,
                          box.bottom + (TICK_LENGTH + TICK_SIZE * TL_LINE_HEIGHT) * em + drop},
                ink);
        else
            tl_text_draw_upwards(
                canvas, parts[i],
                (TlPoint){box.left - axes->left_margin + drop, start + total - along}, ink);
    }
}

void tl_axes_draw(const TlCanvas *canvas, const TlAxes *axes, const TlPlot *plot) {
    const TlColour colour = tl_style_frame(&canvas->style);
    tl_canvas_outline(canvas, tl_box_of_frame(&axes->frame), colour);
    for (int is_x = 0; is_x <= 1; is_x++) {
        draw_ticks(canvas, axes, is_x, colour);
        draw_tick_labels(canvas, axes, is_x);
        draw_label(canvas, axes, is_x ? &plot->x : &plot->y, is_x);
    }
}
