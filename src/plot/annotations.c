#include "plot/annotations.h"

#include "plot/grids.h"
#include "plot/markers.h"
#include "plot/text.h"

enum {
    MOST_PLACES = 12,
};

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
    *subject = (TlBox){
        CLAMP(subject->left, box.left, box.right), CLAMP(subject->top, box.top, box.bottom),
        CLAMP(subject->right, box.left, box.right), CLAMP(subject->bottom, box.top, box.bottom)};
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
    case TL_LAYER_RULE_X:
        return (TlPoint){is_other_side ? left_of : right_of,
                         subject.top + gap + step * (size.y + gap)};
    case TL_LAYER_RULE_Y:
        return (TlPoint){subject.right - (step + 1) * (size.x + gap),
                         is_other_side ? below : above};
    case TL_LAYER_BAND_X:
        return (TlPoint){(subject.left + subject.right - size.x) / 2,
                         subject.bottom - (rank + 1) * (size.y + gap)};
    case TL_LAYER_BAND_Y:
        return (TlPoint){subject.left + gap + rank * (size.x + gap) / 2,
                         (subject.top + subject.bottom - size.y) / 2};
    default: {
        const int distance = step / 2;
        return (TlPoint){is_other_side ? left_of : right_of,
                         step % 2 ? below + distance * size.y : above - distance * size.y};
    }
    }
}

/* Takes the first free place that needs no shifting into the frame, else the first free one. */
static bool find_place(const TlLayer *layer, TlBox subject, TlPoint size, double gap, TlBox room,
                       const GArray *taken, TlBox *place) {
    const bool is_band = layer->kind == TL_LAYER_BAND_X || layer->kind == TL_LAYER_BAND_Y;
    for (int attempt = is_band ? MOST_PLACES : 0; attempt < 2 * MOST_PLACES; attempt++) {
        const TlPoint wanted = place_of(layer->kind, subject, size, gap, attempt % MOST_PLACES);
        const double x = CLAMP(wanted.x, room.left, room.right - size.x);
        const double y = CLAMP(wanted.y, room.top, room.bottom - size.y);
        *place = (TlBox){x, y, x + size.x, y + size.y};
        bool is_free = attempt >= MOST_PLACES || (x == wanted.x && y == wanted.y);
        for (guint i = 0; is_free && i < taken->len; i++)
            is_free = !tl_box_overlaps(*place, g_array_index(taken, TlBox, i));
        if (is_free)
            return true;
    }
    return false;
}

void tl_annotations_draw_labels(const TlCanvas *canvas, const TlPlot *plot, const TlFrame *frame) {
    const TlStyle *style = &canvas->style;
    const double padding = 0.22 * style->font_size;
    const TlBox room = tl_box_grow(tl_box_of_frame(frame), -padding / 2);
    g_autoptr(GArray) taken = g_array_new(FALSE, FALSE, sizeof(TlBox));
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        TlBox subject, place;
        if (!find_subject(layer, frame, &subject))
            continue;
        const TlPen pen = tl_pen_of_layer(canvas, layer);
        if (layer->kind == TL_LAYER_NOTE && layer->marker != TL_MARKER_NONE)
            tl_marker_draw(canvas, &pen, layer->marker, (TlPoint){subject.left, subject.top});
        const TlText text = tl_text_plain(
            canvas, layer->label,
            (TlType){.size = 0.84, .max_width = fmax(1, tl_box_width(room) - 2 * padding - 1)});
        const TlPoint size = {text.width + 2 * padding, text.height};
        if (!text.layout || size.y > tl_box_height(room) ||
            !find_place(layer, subject, size, padding, room, taken, &place))
            continue;
        g_array_append_val(taken, place);
        /* A plate keeps it legible over curves, which still show through. */
        const bool is_band = layer->kind == TL_LAYER_BAND_X || layer->kind == TL_LAYER_BAND_Y;
        const TlColour plate =
            tl_colour_mix(tl_style_ground(style), pen.colour, is_band ? tl_fill_opacity(layer) : 0);
        tl_canvas_fill(canvas, tl_canvas_snap_box(canvas, place), plate, 0.8);
        tl_text_draw(canvas, &text, (TlPoint){place.left + padding, place.top},
                     tl_colour_mix(pen.colour, tl_style_ink(style, TL_INK_TRUTH), 0.3));
    }
}
