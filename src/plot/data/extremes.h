#pragma once

#include "plot/data/scale.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

/* The least and greatest value, infinite ones included. NaN never wins. Every curve passes through
 * here several times on its way to the screen, and the compiler does not vectorise it. */
static inline TlRange tl_values_extremes(const double *values, size_t count) {
    TlRange range = TL_EMPTY_RANGE;
    size_t i = 0;
#ifdef __SSE2__
    __m128d low = _mm_set1_pd(INFINITY), high = _mm_set1_pd(-INFINITY);
    __m128d other_low = low, other_high = high;
    for (; i + 4 <= count; i += 4) {
        const __m128d some = _mm_loadu_pd(values + i), others = _mm_loadu_pd(values + i + 2);
        low = _mm_min_pd(some, low);
        high = _mm_max_pd(some, high);
        other_low = _mm_min_pd(others, other_low);
        other_high = _mm_max_pd(others, other_high);
    }
    low = _mm_min_pd(low, other_low);
    high = _mm_max_pd(high, other_high);
    range.low = MIN(low[0], low[1]);
    range.high = MAX(high[0], high[1]);
#endif
    for (; i < count; i++)
        range = (TlRange){MIN(values[i], range.low), MAX(values[i], range.high)};
    return range;
}
