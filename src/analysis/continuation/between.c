/* Points of a path between two that are known, predicted by cubic Hermite interpolation. */
#include "analysis/continuation/between.h"

#include <math.h>

enum {
    PROJECTIONS = 6,
};

/* Adds one end's term of the cubic Hermite interpolant, unless its tangent is of no use, as at a
 * branch point. */
static void add_bend(TlProfile *guess, const TlProfile *chord, const TlProfile *normal,
                     const double *metric, const TlProfile *end_tangent, double factor) {
    g_autoptr(TlProfile) tangent = tl_profile_resample_like(end_tangent, guess);
    const double length = sqrt(tl_metric_dot(metric, chord, chord));
    if (!(fabs(tl_metric_dot(metric, tangent, chord)) > 0.9 * length))
        return;
    const double stretch =
        tl_metric_dot(metric, chord, normal) / tl_metric_dot(metric, tangent, normal);
    tl_profile_add(guess, factor * stretch, tangent);
    tl_profile_add(guess, -factor, chord);
}

TlCurvePoint *tl_solution_path_solve_between(TlSolutionPath *path, const TlCurvePoint *from,
                                             const TlCurvePoint *to, double fraction,
                                             const TlProfile *normal) {
    g_autoptr(TlProfile) guess = tl_profile_resample_like(from->profile, to->profile);
    g_autoptr(TlProfile) chord = tl_profile_chord(guess, to->profile);
    g_autofree double *metric = tl_equations_metric(path->equations, to->profile);
    tl_profile_add(guess, fraction, chord);
    normal = normal ? normal : chord;
    if (path->type == TL_POINT_REGULAR) {
        const double rest = 1 - fraction;
        add_bend(guess, chord, normal, metric, from->tangents[0], fraction * rest * rest);
        add_bend(guess, chord, normal, metric, to->tangents[0], -fraction * fraction * rest);
        guess->parameters[1 - path->parameter] = to->profile->parameters[1 - path->parameter];
    }
    path->slope = to->slope;
    path->frequency = (1 - fraction) * cimag(from->critical) + fraction * cimag(to->critical);
    return tl_solution_path_solve(path, &(TlGuess){guess, normal, to->tangents[0], TL_NOT_FOUND});
}

TlCurvePoint *tl_solution_path_solve_for(TlSolutionPath *path, const TlCurvePoint *from,
                                         const TlCurvePoint *to, size_t parameter, double value) {
    /* Near a fold or a birth the parameter is far from linear along the path. */
    double fractions[] = {0, 1};
    double misses[] = {from->profile->parameters[parameter] - value,
                       to->profile->parameters[parameter] - value};
    const double near = 2e-3 * fabs(misses[1] - misses[0]);
    const TlCurvePoint *nearest = fabs(misses[0]) < fabs(misses[1]) ? from : to;
    g_autoptr(TlCurvePoint) point = NULL;
    for (int round = 0;
         round < PROJECTIONS && fabs(nearest->profile->parameters[parameter] - value) > near;
         round++) {
        const double fraction =
            fractions[0] + misses[0] / (misses[0] - misses[1]) * (fractions[1] - fractions[0]);
        g_clear_pointer(&point, tl_curve_point_free);
        nearest = point = tl_solution_path_solve_between(path, from, to, fraction, NULL);
        if (!point)
            return NULL;
        const double miss = point->profile->parameters[parameter] - value;
        const size_t side = (miss > 0) == (misses[1] > misses[0]);
        fractions[side] = fraction;
        misses[side] = miss;
    }
    g_autoptr(TlProfile) guess = tl_profile_copy(nearest->profile);
    guess->parameters[parameter] = value;
    path->frequency = cimag(nearest->critical);
    path->slope = nearest->slope;
    return tl_solution_path_solve_adaptively(
        path, &(TlGuess){guess, NULL, nearest->tangents[0], parameter});
}

/* How far `point` lies beyond `base`, in units of the way from `from` to `to`. */
static double progress_beyond(const TlCurvePoint *from, const TlCurvePoint *to,
                              const TlCurvePoint *base, const TlCurvePoint *point) {
    double sum = 0;
    for (size_t i = 0; i < tl_signature_size(point); i++)
        sum += (point->signature[i] - base->signature[i]) * (to->signature[i] - from->signature[i]);
    return sum / pow(tl_signature_distance(from, to), 2);
}

bool tl_solution_path_passes(TlSolutionPath *path, const TlCurvePoint *from, const TlCurvePoint *to,
                             const TlCurvePoint *point) {
    const double near = 1e-6, length = tl_signature_distance(from, to);
    const double first = tl_signature_distance(from, point),
                 last = tl_signature_distance(to, point);
    if (fmin(first, last) < near)
        return true;
    if (!(first + last < 1.1 * length))
        return false;
    double fraction = progress_beyond(from, to, from, point);
    for (int round = 0; round < PROJECTIONS && fraction > -0.01 && fraction < 1.01; round++) {
        g_autoptr(TlCurvePoint) found =
            tl_solution_path_solve_between(path, from, to, fraction, NULL);
        if (!found)
            return false;
        const double distance = tl_signature_distance(found, point);
        const double beyond = progress_beyond(from, to, found, point);
        if (distance < near + 1e-3 * length)
            return true;
        if (fabs(beyond) * length < 0.1 * distance)
            return false;
        fraction += beyond;
    }
    return false;
}
