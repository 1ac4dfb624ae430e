/* The upper envelope of an oscillating error, in its logarithm. The curve is first reduced to the
 * maxima of short stretches. Over those a convex hull is wrapped (Jarvis's march) with chords of
 * bounded length: the shortest that bridge the small lobes, so that it still follows the large ones
 * as they grow and fade. */
#include "boards/explore/upper-envelope.h"

#include <float.h>
#include <math.h>

enum {
    MOST_READABLE_DIPS = 14,
    STRETCHES = 1000, /* across the plot */
};

/* In a dip the error falls to half of a peak and doubles again. Counts no further than is needed.
 */
static size_t count_dips(const TlCurve *errors, TlRange times, double noise_floor) {
    const size_t end = tl_curve_count_until(errors, times.high);
    size_t count = 0;
    for (size_t i = tl_curve_count_until(errors, times.low);
         i < end && count <= MOST_READABLE_DIPS;) {
        double peak = noise_floor, bottom = INFINITY;
        for (; i < end && !(peak > noise_floor && 2 * tl_curve_value(errors, i) < peak); i++)
            peak = MAX(tl_curve_value(errors, i), peak);
        for (; i < end && !(tl_curve_value(errors, i) > 2 * bottom); i++)
            bottom = MIN(tl_curve_value(errors, i), bottom);
        count += i < end;
    }
    return count;
}

/* The logarithm of a line that no error exceeds: each of its corners is as high as the stretches on
 * both sides. It reaches a plot's width beyond `times`, for panning. */
static TlCurve bounding_line(const TlCurve *errors, TlRange times) {
    const double width = times.high - times.low;
    const size_t shown =
        tl_curve_count_until(errors, times.high) - tl_curve_count_until(errors, times.low);
    const size_t end = tl_curve_count_until(errors, times.high + width),
                 size = shown / STRETCHES + 1;
    size_t first = tl_curve_count_until(errors, times.low - width);
    while (first < end && !(tl_curve_value(errors, first) > 0))
        first++;
    TlCurve line = {tl_doubles_new(STRETCHES + 2), tl_doubles_new(STRETCHES + 2)};
    double before = 0;
    for (size_t corner = first; corner < end;
         corner = corner + 1 == end ? end : MIN(corner + size, end - 1)) {
        const double after = tl_curve_range(errors, corner, MIN(corner + size, end)).high;
        const double time = tl_curve_time(errors, corner),
                     height = log(fmax(fmax(before, after), DBL_MIN));
        g_array_append_val(line.times, time);
        g_array_append_val(line.values, height);
        before = size > 1 ? after : 0;
    }
    return line;
}

/* A chord straight to a far higher lobe would show a sudden rise too early, so it ends at the
 * onset. */
static size_t end_of_reach(const TlCurve *line, size_t from, double longest_chord) {
    const double sudden_rise = log(100), onset_rise = log(3), height = tl_curve_value(line, from);
    const size_t end =
        MAX(tl_curve_count_until(line, tl_curve_time(line, from) + longest_chord), from + 2);
    if (tl_curve_range(line, from, end).high <= height + sudden_rise)
        return end;
    size_t onset = from + 1;
    while (tl_curve_value(line, onset) <= height + onset_rise)
        onset++;
    return onset + 1;
}

/* The error starts from 0, and an axis that reached down there would have no room for the rest. */
static void drop_start(TlCurve *line, double duration) {
    const double first_lobes =
        tl_curve_range(line, 0, tl_curve_count_until(line, tl_curve_time(line, 0) + duration)).high;
    guint count = 0;
    while (tl_curve_value(line, count) < first_lobes - log(10))
        count++;
    g_array_remove_range(line->times, 0, count);
    g_array_remove_range(line->values, 0, count);
}

/* Writes the hull's heights, and returns by how much its slope rises at all corners together. */
static double wrap(const TlCurve *line, double longest_chord, double *hull) {
    const double *heights = (const double *)line->values->data,
                 *times = (const double *)line->times->data;
    const size_t last = tl_curve_length(line) - 1;
    double bends = 0, previous = INFINITY;
    hull[0] = heights[0];
    for (size_t from = 0, to = 0; from < last; from = to) {
        const size_t end = end_of_reach(line, from, longest_chord);
        double steepest = -INFINITY;
        to = from + 1;
        for (size_t i = from + 1; i < end; i++) {
            const double slope = (heights[i] - heights[from]) / (times[i] - times[from]);
            to = slope >= steepest ? i : to;
            steepest = MAX(slope, steepest);
        }
        /* A run that ends between two large lobes is no sign of a fall, so the trend goes on. */
        const size_t back = tl_curve_count_until(line, times[from] - longest_chord);
        if (end > last && back < from && times[last] - times[from] < 0.6 * longest_chord) {
            const double trend = fmin((hull[from] - hull[back]) / (times[from] - times[back]), 0);
            to = steepest < trend ? last : to;
            steepest = fmax(steepest, trend);
        }
        for (size_t i = from + 1; i <= to; i++)
            hull[i] = fmax(heights[from] + steepest * (times[i] - times[from]), heights[i]);
        bends += fmax(steepest - previous, 0);
        previous = steepest;
    }
    return bends;
}

static TlCurve envelope_of(const TlCurve *errors, TlRange times) {
    static const double chords[] = {0.06, 0.1, 0.16, 0.26}; /* of the plot's width */
    const double width = times.high - times.low;
    TlCurve line = bounding_line(errors, times);
    if (tl_curve_length(&line) == 0)
        return line;
    drop_start(&line, chords[0] * width);
    g_autofree double *hull = g_new0(double, tl_curve_length(&line));
    const double least_bends = wrap(&line, chords[G_N_ELEMENTS(chords) - 1] * width, hull);
    for (size_t i = 0; i < G_N_ELEMENTS(chords); i++)
        if (wrap(&line, chords[i] * width, hull) <= 1.25 * least_bends + 1 / width)
            break;
    for (size_t i = 0; i < tl_curve_length(&line); i++)
        g_array_index(line.values, double, i) = exp(hull[i]);
    return line;
}

bool tl_upper_envelopes(const TlCurve *errors, size_t count, TlRange times, double noise_floor,
                        TlCurve *envelopes) {
    g_autofree size_t *dips = g_new(size_t, count);
    bool is_tangled = false;
    for (size_t i = 0; i < count; i++) {
        dips[i] = count_dips(&errors[i], times, noise_floor);
        is_tangled |= dips[i] > MOST_READABLE_DIPS;
    }
    for (size_t i = 0; is_tangled && i < count; i++)
        if (dips[i] > MOST_READABLE_DIPS / 2)
            envelopes[i] = envelope_of(&errors[i], times);
    return is_tangled;
}
