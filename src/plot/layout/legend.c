#include "plot/layout/legend.h"

#include "base/i18n.h"
#include "plot/drawing/grids.h"
#include "plot/drawing/markers.h"

#include <string.h>

/* In font sizes. */
#define TEXT_SIZE 0.9
#define ROW_HEIGHT (TEXT_SIZE * TL_LINE_HEIGHT + 0.08)
#define SAMPLE_GAP 0.4
#define ENTRY_GAP 1.0

static bool is_pale(const TlLayer *layer) {
    return layer && layer->is_faint;
}

static void add_entry(TlLegend *legend, TlLegendEntry entry) {
    if (!entry.label || entry.label[0] == '\0')
        return;
    for (size_t i = 0; i < legend->count; i++) {
        if (strcmp(legend->entries[i].label, entry.label) != 0)
            continue;
        if (is_pale(legend->entries[i].layer) && !is_pale(entry.layer))
            legend->entries[i] = entry;
        return;
    }
    if (legend->count < TL_MAX_LEGEND_ENTRIES)
        legend->entries[legend->count++] = entry;
    else
        legend->left_out++;
}

static bool has_class(const TlLayer *layer, size_t index) {
    for (guint i = 0; layer->grid && i < layer->grid->len; i++)
        if (g_array_index(layer->grid, double, i) == (double)index)
            return true;
    return false;
}

/* On screen every class of a map is listed, so that the legend keeps still under a slider. */
static void add_layer(TlLegend *legend, const TlStyle *style, const TlLayer *layer) {
    const TlLayerKind kind = layer->kind;
    if (layer->is_hidden && !style->is_interactive)
        return;
    if (kind == TL_LAYER_LINE || kind == TL_LAYER_POINTS || kind == TL_LAYER_REGION)
        add_entry(legend, (TlLegendEntry){.label = layer->label, .layer = layer});
    for (size_t j = 0; kind == TL_LAYER_CLASSES && layer->classes && layer->classes[j]; j++)
        if (!style->is_printed || has_class(layer, j))
            add_entry(legend, (TlLegendEntry){.label = layer->classes[j],
                                              .colour = tl_style_class(style, j)});
    if (tl_layer_is_map(layer) && tl_grid_has_blow_up(layer))
        add_entry(legend,
                  (TlLegendEntry){.label = _("blows up"), .colour = tl_style_blow_up(style)});
}

typedef enum {
    RANK_SUBJECT,
    RANK_OTHER,
    RANK_GUIDE,
    RANK_PINNED,
    RANK_COUNT,
} Rank;

static Rank rank_of(const TlLayer *layer) {
    if (layer->is_pinned)
        return RANK_PINNED;
    return layer->is_subject ? RANK_SUBJECT : layer->ink == TL_INK_GUIDE ? RANK_GUIDE : RANK_OTHER;
}

/* What is drawn last is often what should be read first. */
static TlLegend list_entries(const TlStyle *style, const TlPlot *plot) {
    TlLegend legend = {0};
    for (Rank rank = 0; rank < RANK_COUNT; rank++)
        for (guint i = 0; i < plot->layers->len; i++)
            if (rank_of(plot->layers->pdata[i]) == rank)
                add_layer(&legend, style, plot->layers->pdata[i]);
    return legend;
}

static double sample_width(const TlCanvas *canvas, const TlLegendEntry *entry) {
    const double em = canvas->style.font_size;
    if (!entry->layer || entry->layer->kind == TL_LAYER_POINTS)
        return 0.8 * em;
    return (entry->layer->kind == TL_LAYER_LINE ? 1.7 : 1.3) * em;
}

/* Fills rows from the left, with no entry wider than `widest`. Returns how many found room. */
static size_t flow(const TlCanvas *canvas, TlLegend *legend, double width, int rows,
                   double widest) {
    const double em = canvas->style.font_size;
    legend->width = legend->height = 0;
    legend->is_cut = false;
    double x = 0;
    int row = 0;
    for (size_t i = 0; i < legend->count; i++) {
        TlLegendEntry *entry = &legend->entries[i];
        const double indent = sample_width(canvas, entry) + SAMPLE_GAP * em;
        entry->text = tl_text_plain(canvas, entry->label, (TlTextStyle){.size = TEXT_SIZE});
        if (indent + entry->text.width > widest)
            entry->text = tl_text_plain(
                canvas, entry->label,
                (TlTextStyle){.size = TEXT_SIZE, .max_width = fmax(widest - indent, 1)});
        if (x > 0 && x + indent + entry->text.width > width) {
            x = 0;
            row++;
        }
        if (row >= rows)
            return i;
        entry->corner = (TlPoint){x, row * ROW_HEIGHT * em};
        x += indent + entry->text.width;
        legend->width = fmax(legend->width, x);
        legend->height = (row * ROW_HEIGHT + TEXT_SIZE * TL_LINE_HEIGHT) * em;
        legend->is_cut |= entry->text.is_cut;
        x += ENTRY_GAP * em;
        legend->rest_corner = (TlPoint){x, entry->corner.y};
    }
    return legend->count;
}

