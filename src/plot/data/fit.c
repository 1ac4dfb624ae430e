#include "plot/data/extremes.h"
#include "plot/data/frame.h"
#include "plot/data/probe.h"

#include <float.h>

#define MARGIN 0.05       /* of the span, around what must not touch the frame */
#define HEADROOM 0.16     /* of the span, above the data, for the label of a band */
#define SPARE_ROOM 0.12   /* of the span, gained when a steady axis grows */
#define LEAST_FILL 0.5    /* of a steady axis; it shrinks if the data take less */
#define LEAST_OVERLAP 0.2 /* of the data; an axis that is shorter is no guide */
#define WIDEST_RATIO 1e16 /* of a log axis: the precision of a double */

/* One axis of a plot, and the other one. */
typedef struct {
    const TlPlot *plot;
    const TlAxis *axis, *other;
    bool is_x;
} Direction;

typedef struct {
    TlRange flush;  /* may end on the frame: a span of time, a map */
    TlRange padded; /* needs a margin */
    TlRange marks;  /* rules and bands, which count only where they lie outside the rest */
    bool has_grid, needs_headroom;
} Extent;

static bool is_empty(TlRange range) {
    return range.low > range.high;
}

static double least_shown(const TlAxis *axis) {
    return axis->is_log ? DBL_TRUE_MIN : -DBL_MAX;
}

static void include(TlRange *range, double value, double least) {
    if (value >= least && value <= DBL_MAX) {
        range->low = MIN(range->low, value);
        range->high = MAX(range->high, value);
    }
}

static const double *values_along(const TlLayer *layer, bool is_x) {
    return tl_layer_values(layer, is_x ? layer->x : layer->y);
}

static TlRange range_of_points(const Direction *direction, const TlLayer *layer) {
    const double *values = values_along(layer, direction->is_x);
    const double *others = values_along(layer, !direction->is_x);
    const double least = least_shown(direction->axis);
    TlRange range = TL_EMPTY_RANGE;
    if (direction->is_x && layer->x == layer->instants && !direction->axis->is_log) {
        include(&range, values[0], least);
        include(&range, values[layer->count - 1], least);
        return range;
    }
    const TlRange window =
        direction->other->is_fixed ? direction->other->range : (TlRange){-DBL_MAX, DBL_MAX};
    /* Most stretches of an oscillation add nothing, which their extremes show quickly. */
    const size_t stretch = 128;
    for (size_t first = 0; first < layer->count; first += stretch) {
        const size_t end = MIN(first + stretch, layer->count);
        const TlRange here = tl_values_extremes(values + first, end - first);
        if (here.low >= range.low && here.high <= range.high)
            continue;
        for (size_t i = first; i < end; i++)
            if (others[i] >= window.low && others[i] <= window.high)
                include(&range, values[i], least);
    }
    return range;
}

/* Whether the layer is a bare curve that crosses the plot from left to right. An orbit that
 * happens to do so is not: its equilibrium would be cut in half. */
static bool runs_across(const TlLayer *layer, TlRange range) {
    const double *x = values_along(layer, true);
    if (layer->instants && !tl_layer_is_against_time(layer))
        return false;
    return layer->kind == TL_LAYER_LINE && layer->marker == TL_MARKER_NONE && x[0] <= range.low &&
           x[layer->count - 1] >= range.high;
}

static void include_layer(Extent *extent, const Direction *direction, const TlLayer *layer) {
    const TlRange area = direction->is_x ? layer->area.x : layer->area.y;
    const double least = least_shown(direction->axis);
    const TlLayerKind kind = layer->kind;
    if (kind == TL_LAYER_LINE || kind == TL_LAYER_POINTS) {
        if (layer->count == 0)
            return;
        const TlRange range = range_of_points(direction, layer);
        TlRange *into =
            direction->is_x && runs_across(layer, range) ? &extent->flush : &extent->padded;
        *into = tl_range_unite(*into, range);
    } else if (layer->grid) {
        extent->has_grid = true;
        include(&extent->flush, area.low, least);
        include(&extent->flush, area.high, least);
    } else if (kind == (direction->is_x ? TL_LAYER_BAND_X : TL_LAYER_BAND_Y)) {
        include(&extent->marks, area.low, least);
        include(&extent->marks, area.high, least);
    } else if (kind == TL_LAYER_NOTE ||
               kind == (direction->is_x ? TL_LAYER_RULE_X : TL_LAYER_RULE_Y)) {
        include(&extent->marks, area.low, least);
    }
}

/* Some positive values of each layer, sorted. */
static GArray *sample_values(const Direction *direction) {
    GArray *sample = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < direction->plot->layers->len; i++) {
        const TlLayer *layer = direction->plot->layers->pdata[i];
        const double *values = values_along(layer, direction->is_x);
        for (size_t j = 0; !layer->is_backdrop && j < layer->count; j += layer->count / 200 + 1)
            if (values[j] > 0 && isfinite(values[j]))
                g_array_append_val(sample, values[j]);
    }
    tl_values_sort(sample);
    return sample;
}

