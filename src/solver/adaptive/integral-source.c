/* Reads the solution for integrals, and tells quadrature where to split: at the ends of steps, and
 * at the jumps and pulses of the history. */
#include "solver/adaptive/integral-source.h"

#include "solver/adaptive/breaks.h"

#include <math.h>

enum {
    MOST_PULSES = 16, /* in each doubling of the history's length */
    GRADING_LEVELS = 8,
};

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

/* Panels shrink towards the time, so that some of them fit a pulse there of any width. */
static void grade_towards(GArray *breaks, double time, double length) {
    for (int level = 1; level <= GRADING_LEVELS; level++) {
        tl_breaks_add(breaks, time - ldexp(length, -3 * level), 0);
        tl_breaks_add(breaks, time + ldexp(length, -3 * level), 0);
    }
}

static void search_history(TlIntegralSource *source, double from, double to, double resolution) {
    const double length = to - from;
    if (tl_history_has_switches(source->history))
        tl_history_find_breaks(source->history, from, to, resolution, source->history_breaks);
    for (int count = 0; count < MOST_PULSES && from < to; count++) {
        const double pulse = tl_history_find_pulse(source->history, from, to);
        if (!isnan(pulse))
            grade_towards(source->history_breaks, pulse, length);
        from = pulse + length / 256;
    }
}

static double split_history(TlIntegralSource *source, double low, double high, double margin) {
    const double start = source->experiment->start;

    if (!source->history_breaks) {
        source->history_breaks = g_array_new(FALSE, FALSE, sizeof(TlBreak));
        source->searched_from = start;
    }
    while (low < source->searched_from) {
        const double from = start - 2 * fmax(start - source->searched_from, 1e-3 * (start - low));
        search_history(source, from, source->searched_from, margin);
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
