#include "plot/drawing/grids.h"

#include "base/number.h"
#include "plot/data/contour.h"
#include "plot/drawing/stroke.h"

#include <string.h>

enum {
    HEAT_SHADES = 64, /* on each side of 0 */
};

/* 0 if the grid is not all there. */
static size_t count_cells(const TlLayer *layer) {
    const size_t count = layer->grid_width * layer->grid_height;
    return layer->grid && layer->grid->len >= count ? count : 0;
}

static const double *cells_of(const TlLayer *layer) {
    return &g_array_index(layer->grid, double, 0);
}

bool tl_grid_has_blow_up(const TlLayer *layer) {
    for (size_t i = 0, count = count_cells(layer); i < count; i++)
        if (cells_of(layer)[i] == INFINITY)
            return true;
    return false;
}

/* How far the colours reach on the side of 0 that has the given sign. */
static double heat_limit(const TlLayer *layer, double sign, bool *is_exceeded) {
    const size_t count = count_cells(layer), stride = count / 2000 + 1;
    g_autoptr(GArray) sample = g_array_new(FALSE, FALSE, sizeof(double));
    double largest = 0;
    for (size_t i = 0, seen = 0; i < count; i++) {
        const double size = sign * cells_of(layer)[i];
        if (!(size > 0 && isfinite(size)))
            continue;
        largest = MAX(largest, size);
        if (seen++ % stride == 0)
            g_array_append_val(sample, size);
    }
    if (sample->len == 0)
        return 0;
    tl_values_sort(sample);
    const double usual = g_array_index(sample, double, sample->len * 19 / 20);
    const double limit = tl_number_round(largest > 2 * usual ? usual : largest, 2);
    *is_exceeded = largest > 1.05 * limit;
    return limit;
}

TlHeatScale tl_heat_scale_of(const TlLayer *layer) {
    TlHeatScale scale = {0};
    if (layer->heat_range.low < layer->heat_range.high)
        return (TlHeatScale){layer->heat_range, !layer->is_sequential && layer->heat_range.low < 0,
                             !layer->is_sequential && layer->heat_range.high > 0};
    if (layer->is_sequential && count_cells(layer) > 0) {
        scale.range =
            tl_range_drawable(tl_values_range(cells_of(layer), count_cells(layer)), false);
        return scale;
    }
    const double below = heat_limit(layer, -1, &scale.is_exceeded_below);
    const double above = heat_limit(layer, 1, &scale.is_exceeded_above);
    /* Rounding error just beside 0 must not get the strongest colour. */
    const double least = tl_number_round(fmax(below, above) / 20, 1);
    scale.range =
        (TlRange){below > 0 ? -fmax(below, least) : 0, above > 0 ? fmax(above, least) : 0};
    return scale;
}

double tl_fill_opacity(const TlLayer *layer) {
    const double opacity = layer->kind == TL_LAYER_REGION ? 0.2 : 0.13;
    return layer->is_faint || layer->is_pinned ? opacity / 2 : opacity;
}

/* Spreads 0 to `columns` and 0 to `rows` evenly over the layer's area as the frame shows it. */
static TlSeries scales_of_grid(const TlLayer *layer, const TlFrame *frame, size_t columns,
                               size_t rows) {
    TlPoint from, to;
    tl_frame_to_pixel(frame, layer->area.x.low, layer->area.y.low, &from.x, &from.y);
    tl_frame_to_pixel(frame, layer->area.x.high, layer->area.y.high, &to.x, &to.y);
    return (TlSeries){.horizontal =
                          tl_scale_new((TlRange){0, (double)columns}, false, from.x, to.x),
                      .vertical = tl_scale_new((TlRange){0, (double)rows}, false, from.y, to.y)};
}

static void fill_loops(const TlCanvas *canvas, const TlPath *loops, const TlSeries *scales,
                       TlBox box) {
    g_auto(TlPath) loop = {0};
    for (size_t i = 0; i < loops->count; i++) {
        const TlPoint point = {tl_scale_position(&scales->horizontal, loops->points[i].x),
                               tl_scale_position(&scales->vertical, loops->points[i].y)};
        if (!isnan(point.x) && !isnan(point.y)) {
            tl_path_add(&loop, point);
            continue;
        }
        g_auto(TlPath) clipped = tl_path_clip_polygon(&loop, box);
        g_auto(TlPath) thinned = tl_path_thin(&clipped, 0.3 / canvas->pixel_scale);
        tl_path_trace(&thinned, canvas->cr);
        loop.count = 0;
    }
    cairo_set_fill_rule(canvas->cr, CAIRO_FILL_RULE_EVEN_ODD);
    cairo_fill(canvas->cr);
    cairo_set_fill_rule(canvas->cr, CAIRO_FILL_RULE_WINDING);
}

