#include "plot/drawing/annotations.h"

#include "plot/drawing/grids.h"
#include "plot/drawing/markers.h"
#include "plot/drawing/text.h"

enum {
    MOST_PLACES = 12,
    RULE_WEIGHT = 20,   /* covering a rule or a noted point is as bad as covering so many samples */
    MOST_SAMPLES = 500, /* of a layer, to find where the data are */
};

static TlBox clamp_box(TlBox box, TlBox limit) {
    return (TlBox){
        CLAMP(box.left, limit.left, limit.right), CLAMP(box.top, limit.top, limit.bottom),
        CLAMP(box.right, limit.left, limit.right), CLAMP(box.bottom, limit.top, limit.bottom)};
}

/* What a layer marks, within the frame: a line, a box or a point. False if it is out of sight. */
static bool find_subject(const TlLayer *layer, const TlFrame *frame, TlBox *subject) {
    const TlBox box = tl_box_of_frame(frame);
    TlPoint low, high;
    tl_frame_to_pixel(frame, layer->area.x.low, layer->area.y.low, &low.x, &low.y);
    tl_frame_to_pixel(frame, layer->area.x.high, layer->area.y.high, &high.x, &high.y);
    switch (layer->kind) {
    case TL_LAYER_RULE_X:
        *subject = (TlBox){low.x, box.top, low.x, box.bottom};
        break;
    case TL_LAYER_RULE_Y:
        *subject = (TlBox){box.left, low.y, box.right, low.y};
        break;
    case TL_LAYER_BAND_X:
        *subject = (TlBox){low.x, box.top, high.x, box.bottom};
        break;
    case TL_LAYER_BAND_Y:
        *subject = (TlBox){box.left, high.y, box.right, low.y};
        break;
    case TL_LAYER_NOTE:
        *subject = (TlBox){low.x, low.y, low.x, low.y};
        break;
    default:
        return false;
    }
    if (!tl_box_overlaps(*subject, tl_box_grow(box, 0.01)))
        return false;
    *subject = clamp_box(*subject, box);
    return true;
}

void tl_rule_draw(const TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame) {
    TlBox line;
    if (!find_subject(layer, frame, &line))
        return;
    TlPen pen = tl_pen_of_layer(canvas, layer);
    pen.width *= 0.75;
    if (canvas->is_image)
        pen.width = fmax(1, round(pen.width * canvas->pixel_scale)) / canvas->pixel_scale;
    /* Its edge goes on the edge of a pixel. */
    const double half = pen.width / 2;
    line = tl_canvas_snap_box(
        canvas, (TlBox){line.left - half, line.top - half, line.right - half, line.bottom - half});
    tl_stroke_line(canvas, &pen, (TlPoint){line.left + half, line.top + half},
                   (TlPoint){line.right + half, line.bottom + half});
}

void tl_band_draw(const TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame) {
    TlBox band;
    if (find_subject(layer, frame, &band))
        tl_canvas_fill(canvas, tl_canvas_snap_box(canvas, band),
                       tl_style_ink(&canvas->style, layer->ink), tl_fill_opacity(layer));
}

/* The corner of one of the places for a label, the best first. */
static TlPoint place_of(TlLayerKind kind, TlBox subject, TlPoint size, double gap, int rank) {
    const bool is_other_side = rank % 2;
    const int step = rank / 2;
    const double right_of = subject.right + gap, left_of = subject.left - gap - size.x;
    const double above = subject.top - gap / 2 - size.y, below = subject.bottom + gap / 2;
    switch (kind) {
    case TL_LAYER_RULE_X: {
        const int row = step / 2;
        return (TlPoint){is_other_side ? left_of : right_of,
                         step % 2 ? subject.bottom - (row + 1) * (size.y + gap)
                                  : subject.top + gap + row * (size.y + gap)};
    }
    case TL_LAYER_RULE_Y: {
        const int column = step / 2;
        return (TlPoint){step % 2 ? subject.left + gap + column * (size.x + gap)
                                  : subject.right - (column + 1) * (size.x + gap),
                         is_other_side ? below : above};
    }
    case TL_LAYER_BAND_X:
        return (TlPoint){(subject.left + subject.right - size.x) / 2,
                         is_other_side ? subject.bottom - (step + 1) * (size.y + gap)
                                       : subject.top + gap + step * (size.y + gap)};
    case TL_LAYER_BAND_Y:
        return (TlPoint){is_other_side ? subject.right - gap - size.x - step * size.x / 2
                                       : subject.left + gap + step * size.x / 2,
                         (subject.top + subject.bottom - size.y) / 2};
    default: {
        const int row = step / 2;
        const double distance = gap + row * size.y; /* clear of a marker on the point */
        return (TlPoint){is_other_side ? left_of : right_of,
                         step % 2 ? below + distance : above - distance};
    }
    }
}

/* What a label must keep clear of. */
typedef struct {
    const TlPlot *plot;
    const TlFrame *frame;
    TlBox room;
    double padding;
    GArray *taken;  /* of TlBox */
    TlPath samples; /* of the data, which it covers only if it has to */
} Page;