TlLegend tl_legend_arrange(const TlCanvas *canvas, const TlPlot *plot, double width,
                           double height) {
    const double em = canvas->style.font_size;
    const int rows = (int)fmax(1, height / (ROW_HEIGHT * em));
    TlLegend legend = list_entries(&canvas->style, plot);
    double widest = width;
    for (int columns = 1; legend.left_out == 0; columns++) {
        const double share = (width + ENTRY_GAP * em) / columns - ENTRY_GAP * em - 1;
        if (columns > 1 && share < 6 * em)
            break;
        widest = share;
        if (flow(canvas, &legend, width, rows, widest) == legend.count)
            return legend;
    }

    const double rest_width = 3 * em;
    const size_t shown = flow(canvas, &legend, width - rest_width, rows,
                              fmin(widest - rest_width / 2, width - rest_width));
    legend.left_out += legend.count - shown;
    legend.count = shown;
    legend.is_cut = true;
    if (legend.left_out > 0) {
        g_autofree char *rest = g_strdup_printf("+%zu", legend.left_out);
        legend.rest = tl_text_plain(canvas, rest, (TlTextStyle){.size = TEXT_SIZE});
        legend.width = fmax(legend.width, legend.rest_corner.x + legend.rest.width);
    }
    return legend;
}

static void draw_sample(const TlCanvas *canvas, const TlLegendEntry *entry, TlBox box) {
    const TlLayer *layer = entry->layer;
    if (!layer) {
        tl_canvas_fill(canvas, box, entry->colour, 1);
        return;
    }
    TlPen pen = tl_pen_of_layer(canvas, layer);
    pen.opacity *= layer->is_hidden ? 0.25 : 1;
    pen.width = fmin(pen.width, 0.25 * canvas->style.font_size);
    const double y =
        layer->kind == TL_LAYER_REGION ? box.top + pen.width / 2 : (box.top + box.bottom) / 2;
    if (layer->kind == TL_LAYER_REGION)
        tl_canvas_fill(canvas, box, pen.colour, tl_fill_opacity(layer));
    if (layer->kind != TL_LAYER_POINTS)
        tl_stroke_line(canvas, &pen, (TlPoint){box.left + pen.width / 2, y},
                       (TlPoint){box.right - pen.width / 2, y});
    if (tl_marker_of_layer(layer) != TL_MARKER_NONE) {
        pen.width =
            CLAMP(pen.width, 0.08 * canvas->style.font_size, 0.14 * canvas->style.font_size);
        tl_marker_draw(canvas, &pen, tl_marker_of_layer(layer),
                       (TlPoint){(box.left + box.right) / 2, y});
    }
}

TlBox tl_legend_entry_box(const TlCanvas *canvas, const TlLegendEntry *entry, TlPoint corner) {
    const double x = corner.x + entry->corner.x, y = corner.y + entry->corner.y;
    const double width =
        sample_width(canvas, entry) + SAMPLE_GAP * canvas->style.font_size + entry->text.width;
    return (TlBox){x, y, x + width, y + entry->text.height};
}

void tl_legend_draw(const TlCanvas *canvas, const TlLegend *legend, TlPoint corner) {
    const double em = canvas->style.font_size;
    const TlColour ink = tl_style_ink(&canvas->style, TL_INK_TRUE_SOLUTION);
    for (size_t i = 0; i < legend->count; i++) {
        const TlLegendEntry *entry = &legend->entries[i];
        const double x = corner.x + entry->corner.x, y = corner.y + entry->corner.y;
        const double right = x + sample_width(canvas, entry);
        draw_sample(canvas, entry,
                    tl_canvas_snap_box(canvas, (TlBox){x, y + 0.2 * em, right, y + em}));
        tl_text_draw(canvas, &entry->text, (TlPoint){right + SAMPLE_GAP * em, y},
                     entry->layer && entry->layer->is_hidden ? tl_style_grey(&canvas->style, 0.4)
                                                             : ink);
    }
    tl_text_draw(canvas, &legend->rest,
                 (TlPoint){corner.x + legend->rest_corner.x, corner.y + legend->rest_corner.y},
                 tl_style_dim(&canvas->style));
}
