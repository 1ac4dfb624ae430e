#include "solver/reference/pace.h"

#include <glib.h>
#include <math.h>
#include <stdbool.h>

static const double SAFETY = 0.85, MOST_GROWTH = 6, MOST_SHRINKING = 0.2;

/* error^(−1/8) */
static double length_factor(double error) {
    return 1 / sqrt(sqrt(sqrt(error)));
}

/* Where the error has been rising from step to step, it expects that to go on (Gustafsson). */
void tl_pace_accept(TlPace *pace, double length, double error) {
    error = MAX(error, 1e-12);
    double factor = SAFETY * length_factor(error);
    if (pace->last_error > 0) {
        const double trend = length / pace->last_length * length_factor(error / pace->last_error);
        factor *= CLAMP(trend, 0.5, 1);
    }
    const bool was_cut_short = length < 0.9 * pace->length;
    pace->last_error = was_cut_short ? 0 : MAX(error, 1e-3);
    pace->last_length = length;
    const double next = length * MIN(factor, pace->rejections > 0 ? 1 : MOST_GROWTH);
    pace->length = was_cut_short && factor > 1 ? MAX(next, pace->length) : next;
    pace->rejections = 0;
}

void tl_pace_reject(TlPace *pace, double length, double error) {
    const double factor = isfinite(error) ? SAFETY * length_factor(error) : 0.4;
    /* Failing again suggests a lower order than the method's: a kink, or stiffness. */
    const double most = pace->rejections++ > 0 ? 0.5 : SAFETY;
    pace->length = length * CLAMP(factor, MOST_SHRINKING, most);
}
