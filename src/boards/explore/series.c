#include "boards/explore/series.h"

#include "plot/data/envelope.h"

#include <math.h>

enum {
    MAX_UNTHINNED_NODES = 1 << 18,
    ENVELOPE_POINTS = 1 << 15,
};

struct TlSeries {
    TlSpan span;
    uint64_t next_node;
    TlCurve all;          /* one of these two */
    TlEnvelope *envelope; /* is in use */
};

TlSpan tl_span_whole(const TlExperiment *experiment) {
    const TlGrid grid = tl_grid_of(experiment);
    return (TlSpan){grid, 0, grid.step_count + 1};
}

TlSpan tl_span_covering(const TlExperiment *experiment, TlRange times) {
    const TlGrid grid = tl_grid_of(experiment);
    const double first = floor((times.low - grid.start) / grid.step);
    const double last = ceil((times.high - grid.start) / grid.step);
    return (TlSpan){grid, (uint64_t)CLAMP(first, 0, (double)grid.step_count),
                    (uint64_t)CLAMP(last, 0, (double)grid.step_count) + 1};
}

bool tl_span_equal(const TlSpan *a, const TlSpan *b) {
    return a->first == b->first && a->end == b->end;
}

bool tl_span_is_thinned(const TlSpan *span) {
    return span->end - span->first > MAX_UNTHINNED_NODES;
}

GArray *tl_span_times(const TlSpan *span) {
    if (tl_span_is_thinned(span))
        return NULL;
    const size_t count = (size_t)(span->end - span->first);
    GArray *times = g_array_set_size(tl_doubles_new(count), (guint)count);
    tl_grid_fill_times(&span->grid, span->first, count, (double *)times->data);
    return times;
}

double tl_span_fraction(const TlSpan *span, uint64_t node) {
    return (double)(node - span->first) / (double)(span->end - span->first);
}

TlSeries *tl_series_new(const TlSpan *span, GArray *times) {
    TlSeries *series = g_new(TlSeries, 1);
    *series = (TlSeries){.span = *span, .next_node = span->first};
    if (times)
        series->all = (TlCurve){g_array_ref(times), tl_doubles_new(times->len)};
    else
        series->envelope = tl_envelope_new(1, ENVELOPE_POINTS);
    return series;
}

void tl_series_free(TlSeries *series) {
    tl_curve_clear(&series->all);
    g_clear_pointer(&series->envelope, tl_envelope_free);
    g_free(series);
}

void tl_series_append(TlSeries *series, const double *values, size_t count) {
    if (!series->envelope)
        g_array_append_vals(series->all.values, values, (guint)count);
    for (size_t i = 0; series->envelope && i < count; i++)
        tl_envelope_add(series->envelope, tl_grid_time(&series->span.grid, series->next_node + i),
                        &values[i]);
    series->next_node += count;
}

TlCurve tl_series_curve(const TlSeries *series) {
    if (!series)
        return (TlCurve){0};
    if (series->envelope)
        return (TlCurve){tl_envelope_copy_times(series->envelope),
                         tl_envelope_copy_column(series->envelope, 0)};
    const bool is_full = series->next_node == series->span.end;
    return (TlCurve){g_array_ref(series->all.times),
                     is_full ? g_array_ref(series->all.values) : g_array_copy(series->all.values)};
}
