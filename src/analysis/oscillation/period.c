/* The period of a sequence of maxima: the least p for which maxima p apart agree or converge. */
#include "analysis/oscillation/period.h"

#include <math.h>
#include <stdbool.h>

enum {
    WINDOWS = 6, /* in which a decay must show; chaos imitates six by chance in 1 of 720 */
    FEWEST_IRREGULAR = 20, /* maxima, before their not repeating means anything */
    FEWEST_PASSES = 4,
};

/* Maxima that differ by less than this share of the oscillation's height are the same. */
static const double RESOLUTION = 1e-4;
/* Of the time between two maxima, in nodes. */
static const double TIMING_ERROR = 0.5;
/* A smaller loss of size may be only the nodes drifting along a cycle. */
static const double LEAST_DECAY = 0.05;
/* The share of the height by which settled maxima still move, or to which it has died out. */
static const double SETTLED = 0.05;
static const double LAW_TOLERANCE = 0.1;

/* Whether the sizes tend to 0, rather than to a small limit. Near a Hopf or a period-doubling
 * bifurcation a size s obeys s′ = μs − s³, so u = 1/s² obeys u′ = 2 − 2μu: the size dies out just
 * when u grows at least linearly. That tells the sides apart long before a run has settled. */
static bool dies_out(const double *sizes, size_t count, size_t cycle, double tolerance) {
    const size_t length = count / WINDOWS / cycle * cycle;
    if (length == 0)
        return false;
    sizes += count - WINDOWS * length;
    double levels[WINDOWS] = {0};
    for (size_t window = 0; window < WINDOWS; window++) {
        for (size_t i = 0; i < length; i++)
            levels[window] += sizes[window * length + i] / (double)length;
    }

    double slowest = INFINITY;
    double fastest = 0;
    for (size_t window = 1; window < WINDOWS; window++) {
        if (levels[window] <= tolerance && window > 1)
            return levels[WINDOWS - 1] <= tolerance && slowest > 0 && levels[0] > 4 * tolerance;
        const double decay = log(levels[window - 1] / levels[window]);
        if (!(decay > 0))
            return false;
        slowest = MIN(slowest, decay);
        fastest = MAX(fastest, decay);
    }
    const double early = pow(levels[1] / levels[3], 2);
    const double late = pow(levels[1] / levels[5], 2);
    return fastest < 4 * slowest &&
           levels[WINDOWS - 1] < (1 - LEAST_DECAY) * levels[0] - tolerance &&
           late - early >= early - 1;
}

static bool has_stopped_turning(const TlPeak *peaks, size_t count, double first_node,
                                double last_node) {
    double longest_gap = count == 1 ? peaks[0].node - first_node : 0;
    for (size_t i = 1; i < count; i++)
        longest_gap = MAX(longest_gap, peaks[i].node - peaks[i - 1].node);
    return last_node - peaks[count - 1].node > 3 * longest_gap;
}

/* Whether every `period`-th maximum moves one way only, as when a cycle is approached slowly. */
static bool creeps(const TlPeak *peaks, size_t count, size_t period, double tolerance) {
    if (count < MAX(12, 6 * period))
        return false;
    for (size_t first = 0; first < period; first++) {
        bool rises = false;
        bool falls = false;
        for (size_t i = first + period; i < count; i += period) {
            const double change = peaks[i].value - peaks[i - period].value;
            rises |= change > tolerance / 4;
            falls |= change < -tolerance / 4;
            if (rises && falls)
                return false;
        }
    }
    return true;
}

/* `changes` has room for `count` numbers. */
static bool tends_to_period(const TlPeak *peaks, size_t count, size_t period, double tolerance,
                            double *changes) {
    const size_t change_count = count - period;
    size_t unchanged = 0;
    for (size_t i = 0; i < change_count; i++) {
        changes[i] = fabs(peaks[i + period].value - peaks[i].value);
        unchanged = changes[i] <= tolerance ? unchanged + 1 : 0;
    }
    return unchanged >= MAX(period + 1, count / 3) ||
           dies_out(changes, change_count, period, tolerance) ||
           creeps(peaks, count, period, tolerance);
}

