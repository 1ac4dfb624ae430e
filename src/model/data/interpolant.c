/* A piecewise polynomial through the data: constant, linear, or GSL's natural cubic spline. The
 * piece is ⌊locate(t)⌋, and so each knot is an ordinary switch, onto which the reference steps. */

#include "model/data/interpolant.h"

#include <gsl/gsl_interp.h>
#include <math.h>

/* Relative to the times: a run that ends on the last one must not miss it by rounding. */
static const double END_SLACK = 1e-12;

typedef struct {
    double *times, *values;
    size_t count;
} Knots;

static Knots find_knots(const double *times, const double *values, size_t count, double *clash) {
    Knots knots = {g_new(double, count), g_new(double, count), 0};
    size_t repeats = 0;
    for (size_t row = 0; row < count; row++) {
        if (isnan(values[row]))
            continue;
        if (knots.count == 0 || times[row] != knots.times[knots.count - 1]) {
            knots.times[knots.count] = times[row];
            knots.values[knots.count++] = values[row];
            repeats = 1;
            continue;
        }
        double *mean = &knots.values[knots.count - 1];
        if (values[row] != *mean && isnan(*clash))
            *clash = times[row];
        *mean += (values[row] - *mean) / (double)++repeats;
    }
    return knots;
}

static void add_slopes(TlInterpolant *interpolant, TlGraph *graph, const Knots *knots) {
    const size_t count = knots->count - 1;
    double *slopes = g_new(double, count);
    for (size_t i = 0; i < count; i++)
        slopes[i] =
            (knots->values[i + 1] - knots->values[i]) / (knots->times[i + 1] - knots->times[i]);
    interpolant->coefficients[interpolant->coefficient_count++] =
        tl_graph_table(graph, slopes, count);
}

static void add_spline(TlInterpolant *interpolant, TlGraph *graph, const Knots *knots) {
    const double *t = knots->times, *y = knots->values;
    const size_t count = knots->count - 1;
    gsl_interp *spline = gsl_interp_alloc(gsl_interp_cspline, knots->count);
    gsl_interp_accel *cursor = gsl_interp_accel_alloc();
    gsl_interp_init(spline, t, y, knots->count);
    double *terms[] = {g_new(double, count), g_new(double, count), g_new(double, count)};
    for (size_t i = 0; i < count; i++) {
        const double curvature = gsl_interp_eval_deriv2(spline, t, y, t[i], cursor);
        terms[0][i] = gsl_interp_eval_deriv(spline, t, y, t[i], cursor);
        terms[1][i] = curvature / 2;
        terms[2][i] = (gsl_interp_eval_deriv2(spline, t, y, t[i + 1], cursor) - curvature) /
                      (6 * (t[i + 1] - t[i]));
    }
    gsl_interp_accel_free(cursor);
    gsl_interp_free(spline);
    for (size_t k = 0; k < G_N_ELEMENTS(terms); k++)
        interpolant->coefficients[interpolant->coefficient_count++] =
            tl_graph_table(graph, terms[k], count);
}

bool tl_interpolant_init(TlInterpolant *interpolant, TlGraph *graph, TlInterpolation kind,
                         const double *times, const double *values, size_t count) {
    *interpolant = (TlInterpolant){.clash = NAN, .coefficient_count = 1};
    const Knots knots = find_knots(times, values, count, &interpolant->clash);
    if (knots.count < 2) {
        g_free(knots.times);
        g_free(knots.values);
        return false;
    }
    interpolant->first = knots.times[0];
    interpolant->last = knots.times[knots.count - 1];
    if (kind == TL_INTERPOLATION_SMOOTH && knots.count > 2)
        add_spline(interpolant, graph, &knots);
    else if (kind != TL_INTERPOLATION_STEP)
        add_slopes(interpolant, graph, &knots);

    /* A step's last value has a piece of its own, as long as the slack. */
    const size_t pieces = kind == TL_INTERPOLATION_STEP ? knots.count : knots.count - 1;
    const double slack = END_SLACK * MAX(fabs(interpolant->first), fabs(interpolant->last));
    double *edges = g_new(double, pieces + 1);
    memcpy(edges, knots.times, pieces * sizeof(double));
    edges[0] -= slack;
    edges[pieces] = interpolant->last + slack;
    interpolant->edges = tl_graph_table(graph, edges, pieces + 1);
    interpolant->origins = tl_graph_table(graph, knots.times, pieces);
    interpolant->coefficients[0] = tl_graph_table(graph, knots.values, pieces);
    return true;
}

TlNodeId tl_interpolant_at(const TlInterpolant *interpolant, TlGraph *graph, TlNodeId time) {
    const TlNodeId piece = tl_graph_unary(
        graph, TL_OP_FLOOR, tl_graph_binary(graph, TL_OP_LOCATE, interpolant->edges, time));
    const TlNodeId offset =
        tl_graph_binary(graph, TL_OP_SUBTRACT, time,
                        tl_graph_binary(graph, TL_OP_LOOKUP, interpolant->origins, piece));
    TlNodeId sum = TL_NO_NODE;
    for (size_t k = interpolant->coefficient_count; k-- > 0;) {
        const TlNodeId term =
            tl_graph_binary(graph, TL_OP_LOOKUP, interpolant->coefficients[k], piece);
        sum = sum == TL_NO_NODE
                  ? term
                  : tl_graph_binary(graph, TL_OP_ADD, term,
                                    tl_graph_binary(graph, TL_OP_MULTIPLY, offset, sum));
    }
    return sum;
}
