#pragma once

#include "plot/data/frame.h"

#include <math.h>

/* Maps values to positions along one axis. It works on halves, so that no finite range overflows.
 */
typedef struct {
    double half_low, gain, origin;
    bool is_log;
} TlScale;

/* Puts range.low at `from` and range.high at `to`. */
TlScale tl_scale_new(TlRange range, bool is_log, double from, double to);
TlScale tl_scale_of_x(const TlFrame *frame);
TlScale tl_scale_of_y(const TlFrame *frame);

/* A log axis puts zero and less beneath every positive double. */
static inline double tl_scale_warp(double value, bool is_log) {
    return !is_log ? value : value <= 0 ? -1e6 : log10(value);
}

/* Finite, and safe to subtract from another position, unless the value is NaN. */
static inline double tl_scale_position(const TlScale *scale, double value) {
    const double position =
        scale->origin + (tl_scale_warp(value, scale->is_log) / 2 - scale->half_low) * scale->gain;
    return CLAMP(position, -1e300, 1e300);
}

double tl_scale_value(const TlScale *scale, double position);

#define TL_EMPTY_RANGE ((TlRange){INFINITY, -INFINITY})

static inline TlRange tl_range_unite(TlRange one, TlRange other) {
    return (TlRange){fmin(one.low, other.low), fmax(one.high, other.high)};
}

/* The range itself where it can be drawn. Else a near one that is rising, finite, positive on a log
 * axis, and wide enough for doubles to tell its ticks apart. */
TlRange tl_range_drawable(TlRange range, bool is_log);

/* Moves each end outwards by a share of the length that the range has on its axis. */
TlRange tl_range_pad(TlRange range, bool is_log, double below, double above);

/* Half of that length: in decades on a log axis. */
double tl_range_half_span(TlRange range, bool is_log);

/* The least and greatest finite value. Without any, low is above high. */
TlRange tl_values_range(const double *values, size_t count);

/* Sorts doubles, none of them NaN, so that a scale can be fitted to most of them. */
void tl_values_sort(GArray *values);
