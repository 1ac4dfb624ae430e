#include "plot/layout/layout.h"

#include "base/i18n.h"
#include "plot/drawing/annotations.h"
#include "plot/drawing/area.h"
#include "plot/drawing/depth.h"
#include "plot/drawing/field.h"
#include "plot/drawing/grids.h"
#include "plot/drawing/markers.h"
#include "plot/layout/colour-bar.h"
#include "plot/layout/cube.h"
#include "plot/layout/sheet.h"

TlLayout tl_layout_arrange(const TlCanvas *canvas, const TlPlot *plot, const TlBounds *bounds,
                           TlBox page, const TlBox *limit) {
    const double em = canvas->style.font_size;
    const TlBox room = {page.left + 0.75 * em, page.top + 0.55 * em, page.right - 0.75 * em,
                        page.bottom - 0.35 * em};
    TlBox heading_room = room;
    heading_room.bottom = room.top + fmax(0.38 * (tl_box_height(room) - 2 * em), 4.1 * em);
    TlLayout layout = {.heading = tl_heading_arrange(canvas, plot, heading_room), .body = room};
    layout.body.top = layout.heading.bottom + 0.6 * em;
    if (!tl_plot_has_axes(plot))
        return layout;

    const TlBounds shown = bounds ? (TlBounds){tl_range_drawable(bounds->x, plot->x.is_log),
                                               tl_range_drawable(bounds->y, plot->y.is_log)}
                                  : tl_plot_fit(plot);
    if (plot->spatial) {
        layout.axes.frame = tl_cube_frame(canvas, shown, layout.body);
        return layout;
    }
    TlBox axes_room = layout.body;
    axes_room.left -= 0.2 * em;
    axes_room.right -= tl_colour_bar_width(canvas, plot);
    layout.axes = tl_axes_arrange(canvas, plot, shown, axes_room, limit ? *limit : page);
    /* A legend ends with its frame, and not above a colour bar. */
    TlHeading *heading = &layout.heading;
    const double overhang = heading->legend_corner.x + heading->legend.width -
                            tl_box_of_frame(&layout.axes.frame).right;
    heading->legend_corner.x -= CLAMP(overhang, 0, heading->legend_slack);
    return layout;
}

static void draw_message(const TlCanvas *canvas, const char *message, TlBox room) {
    const double em = canvas->style.font_size;
    TlTextStyle type = {.is_centred = true,
                        .max_width = fmax(1, fmin(tl_box_width(room) - em, 32 * em))};
    TlText text = {.is_cut = true};
    for (int tenths = 10; tenths >= 8 && text.is_cut; tenths--) {
        type.size = tenths / 10.0;
        type.max_lines = (int)fmax(1, tl_box_height(room) / (TL_LINE_HEIGHT * type.size * em));
        text = tl_text_plain(canvas, message, type);
    }
    tl_text_draw(canvas, &text,
                 (TlPoint){(room.left + room.right - text.width) / 2,
                           room.top + 0.45 * (tl_box_height(room) - text.height)},
                 tl_style_dim(&canvas->style));
}

static void draw_points(TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame,
                        bool is_over_map) {
    const TlSeries series = tl_series_of_layer(layer, frame);
    TlPen pen = tl_pen_of_layer(canvas, layer);
    pen.has_halo = is_over_map;
    if (layer->kind == TL_LAYER_LINE && layer->z)
        tl_stroke_in_depth(canvas, &pen, &series, tl_layer_values(layer, layer->z),
                           tl_box_of_frame(frame));
    else if (layer->kind == TL_LAYER_LINE)
        tl_stroke_series(canvas, &pen, &series, tl_box_of_frame(frame));
    if (tl_marker_of_layer(layer) != TL_MARKER_NONE)
        tl_markers_draw(canvas, &pen, tl_marker_of_layer(layer), &series, tl_box_of_frame(frame));
}

static void draw_layer(TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame,
                       bool is_over_map) {
    switch (layer->kind) {
    case TL_LAYER_LINE:
    case TL_LAYER_POINTS:
        draw_points(canvas, layer, frame, is_over_map);
        break;
    case TL_LAYER_RULE_X:
    case TL_LAYER_RULE_Y:
        tl_rule_draw(canvas, layer, frame);
        break;
    case TL_LAYER_BAND_X:
    case TL_LAYER_BAND_Y:
        tl_band_draw(canvas, layer, frame);
        break;
    case TL_LAYER_REGION:
        tl_region_draw(canvas, layer, frame);
        break;
    case TL_LAYER_CLASSES:
    case TL_LAYER_HEAT:
        tl_map_draw(canvas, layer, frame);
        break;
    case TL_LAYER_AREA:
        tl_area_draw(canvas, layer, frame);
        break;
    case TL_LAYER_POLYGON:
        tl_polygon_draw(canvas, layer, frame);
        break;
    case TL_LAYER_FIELD:
        tl_field_draw(canvas, layer, frame);
        break;
    case TL_LAYER_NOTE:
        break;
    }
}

/* Such as the error of a method that is exact. An empty frame would not say so. */
static bool is_all_zero(const TlPlot *plot) {
    bool has_zero = false;
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        const double *y = tl_layer_values(layer, layer->y);
        for (size_t j = 0; !layer->is_backdrop && j < layer->count; j++) {
            if (y[j] != 0 && !isnan(y[j]))
                return false;
            has_zero |= y[j] == 0;
        }
    }
    return has_zero;
}

static void draw_data(TlCanvas *canvas, const TlPlot *plot, const TlAxes *axes) {
    const TlFrame *frame = &axes->frame;
    if (plot->spatial)
        tl_cube_draw(canvas, plot, frame);
    else
        tl_axes_draw_grid(canvas, axes);
    cairo_save(canvas->cr);
    tl_canvas_clip(canvas, tl_box_of_frame(frame));
    bool is_over_map = false;
    for (guint i = 0; i < plot->layers->len; i++) {
        draw_layer(canvas, plot->layers->pdata[i], frame, is_over_map);
        is_over_map |= tl_layer_is_map(plot->layers->pdata[i]);
    }
    tl_annotations_draw_labels(canvas, plot, frame);
    if (plot->y.is_log && is_all_zero(plot))
        draw_message(canvas, _("Every value is exactly 0, which a logarithmic axis cannot show."),
                     tl_box_of_frame(frame));
    cairo_restore(canvas->cr);
    if (!plot->spatial)
        tl_axes_draw(canvas, axes, plot);
    tl_colour_bar_draw(canvas, plot, frame);
}

void tl_layout_draw(TlCanvas *canvas, const TlPlot *plot, const TlLayout *layout) {
    cairo_save(canvas->cr);
    cairo_new_path(canvas->cr);
    tl_heading_draw(canvas, &layout->heading);
    if (plot->message)
        draw_message(canvas, plot->message, layout->body);
    else if (plot->sheet.column_count > 0)
        tl_sheet_draw(canvas, &plot->sheet, layout->body);
    else
        draw_data(canvas, plot, &layout->axes);
    cairo_restore(canvas->cr);
}