double tl_period_of_peaks(const TlPeak *peaks, size_t count, double first_node, double last_node) {
    if (count == 0 || has_stopped_turning(peaks, count, first_node, last_node))
        return 0;
    const bool are_enough = count >= FEWEST_IRREGULAR;
    /* The earliest are the nearest to the transient. */
    peaks += count / 4;
    count -= count / 4;

    g_autofree double *sizes = g_new(double, count);
    double height = 0;
    double error = 0;
    for (size_t i = 0; i < count; i++) {
        sizes[i] = peaks[i].swing;
        height = fmax(height, peaks[i].swing);
        error = MAX(error, peaks[i].error);
    }
    const double tolerance = RESOLUTION * height + 2 * error;
    if (dies_out(sizes, count, 1, tolerance))
        return 0;
    for (size_t period = 1; period <= TL_MAX_PERIOD && 2 * period < count; period++) {
        if (tends_to_period(peaks, count, period, tolerance, sizes))
            return (double)period;
    }
    return are_enough ? INFINITY : NAN;
}

double tl_period_of_spikes(const TlPeak *peaks, size_t count, double first_node, double last_node) {
    const double of_heights = tl_period_of_peaks(peaks, count, first_node, last_node);
    if (!(of_heights >= 1 && isfinite(of_heights)))
        return of_heights;
    g_autofree TlPeak *gaps = g_new0(TlPeak, count);
    const double mean = (peaks[count - 1].node - peaks[0].node) / (double)(count - 1);
    for (size_t i = 1; i < count; i++)
        gaps[i - 1] =
            (TlPeak){peaks[i].node - peaks[i - 1].node, peaks[i].node, mean, TIMING_ERROR};
    const double of_gaps = tl_period_of_peaks(gaps, count - 1, first_node, last_node);
    if (!(of_gaps >= 1 && isfinite(of_gaps)))
        return of_gaps;
    double period = of_heights;
    while (fmod(period, of_gaps) != 0)
        period += of_heights;
    return period <= TL_MAX_PERIOD ? period : INFINITY;
}

/* By the law in dies_out, the changes of u over equal times form a geometric sequence. */
static bool follows_normal_form(const TlPeak *first, const TlPeak *last) {
    const ptrdiff_t stride = (last - first) / 3;
    double changes[3];
    for (ptrdiff_t i = 0; i < 3; i++)
        changes[i] = pow(first[(i + 1) * stride].swing, -2) - pow(first[i * stride].swing, -2);
    return changes[0] * changes[1] > 0 &&
           fabs(changes[0] * changes[2] / (changes[1] * changes[1]) - 1) < LAW_TOLERANCE;
}

/* Irregular maxima keep passing their mean, which those of a late transient do not. */
static bool recur(const TlPeak *first, const TlPeak *last) {
    double mean = 0;
    for (const TlPeak *peak = first; peak <= last; peak++)
        mean += peak->value / (double)(last - first + 1);
    size_t passes = 0;
    for (const TlPeak *peak = first; peak < last; peak++)
        passes += (peak[0].value < mean) != (peak[1].value < mean);
    return passes >= FEWEST_PASSES;
}

bool tl_period_is_evident(const TlPeak *peaks, size_t count, double period) {
    const TlPeak *first = &peaks[count / 4], *last = &peaks[count - 1];
    if (!isfinite(period))
        return recur(first, last);
    if (period <= 1 && follows_normal_form(first, last))
        return true;
    if (period == 0)
        return !(last->swing > SETTLED * first->swing);
    double height = 0, change = 0;
    const size_t cycle = (size_t)period, gap = (size_t)(last - first) / cycle * cycle;
    for (const TlPeak *peak = first; peak + gap <= last; peak++) {
        height = fmax(height, peak[gap].swing);
        change = fmax(change, fabs(peak[gap].value - peak->value) - 2 * peak->error);
    }
    return change <= SETTLED * height;
}
