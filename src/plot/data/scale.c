#include "plot/data/scale.h"

#include "base/doubles.h"
#include "plot/data/extremes.h"

#include <float.h>

#define LEAST_SPAN 1e-300
#define LEAST_RELATIVE_SPAN 1e-13

double tl_range_half_span(TlRange range, bool is_log) {
    return tl_scale_warp(range.high, is_log) / 2 - tl_scale_warp(range.low, is_log) / 2;
}

TlScale tl_scale_new(TlRange range, bool is_log, double from, double to) {
    return (TlScale){.half_low = tl_scale_warp(range.low, is_log) / 2,
                     .gain = (to - from) / tl_range_half_span(range, is_log),
                     .origin = from,
                     .is_log = is_log};
}

TlScale tl_scale_of_x(const TlFrame *frame) {
    return tl_scale_new(frame->bounds.x, frame->x_is_log, frame->left, frame->left + frame->width);
}

TlScale tl_scale_of_y(const TlFrame *frame) {
    return tl_scale_new(frame->bounds.y, frame->y_is_log, frame->top + frame->height, frame->top);
}

static double within_doubles(double value) {
    return CLAMP(value, -DBL_MAX, DBL_MAX);
}

double tl_scale_value(const TlScale *scale, double position) {
    const double warped = 2 * (scale->half_low + (position - scale->origin) / scale->gain);
    return scale->is_log ? fmax(within_doubles(pow(10, warped)), DBL_MIN) : within_doubles(warped);
}

TlRange tl_range_drawable(TlRange range, bool is_log) {
    if (isnan(range.low) || isnan(range.high))
        return is_log ? (TlRange){1, 10} : (TlRange){0, 1};
    double low = within_doubles(fmin(range.low, range.high));
    double high = within_doubles(fmax(range.low, range.high));
    if (is_log) {
        if (high <= 0)
            return (TlRange){1, 10};
        high = fmax(high, 10 * LEAST_SPAN);
        low = fmax(low > 0 ? low : high * 1e-6, LEAST_SPAN);
    }
    /* A logarithm near 300 has three digits fewer to spare. */
    const double relative = is_log ? 1e3 * LEAST_RELATIVE_SPAN : LEAST_RELATIVE_SPAN;
    const double least = fmax(relative * fmax(fabs(low), fabs(high)), is_log ? 0 : LEAST_SPAN);
    if (high - low >= least)
        return (TlRange){low, high};
    return (TlRange){within_doubles(low - least), within_doubles(high + least)};
}

TlRange tl_range_pad(TlRange range, bool is_log, double below, double above) {
    const TlScale scale = tl_scale_new(range, is_log, 0, 1);
    return (TlRange){below == 0 ? range.low : tl_scale_value(&scale, -below),
                     above == 0 ? range.high : tl_scale_value(&scale, 1 + above)};
}

TlRange tl_values_range(const double *values, size_t count) {
    TlRange range = tl_values_extremes(values, count);
    if (range.low > -INFINITY && range.high < INFINITY)
        return range;
    range = TL_EMPTY_RANGE;
    for (size_t i = 0; i < count; i++)
        if (isfinite(values[i]))
            range = (TlRange){MIN(values[i], range.low), MAX(values[i], range.high)};
    return range;
}

void tl_values_sort(GArray *values) {
    g_array_sort(values, tl_compare_doubles);
}
