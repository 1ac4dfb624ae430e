#include "solver/adaptive/integral-source.h"

#include "solver/adaptive/breaks.h"

#include <float.h>
#include <math.h>

void tl_integral_source_clear(TlIntegralSource *source) {
    g_clear_pointer(&source->history_breaks, g_array_unref);
}

double tl_integral_source_read(TlIntegralSource *source, size_t state, unsigned order,
                               double time) {
    if (isnan(time))
        return NAN;
    if (time < source->experiment->start)
        return tl_history_read(source->history, state, order, time);
    source->oldest = MIN(source->oldest, time);
    if (time > source->newest) {
        source->newest = time;
        source->newest_state = state;
    }
    return source->read(source->owner, state, order, time);
}

static double split_history(TlIntegralSource *source, double low, double high, double margin) {
    const double start = source->experiment->start;
    if (!tl_history_has_switches(source->history))
        return NAN;
    if (!source->history_breaks) {
        source->history_breaks = g_array_new(FALSE, FALSE, sizeof(TlBreak));
        source->searched_from = start;
    }
    while (low < source->searched_from) {
        const double from = start - 2 * fmax(start - source->searched_from, 1e-3 * (start - low));
        tl_history_find_breaks(source->history, from, source->searched_from, margin,
                               source->history_breaks);
        source->searched_from = from;
    }
    double before, after;
    tl_breaks_around(source->history_breaks, (low + high) / 2, &before, &after);
    return before > low ? before : after < high ? after : NAN;
}

double tl_integral_source_split(TlIntegralSource *source, size_t state, double low, double high,
                                double margin) {
    const double start = source->experiment->start;
    low += margin;
    high -= margin;
    if (!(low < high))
        return NAN;
    if (low < start)
        return start < high ? start : split_history(source, low, high, margin);
    if (!source->past || source->past->count == 0)
        return NAN;
    if (low < source->past->archived_until && source->past->archived_until < high)
        return source->past->archived_until;
    const TlPast *past = tl_past_holding(source->past, &state, high);
    const TlSegment *segment =
        tl_past_segment(past, tl_past_search_near(past, (low + high) / 2, past->count));
    if (low < segment->end && segment->end < high)
        return segment->end;
    return low < segment->start && segment->start < high ? segment->start : NAN;
}