static void sample_layer(TlPath *samples, const TlLayer *layer, const TlFrame *frame) {
    const TlSeries series = tl_series_of_layer(layer, frame);
    const size_t between = layer->kind == TL_LAYER_LINE ? MOST_SAMPLES / MAX(layer->count, 1) : 0;
    for (size_t i = 0; i < layer->count; i += layer->count / MOST_SAMPLES + 1) {
        const TlPoint from = tl_series_position(&series, i);
        const TlPoint to = tl_series_position(&series, MIN(i + 1, layer->count - 1));
        tl_path_add(samples, from);
        for (size_t j = 1; j < between; j++) {
            const double share = (double)j / (double)between;
            tl_path_add(samples, (TlPoint){from.x + share * (to.x - from.x),
                                           from.y + share * (to.y - from.y)});
        }
    }
}

static bool is_band(const TlLayer *layer) {
    return layer->kind == TL_LAYER_BAND_X || layer->kind == TL_LAYER_BAND_Y;
}

/* Infinite on top of another label. */
static double cost_of_place(const Page *page, TlBox place) {
    for (guint i = 0; i < page->taken->len; i++)
        if (tl_box_overlaps(place, g_array_index(page->taken, TlBox, i)))
            return INFINITY;
    size_t covered = 0;
    for (guint i = 0; i < page->plot->layers->len; i++) {
        const TlLayer *layer = page->plot->layers->pdata[i];
        TlBox subject;
        if (!is_band(layer) && find_subject(layer, page->frame, &subject) &&
            tl_box_overlaps(place, subject))
            covered += RULE_WEIGHT;
    }
    for (size_t i = 0; i < page->samples.count; i++)
        covered += tl_box_contains(place, page->samples.points[i]);
    return 4 * sqrt((double)covered);
}

static bool find_place(const Page *page, const TlLayer *layer, TlBox subject, TlPoint size,
                       TlBox *best) {
    double least_cost = INFINITY;
    for (int rank = 0; rank < MOST_PLACES && rank < least_cost; rank++) {
        const TlPoint wanted = place_of(layer->kind, subject, size, page->padding, rank);
        const double x = CLAMP(wanted.x, page->room.left, page->room.right - size.x);
        const double y = CLAMP(wanted.y, page->room.top, page->room.bottom - size.y);
        const TlBox place = {x, y, x + size.x, y + size.y};
        const double cost = cost_of_place(page, place) + rank;
        if (cost < least_cost) {
            least_cost = cost;
            *best = place;
        }
    }
    return least_cost < INFINITY;
}

/* A patch of the background and the bands. It keeps a label legible over curves, which still show.
 */
static void draw_plate(const TlCanvas *canvas, const Page *page, TlBox place) {
    const double opacity = 0.75;
    place = tl_canvas_snap_box(canvas, place);
    tl_canvas_fill(canvas, place, tl_style_background(&canvas->style), opacity);
    for (guint i = 0; i < page->plot->layers->len; i++) {
        const TlLayer *layer = page->plot->layers->pdata[i];
        TlBox band;
        if (is_band(layer) && find_subject(layer, page->frame, &band) &&
            tl_box_overlaps(place, band))
            tl_canvas_fill(canvas, tl_canvas_snap_box(canvas, clamp_box(place, band)),
                           tl_style_ink(&canvas->style, layer->ink),
                           opacity * tl_fill_opacity(layer));
    }
}

static void draw_label(const TlCanvas *canvas, Page *page, const TlLayer *layer, TlBox subject) {
    const double widest = fmax(1, tl_box_width(page->room) - 2 * page->padding - 1);
    const TlText text =
        tl_text_plain(canvas, layer->label, (TlTextStyle){.size = 0.84, .max_width = widest});
    const TlPoint size = {text.width + 2 * page->padding, text.height};
    TlBox place = {0};
    if (!text.layout || size.y > tl_box_height(page->room) ||
        !find_place(page, layer, subject, size, &place))
        return;
    g_array_append_val(page->taken, place);
    draw_plate(canvas, page, place);
    const TlStyle *style = &canvas->style;
    tl_text_draw(canvas, &text, (TlPoint){place.left + page->padding, place.top},
                 tl_colour_mix(tl_style_ink(style, layer->ink),
                               tl_style_ink(style, TL_INK_TRUE_SOLUTION), 0.3));
}

void tl_annotations_draw_labels(const TlCanvas *canvas, const TlPlot *plot, const TlFrame *frame) {
    const double padding = 0.22 * canvas->style.font_size;
    g_autoptr(GArray) taken = g_array_new(FALSE, FALSE, sizeof(TlBox));
    Page page = {plot,    frame, tl_box_grow(tl_box_of_frame(frame), -padding / 2),
                 padding, taken, {0}};
    for (guint i = 0; i < plot->layers->len; i++)
        sample_layer(&page.samples, plot->layers->pdata[i], frame);
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        TlBox subject;
        if (!find_subject(layer, frame, &subject))
            continue;
        if (layer->kind == TL_LAYER_NOTE && layer->marker != TL_MARKER_NONE) {
            const TlPen pen = tl_pen_of_layer(canvas, layer);
            tl_marker_draw(canvas, &pen, layer->marker, (TlPoint){subject.left, subject.top});
        }
        draw_label(canvas, &page, layer, subject);
    }
    tl_path_clear(&page.samples);
}
