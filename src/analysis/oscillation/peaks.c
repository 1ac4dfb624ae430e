/* Local maxima of sampled series: sign changes of the first difference, refined on the cubic
 * through four nodes. */
#include "analysis/oscillation/peaks.h"

#include "base/memory.h"
#include "expr/elementary.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

enum {
    KEPT_ROWS = 3,  /* of the block before, for the interpolation */
    MAX_WIDTH = 64, /* a bit for each lane */
};

/* A swing is ripple below these shares of the value, and of the largest value so far. The second
 * serves an equilibrium at 0. */
static const double RIPPLE_OF_VALUE = 1e-10;
static const double RIPPLE_OF_SCALE = 1e-13;

typedef struct {
    double scale;
    double trough; /* the lowest minimum since the last maximum */
    bool has_candidate;
    TlPeak candidate;
} PeakSeries;

/* Sets a bit of rises[row] for each lane whose value is above that of the row before. */
typedef void (*MarkRises)(const double *block, size_t rows, size_t width, uint64_t *rises);

struct TlPeaks {
    size_t width;
    TlPeakListener *listener;
    MarkRises mark_rises;
    double *rows;       /* KEPT_ROWS, then the block */
    uint64_t node;      /* of the block's first row */
    uint64_t has_risen; /* a bit for each lane, in the row scanned last */
    PeakSeries series[MAX_WIDTH];
};

static void mark_rises_singly(const double *block, size_t rows, size_t width, uint64_t *rises) {
    for (size_t row = 0; row < rows; row++) {
        const double *values = block + row * width, *before = values - width;
        rises[row] = 0;
        for (size_t lane = 0; lane < width; lane++)
            rises[row] |= (uint64_t)(values[lane] > before[lane]) << lane;
    }
}

#ifdef __x86_64__
__attribute__((target("avx2"))) static void mark_rises_avx2(const double *block, size_t rows,
                                                            size_t width, uint64_t *rises) {
    for (size_t row = 0; row < rows; row++) {
        const double *values = block + row * width, *before = values - width;
        uint64_t bits = 0;
        for (size_t lane = 0; lane < 16; lane += 4) {
            const __m256d is_above = _mm256_cmp_pd(_mm256_load_pd(values + lane),
                                                   _mm256_load_pd(before + lane), _CMP_GT_OQ);
            bits |= (uint64_t)_mm256_movemask_pd(is_above) << lane;
        }
        rises[row] = bits;
    }
}

__attribute__((target("avx512f"))) static void mark_rises_avx512(const double *block, size_t rows,
                                                                 size_t width, uint64_t *rises) {
    __m512d before[4];
    for (size_t part = 0; part < 4; part++)
        before[part] = _mm512_load_pd(block - width + 8 * part);
    for (size_t row = 0; row < rows; row++) {
        __mmask8 bits[4];
        for (size_t part = 0; part < 4; part++) {
            const __m512d values = _mm512_load_pd(block + row * width + 8 * part);
            bits[part] = _mm512_cmp_pd_mask(values, before[part], _CMP_GT_OQ);
            before[part] = values;
        }
        rises[row] = _mm512_kunpackb(bits[1], bits[0]) | (uint64_t)_mm512_kunpackb(bits[3], bits[2])
                                                             << 16;
    }
}
#endif

/* A row of a sweep is four vectors. */
static MarkRises fastest_marker(size_t width G_GNUC_UNUSED) {
#ifdef __x86_64__
    if (width == 4 * tl_vector_size() && width >= 16)
        return width == 32 ? mark_rises_avx512 : mark_rises_avx2;
#endif
    return mark_rises_singly;
}

TlPeaks *tl_peaks_new(size_t width, TlPeakListener *listener) {
    g_assert(width <= MAX_WIDTH);
    TlPeaks *peaks = g_new0(TlPeaks, 1);
    peaks->width = width;
    peaks->listener = listener;
    peaks->mark_rises = fastest_marker(width);
    peaks->rows =
        g_aligned_alloc((KEPT_ROWS + TL_PEAKS_ROWS) * width, sizeof(double), TL_CACHE_LINE);
    for (size_t i = 0; i < KEPT_ROWS * width; i++)
        peaks->rows[i] = NAN;
    for (size_t lane = 0; lane < width; lane++)
        peaks->series[lane].trough = NAN;
    return peaks;
}

void tl_peaks_free(TlPeaks *peaks) {
    g_aligned_free(peaks->rows);
    g_free(peaks);
}

double *tl_peaks_block(TlPeaks *peaks) {
    return peaks->rows + KEPT_ROWS * peaks->width;
}

/* The top of the cubic through four values, of which `top` is the highest, at s nodes from it:
 *   p(s) = top + slope·s + second·s²/2 + third·(s³ − s)/6
 * At a jump or a corner a cubic would overshoot, so there the node's own value stands. */
