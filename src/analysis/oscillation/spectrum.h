#pragma once

#include <glib.h>
#include <stdbool.h>

/* The one-sided power spectral density, whose integral over the frequency is the variance. */
typedef struct {
    GArray *frequencies; /* of double, in cycles for each unit of time; above 0 */
    GArray *densities;
} TlSpectrum;

void tl_spectrum_clear(TlSpectrum *spectrum);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlSpectrum, tl_spectrum_clear)

/* By Welch's method, from values that are `spacing` apart in time, in segments of at most `longest`
 * values: shorter ones give a coarser but steadier spectrum. Empty if the values are too few. */
TlSpectrum tl_spectrum_of(const double *values, size_t count, double spacing, size_t longest);

/* The frequency of the highest peak, between the bins; NaN if there is no power. */
double tl_spectrum_strongest(const TlSpectrum *spectrum);

/* Whether that peak is a sharp line, rather than the chance top of a broad hump. */
bool tl_spectrum_has_line(const TlSpectrum *spectrum);
