/* Mesh selection by equidistribution (de Boor). The jumps of the polynomials' highest derivative
 * estimate the next one, and so the error. That error counts against the orbit's local speed, since
 * where an orbit lingers, as near a saddle, a small error in the state is a large one in time. */
#include "analysis/continuation/mesh.h"

#include "analysis/continuation/defining-system.h"
#include "analysis/continuation/forcing.h"

#include <float.h>
#include <math.h>

enum {
    MOST_INTERVALS = 800,
    MOST_WAVES = 30,
    MOST_UNKNOWNS = 24000,
};

static size_t most_intervals(const TlProfile *profile) {
    return MIN(MOST_INTERVALS, MOST_UNKNOWNS / TL_DEGREE / profile->state_count);
}

bool tl_mesh_is_largest(const TlProfile *profile) {
    return profile->interval_count >= most_intervals(profile);
}

static double width_of(const TlProfile *profile, size_t interval) {
    return profile->mesh[interval + 1] - profile->mesh[interval];
}

/* For each interval, the size against which its error counts, as a share of the scales. */
static double *find_local_sizes(const TlProfile *profile, const double *scales) {
    const size_t n = profile->state_count, count = profile->interval_count;
    g_autofree double *speeds = g_new0(double, count);
    double fastest = 0, amplitude = 0;
    for (size_t node = 0; node < profile->node_count; node++) {
        const size_t interval = node / TL_DEGREE, next = (node + 1) % profile->node_count;
        const double *values = profile->values + n * node;
        double move = 0;
        for (size_t i = 0; i < n; i++) {
            move = fmax(move, fabs(profile->values[i + n * next] - values[i]) / scales[i]);
            amplitude = fmax(amplitude, fabs(values[i] - profile->values[i]) / scales[i]);
        }
        speeds[interval] += move / width_of(profile, interval);
        fastest = fmax(fastest, speeds[interval]);
    }
    double *sizes = g_new0(double, count);
    for (size_t k = 0; k < count; k++) {
        const double speed =
            fmax(speeds[k], (speeds[(k + 1) % count] + speeds[(k + count - 1) % count]) / 2);
        const double share = profile->cycles > 0 ? 1 : fmax(speed / fastest, 1e-7);
        sizes[k] = fmax(amplitude, 1e-6) * share;
    }
    return sizes;
}

/* How many sine waves the mesh must resolve, however plain the orbit. A forced one may be constant
 * while its perturbations oscillate. */
static double count_waves(const TlEquations *equations, const TlProfile *profile) {
    g_autoptr(TlLinearSystem) system =
        profile->cycles > 0 ? tl_defining_linear_system(equations, profile) : NULL;
    const double natural =
        system ? *profile->period * tl_linear_system_rate(system) / (4 * G_PI) : 0;
    return fmax(MAX(profile->cycles, 1), fmin(natural, MOST_WAVES));
}

/* Intervals per unit of phase. */
static double *find_densities(const TlEquations *equations, const TlProfile *profile,
                              double tolerance) {
    const size_t n = profile->state_count, count = profile->interval_count;
    const double order = TL_DEGREE + 1, constant = order * pow(4, TL_DEGREE);
    g_autofree double *scales = tl_equations_scales(equations, profile);
    g_autofree double *sizes = find_local_sizes(profile, scales);
    g_autofree double *jumps = g_new0(double, 2 * count); /* at the end of each interval */
    double *leading = jumps + count;
    for (size_t i = 0; i < n; i++) {
        for (size_t k = 0; k < count; k++)
            leading[k] = tl_profile_leading_coefficient(profile, k, i);
        for (size_t k = 0; k < count; k++) {
            const size_t next = (k + 1) % count;
            const double widths[] = {width_of(profile, k), width_of(profile, next)};
            const double rounding = 32 * DBL_EPSILON *
                                    fabs(profile->values[i + n * TL_DEGREE * next]) *
                                    pow(4 / fmin(widths[0], widths[1]), TL_DEGREE);
            const double jump = fabs(leading[next] - leading[k]) - rounding;
            jumps[k] = fmax(jumps[k], 2 * jump / (widths[0] + widths[1]) / scales[i]);
        }
    }
    const double least = 0.375 * count_waves(equations, profile) * pow(tolerance, -1 / order);
    double *densities = g_new0(double, count);
    for (size_t k = 0; k < count; k++) {
        const double derivative = (jumps[k] + jumps[(k + count - 1) % count]) / 2;
        densities[k] = fmax(pow(derivative / (constant * sizes[k] * tolerance), 1 / order), least);
    }
    return densities;
}

static GArray *find_breaks(const TlEquations *equations, const TlProfile *profile) {
    if (!equations->switches)
        return g_array_new(FALSE, FALSE, sizeof(double));
    g_autofree double *parameters = tl_equations_parameters(equations, profile->parameters);
    return tl_forcing_breaks(equations->switches, parameters, equations->experiment->start,
                             *profile->period);
}

bool tl_mesh_has_breaks(const TlEquations *equations, const TlProfile *profile) {
    g_autoptr(GArray) breaks = find_breaks(equations, profile);
    size_t matched = 0;
    for (size_t i = 0; i < profile->interval_count && matched < breaks->len; i++)
        matched += fabs(profile->mesh[i] - g_array_index(breaks, double, matched)) < 1e-10;
    return matched == breaks->len;
}

/* The piecewise linear function through the rising points (from[i], to[i]). */
static double interpolate(const double *from, const double *to, size_t count, double x) {
    size_t low = 0, high = count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(from[middle] <= x ? &low : &high) = middle;
    }
    return to[low] + (to[high] - to[low]) * (x - from[low]) / (from[high] - from[low]);
}

TlProfile *tl_mesh_adapt(const TlEquations *equations, const TlProfile *profile, double tolerance) {
    const size_t count = profile->interval_count;
    if (count == 0)
        return tl_profile_copy(profile);
    g_autofree double *densities = find_densities(equations, profile, tolerance);
    g_autofree double *sums = g_new0(double, count + 1);
    for (size_t k = 0; k < count; k++)
        sums[k + 1] = sums[k] + densities[k] * width_of(profile, k);
    const double share = fmin((double)most_intervals(profile) / sums[count], 1);

    g_autoptr(GArray) breaks = find_breaks(equations, profile);
    g_autoptr(GArray) mesh = g_array_new(FALSE, TRUE, sizeof(double));
    g_array_set_size(mesh, 1);
    double from = 0;
    for (guint piece = 0; piece <= breaks->len; piece++) {
        const double end = piece < breaks->len ? g_array_index(breaks, double, piece) : 1;
        const double to = interpolate(profile->mesh, sums, count, end);
        const size_t intervals = (size_t)fmax(ceil(share * (to - from) - 1e-9), 1);
        for (size_t k = 1; k < intervals; k++) {
            const double sum = from + (to - from) * (double)k / (double)intervals;
            const double phase = interpolate(sums, profile->mesh, count, sum);
            g_array_append_val(mesh, phase);
        }
        g_array_append_val(mesh, end);
        from = to;
    }
    return tl_profile_resample(profile, mesh->len - 1, &g_array_index(mesh, double, 0));
}

TlProfile *tl_mesh_bisect(const TlProfile *orbit) {
    const size_t count = 2 * orbit->interval_count;
    g_autofree double *mesh = g_new0(double, count + 1);
    for (size_t i = 0; i <= count; i++)
        mesh[i] = (orbit->mesh[i / 2] + orbit->mesh[(i + 1) / 2]) / 2;
    return tl_profile_resample(orbit, count, mesh);
}