static TlPeak interpolate(double earlier, double before, double top, double after) {
    const double slope = (after - before) / 2;
    const double second = (after - top) - (top - before);
    const double third = second - ((top - before) - (before - earlier));
    if (!(fabs(third) < -0.75 * second))
        return (TlPeak){.value = top, .error = MIN(top - before, top - after)};
    const double s = -slope / second;
    return (TlPeak){
        .value = top + s * (slope / 2 + third * (s * s - 1) / 6),
        .node = s,
        .error = fabs(third) / 16,
    };
}

static bool is_ripple(const PeakSeries *series, double high, double low) {
    return high - low <= RIPPLE_OF_VALUE * fabs(high) + RIPPLE_OF_SCALE * series->scale;
}

static void pass_minimum(TlPeaks *peaks, size_t lane, double value) {
    PeakSeries *series = &peaks->series[lane];
    if (!series->has_candidate) {
        if (!(series->trough < value))
            series->trough = value;
    } else if (!is_ripple(series, series->candidate.value, value)) {
        peaks->listener->found(peaks->listener, lane, &series->candidate);
        series->has_candidate = false;
        series->trough = value;
    }
}

static void pass_maximum(PeakSeries *series, const double *top, size_t width, uint64_t node) {
    if (series->has_candidate ? *top <= series->candidate.value
                              : is_ripple(series, *top, series->trough))
        return;
    series->candidate = interpolate(*(top - 2 * width), *(top - width), *top, top[width]);
    series->candidate.node += (double)node;
    series->candidate.swing = series->candidate.value - series->trough;
    series->has_candidate = true;
}

static void pass_turn(TlPeaks *peaks, size_t lane, size_t row_after, bool rises_after) {
    const double *value = tl_peaks_block(peaks) + row_after * peaks->width + lane - peaks->width;
    if (!isfinite(value[0]) || !isfinite(value[peaks->width]))
        return;
    PeakSeries *series = &peaks->series[lane];
    series->scale = MAX(series->scale, fabs(*value));
    if (rises_after)
        pass_minimum(peaks, lane, *value);
    else
        pass_maximum(series, value, peaks->width, peaks->node + row_after - 1);
}

/* Turns are rare, so their rows are listed first, without a branch to mispredict. */
static void pass_turns(TlPeaks *peaks, size_t rows) {
    uint64_t rises[TL_PEAKS_ROWS + 1];
    uint16_t turning[TL_PEAKS_ROWS + 1];
    rises[0] = peaks->has_risen;
    peaks->mark_rises(tl_peaks_block(peaks), rows, peaks->width, rises + 1);
    peaks->has_risen = rises[rows];
    size_t count = 0;
    for (size_t row = 0; row < rows; row++) {
        turning[count] = (uint16_t)row;
        count += rises[row + 1] != rises[row];
    }
    for (size_t i = 0; i < count; i++) {
        const size_t row = turning[i];
        for (uint64_t turns = rises[row + 1] ^ rises[row]; turns; turns &= turns - 1) {
            const size_t lane = (size_t)__builtin_ctzll(turns);
            pass_turn(peaks, lane, row, rises[row + 1] >> lane & 1);
        }
    }
}

void tl_peaks_scan(TlPeaks *peaks, size_t rows) {
    const size_t width = peaks->width;
    const double *block = tl_peaks_block(peaks);
    for (size_t lane = 0; peaks->node == 0 && rows > 0 && lane < width; lane++)
        peaks->series[lane].scale = isfinite(block[lane]) ? fabs(block[lane]) : 0;

    pass_turns(peaks, rows);
    peaks->node += rows;
    memmove(peaks->rows, peaks->rows + rows * width, KEPT_ROWS * width * sizeof(double));
}

void tl_peaks_finish(TlPeaks *peaks, size_t lane, double last_value) {
    if (isfinite(last_value))
        pass_minimum(peaks, lane, last_value);
}

typedef struct {
    TlPeakListener listener;
    GArray *peaks;
} PeakCollector;

static void collect(TlPeakListener *self, size_t lane G_GNUC_UNUSED, const TlPeak *peak) {
    g_array_append_vals(((PeakCollector *)self)->peaks, peak, 1);
}

GArray *tl_peaks_of_series(const double *values, size_t count) {
    PeakCollector collector = {{collect}, g_array_new(FALSE, FALSE, sizeof(TlPeak))};
    g_autoptr(TlPeaks) peaks = tl_peaks_new(1, &collector.listener);
    for (size_t done = 0; done < count; done += TL_PEAKS_ROWS) {
        const size_t rows = MIN(count - done, TL_PEAKS_ROWS);
        memcpy(tl_peaks_block(peaks), values + done, rows * sizeof(double));
        tl_peaks_scan(peaks, rows);
    }
    if (count > 0)
        tl_peaks_finish(peaks, 0, values[count - 1]);
    return collector.peaks;
}
