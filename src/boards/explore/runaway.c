/* Estimates when a run that blew up began to diverge, from the growth of its running maximum. */
#include "boards/explore/runaway.h"

#include <math.h>

/* An unstable method grows by a steady factor or faster. With M the greatest size so far, it sets
 * in where r t − log M is greatest. The rate r is an eighth of that at which log M grows over the
 * whole run, and at most a doubling in each step. */
static double size_before_instability(const TlCurve *curve) {
    const size_t length = tl_curve_length(curve);
    size_t first = 0;
    while (first + 1 < length && !(fabs(tl_curve_value(curve, first)) > 0))
        first++;
    const double start = tl_curve_time(curve, first);
    double size = fabs(tl_curve_value(curve, first));
    const double growth = log(tl_curve_size(curve, length)) - log(size);
    const double rate = fmin(growth / 8, G_LN2 * (double)(length - first)) /
                        (tl_curve_time(curve, length - 1) - start);
    double best = -log(size), best_size = size;
    for (size_t i = first + 1; i < length; i++) {
        size = fmax(size, fabs(tl_curve_value(curve, i)));
        const double lead = rate * (tl_curve_time(curve, i) - start) - log(size);
        if (lead > best) {
            best = lead;
            best_size = size;
        }
    }
    return best_size;
}

double tl_runaway_time(const TlCurve *curve, TlStop stop) {
    const double early_share = 0.92, allowed_growth = 4, runaway_growth = 100;
    const size_t length = tl_curve_length(curve);
    if (stop == TL_STOP_NONE || stop == TL_STOP_EVENT || length < 3)
        return INFINITY;
    const double start = tl_curve_time(curve, 0), end = tl_curve_time(curve, length - 1);
    double size =
        tl_curve_size(curve, tl_curve_count_until(curve, start + early_share * (end - start)));
    if (stop == TL_STOP_UNSTABLE)
        size = fmin(size, size_before_instability(curve));
    if (size == 0 || tl_curve_size(curve, length) < runaway_growth * size)
        return INFINITY;
    size_t last = 0;
    while (last + 1 < length && !(fabs(tl_curve_value(curve, last + 1)) > allowed_growth * size))
        last++;
    return tl_curve_time(curve, last);
}
