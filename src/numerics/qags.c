/* QUADPACK's QAGS and QAGI through GSL: Gauss–Kronrod rules, bisected adaptively and extrapolated
 * by the ε-algorithm, which copes with an integrable singularity at a limit. */
#include "numerics/qags.h"

#include <glib.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>
#include <math.h>

enum {
    MOST_INTERVALS = 300,
};

/* Relative to ∫|f|: what is aimed at, and what will do where that cannot be had. */
static const double TOLERANCE = 1e-9, WORST_ERROR = 1e-4;
static const double SAMPLE_RATIO = 1.004;
/* Of a kernel's mass or of a peak's height. */
static const double NEGLIGIBLE = 1e-12;

struct TlQags {
    gsl_integration_workspace *workspace;
};

TlQags *tl_qags_new(void) {
    TlQags *qags = g_new(TlQags, 1);
    qags->workspace = gsl_integration_workspace_alloc(MOST_INTERVALS);
    return qags;
}

void tl_qags_free(TlQags *qags) {
    gsl_integration_workspace_free(qags->workspace);
    g_free(qags);
}

static double call(double s, void *data) {
    TlIntegrand *f = data;
    return f->at(f, s);
}

/* About how much of the integral is rounding error, as where two equal terms are subtracted. */
static double rounding_of(TlIntegrand *f, double a, double b) {
    enum {
        SAMPLES = 32
    };
    const double width = (b - a) / SAMPLES;
    double rounding = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const double s = a + (i + M_SQRT1_2) * width;
        rounding += fabs(f->at(f, s + TOLERANCE * (fabs(s) + width)) - f->at(f, s)) * width;
    }
    return rounding;
}

/* QUADPACK suspects divergence wherever convergence is slow. It is mistaken if the trouble is at a
 * limit, and f grows more slowly than 1/s towards that. */
static bool has_weak_pole(const TlQags *qags, TlIntegrand *f, double a, double b) {
    const gsl_integration_workspace *intervals = qags->workspace;
    const bool is_lower = intervals->alist[intervals->i] == a;
    if (!is_lower && intervals->blist[intervals->i] != b)
        return false;
    const double limit = is_lower ? a : b, far = 1e-5 * (is_lower ? b - a : a - b),
                 near = far / 1e3;
    return fabs(near * f->at(f, limit + near)) < 0.95 * fabs(far * f->at(f, limit + far));
}

static double integrate_piece(TlQags *qags, TlIntegrand *f, double a, double b,
                              bool *has_diverged) {
    gsl_function function = {call, f};
    const bool is_endless = isinf(a) || isinf(b);
    const double near = isinf(a) ? b - 1 - fabs(b) : a, far = isinf(b) ? a + 1 + fabs(a) : b;
    double value, error, size, spread;
    gsl_integration_qk21(&function, near, far, &value, &error, &size, &spread);
    if (!isfinite(size) || (!is_endless && error <= TOLERANCE * size))
        return value;
    const double least = TOLERANCE * size, first = value;
    int status;
    if (isinf(b))
        status = gsl_integration_qagiu(&function, a, least, TOLERANCE, MOST_INTERVALS,
                                       qags->workspace, &value, &error);
    else if (isinf(a))
        status = gsl_integration_qagil(&function, b, least, TOLERANCE, MOST_INTERVALS,
                                       qags->workspace, &value, &error);
    else
        status = gsl_integration_qags(&function, a, b, least, TOLERANCE, MOST_INTERVALS,
                                      qags->workspace, &value, &error);
    if (status == GSL_EDIVERGE && !is_endless && has_weak_pole(qags, f, a, b))
        status = GSL_SUCCESS;
    if (isfinite(value) && status != GSL_EDIVERGE && error <= WORST_ERROR * fmax(size, fabs(value)))
        return value;
    if (!is_endless && isfinite(value) && fabs(value - first) + error <= 100 * rounding_of(f, a, b))
        return first;
    *has_diverged |= is_endless || !isnan(value);
    return NAN;
}

double tl_qags_integrate(TlQags *qags, TlIntegrand *f, double a, double b,
                         const TlKernelShape *shape, bool *has_diverged) {
    double sum = 0;
    for (size_t i = 0; shape && i < shape->cut_count && shape->cuts[i] < b; i++) {
        if (shape->cuts[i] > a) {
            sum += integrate_piece(qags, f, a, shape->cuts[i], has_diverged);
            a = shape->cuts[i];
        }
    }
    return a < b ? sum + integrate_piece(qags, f, a, b, has_diverged) : sum;
}

/* Walks down from a peak until the kernel is negligible or rises again. */
static size_t find_foot(const double *heights, size_t count, size_t peak, bool is_upwards) {
    size_t at = peak;
    while (at > 0 && at + 1 < count && heights[at] > NEGLIGIBLE * heights[peak] &&
           heights[is_upwards ? at + 1 : at - 1] <= heights[at])
        at = is_upwards ? at + 1 : at - 1;
    return at;
}

TlKernelShape tl_kernel_shape(TlIntegrand *kernel, double from, double to, double finest) {
    TlKernelShape shape = {.extent = INFINITY};
    const double samples = ceil(log((to - from) / finest) / log(SAMPLE_RATIO));
    if (!(samples > 2 && samples < 1e6))
        return shape;
    const size_t count = (size_t)samples;
    g_autofree double *distances = g_new(double, 2 * count);
    double *heights = distances + count, mass = 0;
    for (size_t i = 0; i < count; i++) {
        distances[i] = i == 0 ? finest : distances[i - 1] * SAMPLE_RATIO;
        const double height = fabs(kernel->at(kernel, from + distances[i]));
        heights[i] = isnan(height) ? 0 : height;
        mass += heights[i] * distances[i];
    }
    size_t end = count;
    double tail = 0;
    while (end > 0 && (tail += heights[end - 1] * distances[end - 1]) <= NEGLIGIBLE * mass)
        end--;

    /* A peak that is wide for its place needs no help. */
    for (size_t i = 1; i + 1 < end && shape.cut_count + 3 <= TL_MOST_CUTS; i++) {
        if (!(heights[i] > heights[i - 1] && heights[i] >= heights[i + 1]))
            continue;
        const size_t left = find_foot(heights, count, i, false);
        const size_t right = find_foot(heights, end, i, true);
        if (distances[right] < 4 * distances[left]) {
            shape.cuts[shape.cut_count++] = from + distances[left];
            shape.cuts[shape.cut_count++] = from + distances[right];
        }
        i = right;
    }
    if (end > 0 && end < count && isfinite(mass))
        shape.extent = shape.cuts[shape.cut_count++] = from + distances[end];
    return shape;
}
