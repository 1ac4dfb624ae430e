#pragma once

#include <glib.h>
#include <stdint.h>

/* Finds the local maxima of equally spaced values, in up to 64 series side by side. Rounding ripple
 * about an equilibrium is no maximum. */
typedef struct TlPeaks TlPeaks;

enum {
    TL_PEAKS_ROWS = 512,
};

typedef struct {
    double value;
    double node;  /* where it lies, between the nodes */
    double swing; /* its height above the minimum before it; NaN if there was none */
    double error; /* an estimate of the interpolation's */
} TlPeak;

/* A listener with state embeds this struct as its first member. */
typedef struct TlPeakListener TlPeakListener;
struct TlPeakListener {
    void (*found)(TlPeakListener *self, size_t lane, const TlPeak *peak);
};

TlPeaks *tl_peaks_new(size_t width, TlPeakListener *listener);
void tl_peaks_free(TlPeaks *peaks);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlPeaks, tl_peaks_free)

/* Where to write the next rows, at most TL_PEAKS_ROWS, as block[row * width + lane]. NaN stands for
 * no value. The row before the block is the last one scanned. */
double *tl_peaks_block(TlPeaks *peaks);
void tl_peaks_scan(TlPeaks *peaks, size_t rows);

/* A maximum is reported once the series has fallen from it, so the last one waits for this. */
void tl_peaks_finish(TlPeaks *peaks, size_t lane, double last_value);

/* The maxima of one whole series, as an array of TlPeak. */
GArray *tl_peaks_of_series(const double *values, size_t count);
