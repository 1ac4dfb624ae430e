#include "boards/explore/curve.h"

#include "plot/data/scale.h"

#include <math.h>

void tl_curve_clear(TlCurve *curve) {
    g_clear_pointer(&curve->times, g_array_unref);
    g_clear_pointer(&curve->values, g_array_unref);
}

size_t tl_curve_count_until(const TlCurve *curve, double time) {
    size_t low = 0, high = tl_curve_length(curve);
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (tl_curve_time(curve, middle) <= time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

TlRange tl_curve_range(const TlCurve *curve, size_t first, size_t end) {
    return first < end ? tl_values_range(&g_array_index(curve->values, double, first), end - first)
                       : tl_values_range(NULL, 0);
}

static void append_points(TlCurve *curve, const TlCurve *from, size_t first, size_t end) {
    if (first >= end)
        return;
    const guint count = (guint)(end - first);
    g_array_append_vals(curve->times, &g_array_index(from->times, double, first), count);
    g_array_append_vals(curve->values, &g_array_index(from->values, double, first), count);
}

void tl_curve_splice(TlCurve *curve, TlCurve *detail) {
    const size_t length = tl_curve_length(curve), detail_length = tl_curve_length(detail);
    if (detail_length > 0) {
        const double from = nextafter(tl_curve_time(detail, 0), -INFINITY);
        const double to = tl_curve_time(detail, detail_length - 1);
        TlCurve joined = {tl_doubles_new(length + detail_length),
                          tl_doubles_new(length + detail_length)};
        append_points(&joined, curve, 0, tl_curve_count_until(curve, from));
        append_points(&joined, detail, 0, detail_length);
        append_points(&joined, curve, tl_curve_count_until(curve, to), length);
        tl_curve_clear(curve);
        *curve = joined;
    }
    tl_curve_clear(detail);
}

double tl_curve_size(const TlCurve *curve, size_t end) {
    const TlRange range = tl_curve_range(curve, 0, end);
    return range.low <= range.high ? fmax(-range.low, range.high) : 0;
}

void tl_plot_add_line(TlPlot *plot, const TlLayer *look, const char *label, GArray *x,
                      const TlCurve *y, TlLineParts parts) {
    const size_t length = tl_curve_length(y);
    const size_t ends[] = {parts.faint_until, parts.faint_from, parts.fitted_until};
    for (size_t first = parts.hidden_until, end = 0; first < length; first = end) {
        end = length;
        for (size_t i = 0; i < G_N_ELEMENTS(ends); i++)
            end = ends[i] > first ? MIN(end, ends[i]) : end;
        const bool is_faint = first < parts.faint_until || first >= parts.faint_from;
        const bool is_named = !is_faint || end == length;
        TlLayer *layer = tl_plot_add(plot, TL_LAYER_LINE, look->ink, is_named ? label : NULL);
        label = is_named ? NULL : label;
        layer->dash = look->dash;
        layer->weight = look->weight;
        layer->marker = length == parts.hidden_until + 1 ? TL_MARKER_DOT : look->marker;
        layer->is_faint = look->is_faint || is_faint;
        layer->is_backdrop = look->is_backdrop || first >= parts.fitted_until;
        layer->key = g_strdup(look->key);
        layer->z = look->z ? g_array_ref(look->z) : NULL;
        layer->stands_for_run = look->stands_for_run;
        layer->is_subject = look->is_subject;
        tl_layer_set_points(layer, x, y->values, y->times);
        /* Each part starts on the last point of the one before. */
        layer->first = first > parts.hidden_until ? first - 1 : first;
        layer->count = end - layer->first;
    }
}

void tl_plot_lower_layers(TlPlot *plot, guint first) {
    for (guint i = first; i < plot->layers->len; i++)
        g_ptr_array_insert(plot->layers, (gint)(i - first),
                           g_ptr_array_steal_index(plot->layers, i));
}
