/* Finds the first zero crossing of several functions: samples them at a spacing that follows their
 * curvature, and bisects the first interval with a crossing. */
#include "solver/adaptive/scan.h"

#include <float.h>
#include <glib.h>
#include <math.h>
#include <string.h>

enum {
    SAMPLES = 4,
    MOST_INTERVALS = 400,
};

/* Unevenly spaced, so that a periodic guard cannot hide between them. */
static const double FRACTIONS[SAMPLES] = {0, 0.381966, 0.707107, 1};
static const double FIRST_SPACING = 1e-7; /* of the span */

TlGuardRange tl_guard_range_of_mode(TlOp op, double mode) {
    const TlGuardRange negative = {-INFINITY, -DBL_TRUE_MIN, false};
    if (op == TL_OP_FLOOR)
        return (TlGuardRange){mode, fmax(mode, nextafter(mode + 1, -INFINITY)), false};
    if (op != TL_OP_SIGN)
        return (mode != 0) == (op == TL_OP_LESS) ? negative : (TlGuardRange){0, INFINITY, false};
    if (mode == 0)
        return (TlGuardRange){0, 0, false};
    return mode < 0 ? negative : (TlGuardRange){DBL_TRUE_MIN, INFINITY, false};
}

void tl_scanner_init(TlScanner *scanner, void (*measure)(TlScanner *, double, double *),
                     size_t count, double span) {
    *scanner = (TlScanner){.measure = measure,
                           .count = count,
                           .ranges = g_new0(TlGuardRange, count),
                           .rounding = g_new0(double, count),
                           .spacing = FIRST_SPACING * span,
                           .samples = g_new0(double, SAMPLES *count)};
}

void tl_scanner_clear(TlScanner *scanner) {
    g_free(scanner->ranges);
    g_free(scanner->rounding);
    g_free(scanner->samples);
}

static bool is_outside(const TlGuardRange *range, double guard, double rounding) {
    return (isnan(guard) != 0) != range->undefined || guard < range->low - rounding ||
           guard > range->high + rounding;
}

static bool any_outside(const TlScanner *scanner, const double *guards) {
    for (size_t k = 0; k < scanner->count; k++)
        if (is_outside(&scanner->ranges[k], guards[k], scanner->rounding[k]))
            return true;
    return false;
}

/* A guard that has clearly crossed between two samples is located where it truly does. */
static void drop_rounding(TlScanner *scanner, const double *before, const double *after) {
    for (size_t k = 0; k < scanner->count; k++)
        if (!is_outside(&scanner->ranges[k], before[k], 0) &&
            is_outside(&scanner->ranges[k], after[k], scanner->rounding[k]))
            scanner->rounding[k] = 0;
}

/* Below 1 when the samples show all that guard k does: it is nearly straight, or its bend is small
 * beside its distance from the ends of its range. */
static double roughness(const TlScanner *scanner, size_t k) {
    const double first = scanner->samples[k];
    const double rise = scanner->samples[(SAMPLES - 1) * scanner->count + k] - first;
    double bend = 0, margin = INFINITY;
    for (size_t i = 0; i < SAMPLES; i++) {
        const double guard = scanner->samples[i * scanner->count + k];
        const double off_chord = fabs(guard - first - FRACTIONS[i] * rise);
        const double inside = MIN(guard - scanner->ranges[k].low, scanner->ranges[k].high - guard);
        bend = MAX(bend, off_chord);
        margin = MIN(margin, inside);
    }
    bend -= scanner->rounding[k] + 8 * DBL_EPSILON * fabs(first);
    return bend > 0 && isfinite(bend) ? 12 * bend / MAX(margin, fabs(rise)) : 0;
}

static double bisect(TlScanner *scanner, double inside, double outside, double resolution) {
    while (outside - inside > resolution / 64) {
        const double middle = inside + (outside - inside) / 2;
        if (middle <= inside || middle >= outside)
            break;
        scanner->measure(scanner, middle, scanner->samples);
        *(any_outside(scanner, scanner->samples) ? &outside : &inside) = middle;
    }
    return outside;
}

/* Fills all samples but the first, and returns the greatest roughness. */
static double sample_interval(TlScanner *scanner, double from, double to, double *times) {
    times[0] = from;
    for (size_t i = 1; i < SAMPLES; i++) {
        times[i] = i == SAMPLES - 1 ? to : from + FRACTIONS[i] * (to - from);
        scanner->measure(scanner, times[i], scanner->samples + i * scanner->count);
    }
    double roughest = 0;
    for (size_t k = 0; k < scanner->count; k++)
        roughest = fmax(roughest, roughness(scanner, k));
    return roughest;
}

bool tl_scanner_find(TlScanner *scanner, double from, double *to, double resolution) {
    const size_t count = scanner->count;
    if (count == 0)
        return false;
    scanner->measure(scanner, from, scanner->samples);
    for (size_t intervals = 0; from < *to && intervals < MOST_INTERVALS;) {
        const double spacing = MAX(scanner->spacing, resolution), end = MIN(from + spacing, *to);
        double times[SAMPLES];
        const double roughest = sample_interval(scanner, from, end, times);
        if (roughest > 1 && spacing > resolution) {
            scanner->spacing = MIN(spacing, end - from) / 2;
            continue;
        }
        for (size_t i = 1; i < SAMPLES; i++) {
            if (any_outside(scanner, scanner->samples + i * count)) {
                drop_rounding(scanner, scanner->samples + (i - 1) * count,
                              scanner->samples + i * count);
                *to = bisect(scanner, times[i - 1], times[i], resolution);
                return true;
            }
        }
        if (roughest < 0.25)
            scanner->spacing = MAX(spacing, 2 * (end - from));
        memcpy(scanner->samples, scanner->samples + (SAMPLES - 1) * count, count * sizeof(double));
        from = end;
        intervals++;
    }
    *to = from;
    return false;
}