/* Keeps the top decades, since what lies far beneath them is rounding. After a blow-up the top ones
 * are nearly empty, and the story is at the bottom. */
static TlRange limit_decades(const Direction *direction, TlRange range) {
    const TlRange top = {range.high / WIDEST_RATIO, range.high};
    if (range.low >= top.low)
        return range;
    if (range.high < 1e6)
        return top;
    g_autoptr(GArray) sample = sample_values(direction);
    if (sample->len == 0 || g_array_index(sample, double, sample->len / 4) >= top.low)
        return top;
    const double low = fmax(g_array_index(sample, double, sample->len / 50), 1 / WIDEST_RATIO);
    return (TlRange){low, fmin(low * WIDEST_RATIO, range.high)};
}

/* Gives a constant, or one that wavers only by rounding, some room about it. */
static TlRange open_up(TlRange range, bool is_log) {
    const double size = fmax(fabs(range.low), fabs(range.high));
    if (range.high - range.low > 1e-13 * size)
        return range;
    if (is_log)
        return (TlRange){range.low / 10, range.high * 10};
    const double room = size > 0 ? size / 10 : 1;
    return (TlRange){range.low - room, range.high + room};
}

/* Empty if there is nothing to fit. `is_exact` says that the range has no margin to play with. */
static TlRange fit_axis(const Direction *direction, bool *is_exact) {
    const bool is_log = direction->axis->is_log;
    *is_exact = true;
    if (direction->axis->is_fixed)
        return tl_range_drawable(direction->axis->range, is_log);

    Extent extent = {.flush = TL_EMPTY_RANGE, .padded = TL_EMPTY_RANGE, .marks = TL_EMPTY_RANGE};
    for (guint i = 0; i < direction->plot->layers->len; i++) {
        const TlLayer *layer = direction->plot->layers->pdata[i];
        extent.needs_headroom |= !direction->is_x && layer->kind == TL_LAYER_BAND_X && layer->label;
        if (!layer->is_backdrop)
            include_layer(&extent, direction, layer);
    }
    const TlRange all = tl_range_unite(tl_range_unite(extent.flush, extent.padded), extent.marks);
    if (is_empty(all))
        return TL_EMPTY_RANGE;
    const bool is_flush_below =
        all.low == extent.flush.low && (extent.has_grid || all.low < extent.padded.low);
    const bool is_flush_above =
        all.high == extent.flush.high && (extent.has_grid || all.high > extent.padded.high);
    *is_exact = is_flush_below && is_flush_above;
    const TlRange shown = open_up(is_log ? limit_decades(direction, all) : all, is_log);
    const TlRange padded =
        tl_range_pad(tl_range_drawable(shown, is_log), is_log, is_flush_below ? 0 : MARGIN,
                     is_flush_above          ? 0
                     : extent.needs_headroom ? HEADROOM
                                             : MARGIN);
    return tl_range_drawable(padded, is_log);
}

static TlRange steady_range(TlRange needed, TlRange previous, bool is_log) {
    /* The data may use up most of their margin before anything moves. */
    const TlRange core = tl_range_pad(needed, is_log, -0.7 * MARGIN, -0.7 * MARGIN);
    const bool grows_down = core.low<previous.low, grows_up = core.high> previous.high;
    const TlRange roomy = tl_range_pad(needed, is_log, SPARE_ROOM, SPARE_ROOM);
    const TlRange kept = {grows_down ? roomy.low : previous.low,
                          grows_up ? roomy.high : previous.high};
    const bool is_too_wide =
        tl_range_half_span(needed, is_log) < LEAST_FILL * tl_range_half_span(kept, is_log);
    /* As when the first data follow an empty preview. */
    const bool is_new =
        tl_range_half_span(previous, is_log) < LEAST_OVERLAP * tl_range_half_span(needed, is_log);
    return is_too_wide || is_new ? needed : tl_range_drawable(kept, is_log);
}

static TlRange choose_range(const Direction *direction, const TlRange *previous) {
    const bool is_log = direction->axis->is_log;
    bool is_exact;
    const TlRange needed = fit_axis(direction, &is_exact);
    if (is_empty(needed))
        return tl_range_drawable(previous ? *previous : (TlRange){NAN, NAN}, is_log);
    if (!previous || is_exact)
        return needed;
    return steady_range(needed, tl_range_drawable(*previous, is_log), is_log);
}

TlBounds tl_plot_fit_steadily(const TlPlot *plot, const TlBounds *previous) {
    return (TlBounds){
        choose_range(&(Direction){plot, &plot->x, &plot->y, true}, previous ? &previous->x : NULL),
        choose_range(&(Direction){plot, &plot->y, &plot->x, false}, previous ? &previous->y : NULL),
    };
}

TlBounds tl_plot_fit(const TlPlot *plot) {
    return tl_plot_fit_steadily(plot, NULL);
}
