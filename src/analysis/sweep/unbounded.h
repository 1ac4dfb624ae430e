#pragma once

#include "analysis/sweep/measure.h"

/* Tells a run that grows without bound from one that is only slow to settle, and rest from a pause.
 */

/* Whether the observed part of a run gives cause for a closer look. `values` are the quantity's at
 * its beginning, middle and end. */
bool tl_seems_to_grow(const TlMeasure *measure, const TlMeasurement *found, const double values[3]);

/* Whether a run that has had no maximum for the time `silence` may only be in the slow part of a
 * cycle. */
bool tl_may_be_pausing(const TlExperiment *experiment, const double values[3], double silence,
                       double longest_gap);

/* A state that has ended so far from its start that it may be running away; or TL_NOT_FOUND. */
size_t tl_find_huge_state(const TlExperiment *experiment, const double *states);

typedef enum {
    TL_TREND_BOUNDED,
    TL_TREND_UNDECIDED, /* it is still gathering speed, and may yet level off; or it claims rest and
                           moves again */
    TL_TREND_UNBOUNDED,
} TlTrend;

/* Runs up to tl_lanes_width() experiments on for up to 16 times their length, and writes what one
 * quantity then does. Steady growth like a power of t counts only with `counts_powers`. False if
 * the monitor cancelled. */
bool tl_find_trends(const TlExperiment *const *experiments, size_t count, size_t quantity,
                    bool counts_powers, const bool *claims_rest, TlTrend *trends,
                    TlMonitor *monitor);