void tl_region_draw(TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame) {
    if (count_cells(layer) == 0 || layer->grid_width < 2 || layer->grid_height < 2)
        return;
    g_auto(TlContour) contour =
        tl_contour_find(cells_of(layer), layer->grid_width, layer->grid_height);
    TlSeries series = scales_of_grid(layer, frame, layer->grid_width - 1, layer->grid_height - 1);
    const TlPen pen = tl_pen_of_layer(canvas, layer);
    tl_canvas_set_colour(canvas, pen.colour, tl_fill_opacity(layer));
    fill_loops(canvas, &contour.loops, &series, tl_box_of_frame(frame));

    series.count = contour.outline.count;
    g_autofree double *x = g_new(double, series.count);
    g_autofree double *y = g_new(double, series.count);
    for (size_t i = 0; i < series.count; i++) {
        x[i] = contour.outline.points[i].x;
        y[i] = contour.outline.points[i].y;
    }
    series.x = x;
    series.y = y;
    tl_stroke_series(canvas, &pen, &series, tl_box_of_frame(frame));
}

typedef struct {
    GArray *pixels; /* of uint32_t, by class or by shade of heat */
    uint32_t blow_up;
    bool is_heat, is_sequential;
    TlRange heat;
} Palette;

static Palette palette_of(const TlStyle *style, const TlLayer *layer) {
    const double opacity = layer->is_faint ? 0.4 : 1;
    Palette palette = {.pixels = g_array_new(FALSE, FALSE, sizeof(uint32_t)),
                       .blow_up = tl_colour_to_pixel(tl_style_blow_up(style), opacity),
                       .is_heat = layer->kind == TL_LAYER_HEAT,
                       .is_sequential = layer->is_sequential};
    size_t count = layer->classes ? g_strv_length(layer->classes) : 0;
    if (palette.is_heat) {
        palette.heat = tl_heat_scale_of(layer).range;
        count = 2 * HEAT_SHADES + 1;
    }
    for (size_t i = 0; i < count; i++) {
        const TlColour colour =
            palette.is_sequential ? tl_style_sequence(style, (double)i / (2 * HEAT_SHADES))
            : palette.is_heat     ? tl_style_heat(style, (double)i / HEAT_SHADES - 1)
                                  : tl_style_class(style, i);
        const uint32_t pixel = tl_colour_to_pixel(colour, opacity);
        g_array_append_val(palette.pixels, pixel);
    }
    return palette;
}

static uint32_t pixel_of_value(const Palette *palette, double value) {
    if (value == INFINITY)
        return palette->blow_up;
    if (palette->is_sequential) {
        value = (value - palette->heat.low) / (palette->heat.high - palette->heat.low) * 2 *
                    HEAT_SHADES +
                0.5;
    } else if (palette->is_heat) {
        const double heat =
            value == 0 ? 0 : value / fabs(value < 0 ? palette->heat.low : palette->heat.high);
        value = (CLAMP(heat, -1, 1) + 1) * HEAT_SHADES + 0.5;
    }
    return value >= 0 && value < palette->pixels->len
               ? g_array_index(palette->pixels, uint32_t, (size_t)value)
               : 0;
}

/* The cell under a position, or −1. */
static ptrdiff_t cell_at(const TlScale *scale, double position, size_t count) {
    const double cell = tl_scale_value(scale, position);
    return cell >= 0 && cell < (double)count ? (ptrdiff_t)cell : -1;
}

/* The cells are enlarged here, because programs that show an SVG would blur them. */
void tl_map_draw(const TlCanvas *canvas, const TlLayer *layer, const TlFrame *frame) {
    if (count_cells(layer) == 0)
        return;
    const TlSeries scales = scales_of_grid(layer, frame, layer->grid_width, layer->grid_height);
    const TlPixels pixels = tl_canvas_pixels(canvas, tl_box_of_frame(frame));
    const size_t width = (size_t)pixels.width;
    g_autofree ptrdiff_t *columns = g_new(ptrdiff_t, width);
    for (size_t x = 0; x < width; x++)
        columns[x] = cell_at(&scales.horizontal, pixels.corner.x + ((double)x + 0.5) / pixels.scale,
                             layer->grid_width);

    const Palette palette = palette_of(&canvas->style, layer);
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, pixels.width, pixels.height);
    uint32_t *target = (uint32_t *)cairo_image_surface_get_data(image);
    ptrdiff_t previous = -1;
    for (int y = 0; target && y < pixels.height; y++, target += width) {
        const ptrdiff_t row = cell_at(&scales.vertical, pixels.corner.y + (y + 0.5) / pixels.scale,
                                      layer->grid_height);
        if (row >= 0 && row == previous) {
            memcpy(target, target - width, width * sizeof *target);
        } else if (row >= 0) {
            const double *cells = cells_of(layer) + (size_t)row * layer->grid_width;
            for (size_t x = 0; x < width; x++)
                target[x] = columns[x] < 0 ? 0 : pixel_of_value(&palette, cells[columns[x]]);
        }
        previous = row;
    }
    cairo_surface_mark_dirty(image);
    tl_canvas_paint(canvas, &pixels, image);
    cairo_surface_destroy(image);
    g_array_unref(palette.pixels);
}
