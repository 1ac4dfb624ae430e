#pragma once

#include "expr/graph.h"

#include <math.h>

/* All numbers from `low` to `high`, which may be infinite. Both are NaN for no number at all. */
typedef struct {
    double low, high;
} TlInterval;

#define TL_WHOLE_LINE ((TlInterval){-INFINITY, INFINITY})

static inline TlInterval tl_interval_point(double value) {
    return (TlInterval){value, value};
}

static inline TlInterval tl_interval_hull(TlInterval a, TlInterval b) {
    return (TlInterval){fmin(a.low, b.low), fmax(a.high, b.high)};
}

static inline double tl_interval_magnitude(TlInterval a) {
    return fmax(fabs(a.low), fabs(a.high));
}

/* Where something smooth stays if samples of it have this range, give or take `share` of its size.
 */
static inline TlInterval tl_interval_band(TlInterval samples, double share) {
    const double margin = samples.high - samples.low + share * tl_interval_magnitude(samples);
    return (TlInterval){samples.low - margin, samples.high + margin};
}

/* Holds every value that tl_op_apply has for arguments in these intervals, but for rounding. */
TlInterval tl_interval_apply(TlOp op, TlInterval a, TlInterval b, TlInterval c);

/* Intervals that hold some expressions, and all their parts, while the inputs range over intervals.
 * Points give points. It does not refer to the graph afterwards. For one thread at a time. */
typedef struct TlEnclosure TlEnclosure;

TlEnclosure *tl_enclosure_new(const TlGraph *graph, const TlNodeId *roots, size_t root_count,
                              const double *parameters);
void tl_enclosure_free(TlEnclosure *enclosure);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlEnclosure, tl_enclosure_free)

/* Says what a past value stays within; at first it may be anything. */
void tl_enclosure_assume(TlEnclosure *enclosure, TlNodeId past_value, TlInterval range);

/* Returns an interval for each node that the roots need, by its id, valid until the next run. The
 * states may be anything if `states` is NULL. */
const TlInterval *tl_enclosure_run(TlEnclosure *enclosure, TlInterval time,
                                   const TlInterval *states);
