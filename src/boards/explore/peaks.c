#include "boards/explore/peaks.h"

#include <math.h>

enum {
    MOST_READABLE_DIPS = 14,
    MOST_PEAKS = 40,
};

typedef struct {
    size_t count;
    double period; /* the mean time from one to the next */
} Dips;

/* In a dip the error falls to half of a peak and doubles again. */
static Dips find_dips(const TlCurve *errors, TlRange times, double noise_floor) {
    const size_t end = tl_curve_count_until(errors, times.high);
    size_t count = 0, first = 0, last = 0;
    for (size_t i = tl_curve_count_until(errors, times.low); i < end;) {
        double peak = noise_floor, bottom = INFINITY;
        for (; i < end && !(peak > noise_floor && 2 * tl_curve_value(errors, i) < peak); i++)
            peak = MAX(tl_curve_value(errors, i), peak);
        for (; i < end && !(tl_curve_value(errors, i) > 2 * bottom); i++)
            bottom = MIN(tl_curve_value(errors, i), bottom);
        if (i < end) {
            first = count++ == 0 ? i : first;
            last = i;
        }
    }
    if (count < 2)
        return (Dips){count, 0};
    const double stretch = tl_curve_time(errors, last) - tl_curve_time(errors, first);
    return (Dips){count, stretch / (double)(count - 1)};
}

static void add_point(TlCurve *peaks, const TlCurve *errors, size_t index) {
    g_array_append_vals(peaks->times, &g_array_index(errors->times, double, index), 1);
    g_array_append_vals(peaks->values, &g_array_index(errors->values, double, index), 1);
}

/* A line straight to a far higher peak would show a sudden rise too early. */
static void add_onset(TlCurve *peaks, const TlCurve *errors, size_t first, size_t peak) {
    const double sudden_rise = 100, onset_rise = 3;
    const double previous = tl_curve_value(peaks, tl_curve_length(peaks) - 1);
    if (!(tl_curve_value(errors, peak) > sudden_rise * previous))
        return;
    size_t onset = first;
    while (onset < peak && !(tl_curve_value(errors, onset) > onset_rise * previous))
        onset++;
    if (onset < peak)
        add_point(peaks, errors, onset);
}

/* The point of largest error in each stretch of time. */
static TlCurve peaks_of(const TlCurve *errors, double spacing, double divide) {
    const size_t length = tl_curve_length(errors);
    TlCurve peaks = {tl_doubles_new(MOST_PEAKS), tl_doubles_new(MOST_PEAKS)};
    for (size_t first = 0, end = 0; first < length; first = end) {
        const double start = tl_curve_time(errors, 0);
        const double stretch = floor((tl_curve_time(errors, first) - start) / spacing);
        double until = start + (stretch + 1) * spacing;
        /* A short last stretch may hold no peak, so it joins the one before. */
        if (until + spacing > tl_curve_time(errors, length - 1))
            until = INFINITY;
        if (stretch == 0 && divide > tl_curve_time(errors, first))
            until = fmin(until, divide);
        end = MAX(tl_curve_count_until(errors, until), first + 1);
        size_t peak = first;
        for (size_t i = first + 1; i < end; i++)
            if (G_UNLIKELY(tl_curve_value(errors, i) > tl_curve_value(errors, peak)))
                peak = i;
        if (first > 0)
            add_onset(&peaks, errors, first, peak);
        add_point(&peaks, errors, peak);
    }
    return peaks;
}

bool tl_errors_join_peaks(TlCurve *errors, size_t count, TlRange times, double noise_floor,
                          double divide) {
    /* The error passes through zero twice in a period, and its two peaks differ. */
    const double dips_to_a_peak = 2.2;
    g_autofree Dips *dips = g_new(Dips, count);
    Dips most = {0};
    for (size_t i = 0; i < count; i++) {
        dips[i] = find_dips(&errors[i], times, noise_floor);
        most = dips[i].count > most.count ? dips[i] : most;
    }
    if (most.count <= MOST_READABLE_DIPS)
        return false;
    const double stretch = most.period * (double)most.count;
    const double spacing = fmax(dips_to_a_peak * most.period, stretch / MOST_PEAKS);
    for (size_t i = 0; i < count; i++) {
        if (dips[i].count <= MOST_READABLE_DIPS / 2)
            continue;
        const TlCurve peaks = peaks_of(&errors[i], spacing, divide);
        tl_curve_clear(&errors[i]);
        errors[i] = peaks;
    }
    return true;
}
