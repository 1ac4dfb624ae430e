#pragma once

#include "base/doubles.h"
#include "plot/data/plot.h"

/* Values against rising times. The arrays are referenced, and never change. */
typedef struct {
    GArray *times, *values; /* both NULL for no curve; `times` may be the longer */
} TlCurve;

void tl_curve_clear(TlCurve *curve);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlCurve, tl_curve_clear)

static inline size_t tl_curve_length(const TlCurve *curve) {
    return curve->values ? curve->values->len : 0;
}

static inline double tl_curve_time(const TlCurve *curve, size_t index) {
    return g_array_index(curve->times, double, index);
}

static inline double tl_curve_value(const TlCurve *curve, size_t index) {
    return g_array_index(curve->values, double, index);
}

/* How many points lie at or before a time. */
size_t tl_curve_count_until(const TlCurve *curve, double time);

/* The least and greatest finite value of the points from `first` to before `end`. Without any, low
 * is above high. */
TlRange tl_curve_range(const TlCurve *curve, size_t first, size_t end);

/* Puts `detail`, which it clears, in place of the same stretch of time in `curve`. */
void tl_curve_splice(TlCurve *curve, TlCurve *detail);

/* The greatest finite magnitude of the points before `end`. */
double tl_curve_size(const TlCurve *curve, size_t end);

/* Where the parts of a line end, as counts of points. */
typedef struct {
    size_t hidden_until;
    size_t faint_until;  /* a transient */
    size_t faint_from;   /* not reliable */
    size_t fitted_until; /* the axes ignore the rest */
} TlLineParts;

/* Adds the line through x and y in as many layers as it has parts, each like `look`, whose `z`, if
 * any, they share. */
void tl_plot_add_line(TlPlot *plot, const TlLayer *look, const char *label, GArray *x,
                      const TlCurve *y, TlLineParts parts);

/* Moves the layers from `first` on beneath all others. */
void tl_plot_lower_layers(TlPlot *plot, guint first);
