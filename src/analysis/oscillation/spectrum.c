/* The power spectral density by Welch's method: the mean of periodograms of half-overlapping
 * segments under a Hann window. */
#include "analysis/oscillation/spectrum.h"

#include <gsl/gsl_fft_real.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum {
    SHORTEST_SEGMENT = 16,
    LINE_BINS = 4, /* within which a pure tone has died away */
};

void tl_spectrum_clear(TlSpectrum *spectrum) {
    g_clear_pointer(&spectrum->frequencies, g_array_unref);
    g_clear_pointer(&spectrum->densities, g_array_unref);
}

/* Adds the squared sizes of the transform of one segment, without its mean and under the window. */
static void add_segment(const double *values, const double *window, size_t length, double *scratch,
                        double *powers) {
    const double mean = gsl_stats_wmean(window, 1, values, 1, length);
    for (size_t i = 0; i < length; i++)
        scratch[i] = (values[i] - mean) * window[i];
    /* With a power of two this allocates nothing and cannot reach GSL's global error handler. */
    gsl_fft_real_radix2_transform(scratch, 1, length);
    for (size_t bin = 1; bin < length / 2; bin++)
        powers[bin - 1] +=
            scratch[bin] * scratch[bin] + scratch[length - bin] * scratch[length - bin];
}

TlSpectrum tl_spectrum_of(const double *values, size_t count, double spacing, size_t longest) {
    const TlSpectrum spectrum = {g_array_new(FALSE, TRUE, sizeof(double)),
                                 g_array_new(FALSE, TRUE, sizeof(double))};
    longest = MIN(longest, count / 2);
    if (longest < SHORTEST_SEGMENT)
        return spectrum;
    /* At least three segments, which overlap by about half. */
    const size_t length = (size_t)1 << (g_bit_storage(longest) - 1);
    const size_t segment_count = (2 * count + length - 1) / length - 1;

    g_autofree double *window = g_new(double, length);
    for (size_t i = 0; i < length; i++)
        window[i] = (1 - cos(2 * G_PI * (double)i / (double)length)) / 2;
    const double window_power = 3.0 / 8 * (double)length;

    const guint bin_count = (guint)(length / 2 - 1);
    double *frequencies =
        &g_array_index(g_array_set_size(spectrum.frequencies, bin_count), double, 0);
    double *densities = &g_array_index(g_array_set_size(spectrum.densities, bin_count), double, 0);
    g_autofree double *scratch = g_new(double, length);
    for (size_t segment = 0; segment < segment_count; segment++)
        add_segment(values + (count - length) * segment / (segment_count - 1), window, length,
                    scratch, densities);
    for (size_t i = 0; i < bin_count; i++) {
        frequencies[i] = (double)(i + 1) / ((double)length * spacing);
        densities[i] *= 2 * spacing / (window_power * (double)segment_count);
    }
    return spectrum;
}

double tl_spectrum_strongest(const TlSpectrum *spectrum) {
    const size_t count = spectrum->densities->len;
    if (count == 0)
        return NAN;
    const double *densities = &g_array_index(spectrum->densities, double, 0);
    const size_t top = gsl_stats_max_index(densities, 1, count);
    if (!(densities[top] > 0))
        return NAN;
    /* The centre of the peak's power. */
    const size_t first = top - MIN(top, 2);
    return gsl_stats_wmean(densities + first, 1,
                           &g_array_index(spectrum->frequencies, double, first), 1,
                           MIN(top + 3, count) - first);
}

bool tl_spectrum_has_line(const TlSpectrum *spectrum) {
    const size_t count = spectrum->densities->len;
    if (count == 0)
        return false;
    const double *densities = &g_array_index(spectrum->densities, double, 0);
    const size_t top = gsl_stats_max_index(densities, 1, count);
    const size_t first = MIN(top + LINE_BINS, count - 1);
    return densities[top] >
           10 * gsl_stats_mean(densities + first, 1, MIN(LINE_BINS, count - first));
}
