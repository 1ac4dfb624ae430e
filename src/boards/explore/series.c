#include "boards/explore/series.h"

#include "plot/data/envelope.h"

#include <math.h>

enum {
    MAX_UNTHINNED_NODES = 1 << 18,
    ENVELOPE_POINTS = 1 << 15,
};

struct TlTimeSeries {
    TlNodeRange span;
    uint64_t next_node;
    TlCurve all;          /* one of these two */
    TlEnvelope *envelope; /* is in use */
};

TlNodeRange tl_node_range_whole(const TlExperiment *experiment) {
    const TlGrid grid = tl_grid_of(experiment);
    return (TlNodeRange){grid, 0, grid.step_count + 1};
}

TlNodeRange tl_node_range_covering(const TlExperiment *experiment, TlRange times) {
    const TlGrid grid = tl_grid_of(experiment);
    const double first = floor((times.low - grid.start) / grid.step);
    const double last = ceil((times.high - grid.start) / grid.step);
    return (TlNodeRange){grid, (uint64_t)CLAMP(first, 0, (double)grid.step_count),
                         (uint64_t)CLAMP(last, 0, (double)grid.step_count) + 1};
}

bool tl_node_range_equal(const TlNodeRange *a, const TlNodeRange *b) {
    return a->first == b->first && a->end == b->end;
}

bool tl_node_range_is_thinned(const TlNodeRange *span) {
    return span->end - span->first > MAX_UNTHINNED_NODES;
}

GArray *tl_node_range_times(const TlNodeRange *span) {
    if (tl_node_range_is_thinned(span))
        return NULL;
    const size_t count = (size_t)(span->end - span->first);
    GArray *times = g_array_set_size(tl_doubles_new(count), (guint)count);
    tl_grid_fill_times(&span->grid, span->first, count, (double *)times->data);
    return times;
}

double tl_node_range_fraction(const TlNodeRange *span, uint64_t node) {
    return (double)(node - span->first) / (double)(span->end - span->first);
}

TlTimeSeries *tl_time_series_new(const TlNodeRange *span, GArray *times) {
    TlTimeSeries *series = g_new(TlTimeSeries, 1);
    *series = (TlTimeSeries){.span = *span, .next_node = span->first};
    if (times)
        series->all = (TlCurve){g_array_ref(times), tl_doubles_new(times->len)};
    else
        series->envelope = tl_envelope_new(1, ENVELOPE_POINTS);
    return series;
}

void tl_time_series_free(TlTimeSeries *series) {
    tl_curve_clear(&series->all);
    g_clear_pointer(&series->envelope, tl_envelope_free);
    g_free(series);
}

void tl_time_series_append(TlTimeSeries *series, const double *values, size_t count) {
    if (!series->envelope)
        g_array_append_vals(series->all.values, values, (guint)count);
    for (size_t i = 0; series->envelope && i < count; i++)
        tl_envelope_add(series->envelope, tl_grid_time(&series->span.grid, series->next_node + i),
                        &values[i]);
    series->next_node += count;
}

TlCurve tl_time_series_curve(const TlTimeSeries *series) {
    if (!series)
        return (TlCurve){0};
    if (series->envelope)
        return (TlCurve){tl_envelope_copy_times(series->envelope),
                         tl_envelope_copy_column(series->envelope, 0)};
    const bool is_full = series->next_node == series->span.end;
    return (TlCurve){g_array_ref(series->all.times),
                     is_full ? g_array_ref(series->all.values) : g_array_copy(series->all.values)};
}
