/* Single points of a branch or a curve. With two free parameters the solutions form a surface, and
 * a curve of bifurcations is where a test function vanishes on it. So a point of a curve is found
 * by the secant method on that function, along a cut through the surface. */
#include "analysis/continuation/path.h"

#include "analysis/continuation/corrector.h"
#include "analysis/continuation/mesh.h"
#include "analysis/continuation/normal-form.h"

#include <math.h>

enum {
    SECANT_STEPS = 10,
    REFINEMENTS = 5,
};

/* Of eigenvalues that do not converge. */
static const double FAILURE_WORK = 5e7;
static const double WANTED_ERROR = 1e-7;
static const double TIGHTEST_TOLERANCE = 1e-15;

double tl_test_function(const TlSolutionPath *path, TlPointType type, const TlCurvePoint *point,
                        double complex *critical) {
    if (type == TL_POINT_FOLD || type == TL_POINT_ORBIT_FOLD) {
        const TlParameterRange *ranges = path->equations->ranges;
        const double *a = point->tangents[0]->parameters, *b = point->tangents[1]->parameters;
        if (path->type == TL_POINT_REGULAR)
            return a[path->parameter] /
                   (ranges[path->parameter].high - ranges[path->parameter].low);
        return (a[0] * b[1] - a[1] * b[0]) / (ranges[0].high - ranges[0].low) /
               (ranges[1].high - ranges[1].low);
    }
    if (tl_curve_point_is_orbit(point)) {
        const size_t index = tl_curve_point_nearest(point, *critical);
        if (isinf(tl_curve_point_growth(point, index)))
            return NAN;
        *critical = g_array_index(point->eigenvalues, double complex, index);
        return type == TL_POINT_DOUBLING ? -1 - creal(*critical) : cabs(*critical) - 1;
    }
    g_autoptr(TlLinearSystem) system = tl_defining_linear_system(path->equations, point->profile);
    if (!system || !tl_refine_root(system, critical, NULL, 0.4 * cimag(*critical)))
        return NAN;
    return creal(*critical) / cimag(*critical);
}

static bool needs_eigenvalues(TlPointType type, const TlProfile *profile) {
    return type == TL_POINT_REGULAR || (profile->interval_count > 0 && type != TL_POINT_ORBIT_FOLD);
}

/* Hyperplanes, and directions with which the tangents must agree. */
typedef struct {
    TlHyperplane planes[2];
    TlProfile *directions[2];
} Frame;

static void clear_frame(Frame *frame) {
    g_clear_pointer(&frame->directions[0], tl_profile_free);
    g_clear_pointer(&frame->directions[1], tl_profile_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Frame, clear_frame)

static Frame frame_of(const TlSolutionPath *path, const TlGuess *guess) {
    const size_t along = tl_solution_path_along(path);
    const TlProfile *given[2];
    given[along] = guess->along;
    given[1 - along] = along ? guess->across : NULL;
    Frame frame = {{{NULL, path->parameter}, {NULL, 1 - path->parameter}}, {NULL, NULL}};
    for (size_t k = 0; k < 2; k++)
        if (given[k])
            frame.planes[k].normal = frame.directions[k] =
                tl_profile_resample_like(given[k], guess->profile);
    if (guess->fixed != TL_NOT_FOUND)
        frame.planes[along] = (TlHyperplane){NULL, guess->fixed};
    return frame;
}

/* Delays tie distant intervals together, and so fill the factors. */
static double solution_work(const TlEquations *equations, const TlProfile *profile) {
    const double n = (double)profile->state_count;
    if (profile->interval_count == 0)
        return 1e5 + 2e4 * n * n;
    const double fill =
        equations->delay_count > 0 ? 1 + fmin((double)profile->interval_count, 120) / 80 : 1;
    return (double)profile->size * (3e3 + 150 * n * n) * fill;
}

/* The solution `move` along `direction` from a profile. */
static TlCurvePoint *solve_in_frame(TlSolutionPath *path, const Frame *frame, TlPointType sought,
                                    const TlProfile *from, double move,
                                    const TlProfile *direction) {
    path->is_cancelled |= !tl_monitor_continue(path->monitor, 0);
    if (path->is_cancelled)
        return NULL;
    const double work = solution_work(path->equations, from);
    path->used += work;
    g_autoptr(TlProfile) profile = tl_profile_copy(from);
    if (direction)
        tl_profile_add(profile, move, direction);
    for (size_t k = 0; k < 2; k++)
        if (!frame->planes[k].normal)
            profile->parameters[frame->planes[k].parameter] =
                from->parameters[frame->planes[k].parameter];
    TlProfile *tangents[2];
    if (!tl_correct(path->equations, profile, frame->planes, tangents)) {
        path->used += 2 * work;
        return NULL;
    }
    g_autofree double *metric = tl_equations_metric(path->equations, profile);
    TlCurvePoint *point = tl_curve_point_new(path->equations, g_steal_pointer(&profile));
    for (size_t k = 0; k < 2; k++) {
        point->tangents[k] = tangents[k];
        if (frame->directions[k] && tl_metric_dot(metric, tangents[k], frame->directions[k]) < 0)
            tl_profile_scale(tangents[k], -1);
    }
    if (needs_eigenvalues(sought, point->profile))
        tl_curve_point_assess(path->equations, point, 0);
    /* Each unstable eigenvalue must be found. */
    path->used += work * (double)point->unstable * (8 + (double)point->unstable) / 48;
    path->used +=
        needs_eigenvalues(sought, point->profile) && !point->eigenvalues ? FAILURE_WORK : 0;
    return point;
}

typedef struct {
    TlPointType type;
    double complex critical;
    double slope;
    double reach; /* the furthest that the zero may be */
} Zero;

/* The secant method along the first tangent. */
static TlCurvePoint *seek_zero(TlSolutionPath *path, const Frame *frame, const TlProfile *start,
                               Zero *zero) {
    const double tolerance = start->interval_count > 0 ? 1e-10 : 1e-13;
    g_autoptr(TlCurvePoint) point = solve_in_frame(path, frame, zero->type, start, 0, NULL);
    if (!point)
        return NULL;
    double value = tl_test_function(path, zero->type, point, &zero->critical);
    double travelled = 0;
    for (int step = 0; step < SECANT_STEPS && fabs(value) > tolerance * fabs(zero->slope); step++) {
        const double move = -value / zero->slope;
        travelled += move;
        if (!(fabs(travelled) <= zero->reach))
            return NULL;
        g_autoptr(TlCurvePoint) next =
            solve_in_frame(path, frame, zero->type, point->profile, move, point->tangents[0]);
        double complex critical = zero->critical;
        const double reached = next ? tl_test_function(path, zero->type, next, &critical) : NAN;
        if (!next || (fabs(move) < 1e-7 && !(fabs(reached) < fabs(value))))
            break; /* what is left may be rounding */
        zero->slope = fabs(move) > 100 * tolerance ? (reached - value) / move : zero->slope;
        zero->critical = critical;
        value = reached;
        tl_curve_point_free(point);
        point = g_steal_pointer(&next);
    }
    if (!(fabs(value) <= 1e-7 * fmin(fabs(zero->slope), 10)))
        return NULL;
    point->type = zero->type;
    point->critical = zero->critical;
    return g_steal_pointer(&point);
}

static double complex expected_eigenvalue(const TlSolutionPath *path) {
    return path->type == TL_POINT_HOPF       ? I * path->frequency
           : path->type == TL_POINT_DOUBLING ? -1
                                             : 0;
}

TlCurvePoint *tl_solution_path_solve(TlSolutionPath *path, const TlGuess *guess) {
    g_auto(Frame) frame = frame_of(path, guess);
    if (path->type == TL_POINT_REGULAR)
        return solve_in_frame(path, &frame, path->type, guess->profile, 0, NULL);
    Zero zero = {path->type, expected_eigenvalue(path), path->slope, 0.05};
    TlCurvePoint *point = seek_zero(path, &frame, guess->profile, &zero);
    if (!point)
        return NULL;
    point->slope = zero.slope;
    if (path->type == TL_POINT_HOPF) {
        tl_curve_point_assess(path->equations, point, point->critical);
        point->lyapunov =
            tl_first_lyapunov_coefficient(path->equations, point->profile, cimag(point->critical));
        point->signature[2] = log(tl_curve_point_period(point)) / 2;
    } else if (!point->eigenvalues) {
        tl_curve_point_assess(path->equations, point, 0);
    }
    return point;
}

static TlCurvePoint *solve_on_new_mesh(TlSolutionPath *path, TlGuess guess) {
    g_autoptr(TlProfile) adapted = tl_mesh_adapt(path->equations, guess.profile, path->tolerance);
    guess.profile = adapted;
    return tl_solution_path_solve(path, &guess);
}

/* Over what is wanted. Beside a huge multiplier the others need more than a small relative error,
 * which is asked for as long as it can be had. */
static double excess_error(const TlCurvePoint *point) {
    const double largest = exp(fmax(tl_curve_point_growth(point, 0), 0));
    return point->error / (largest < 1e8 ? fmin(WANTED_ERROR, 1e-3 / largest) : WANTED_ERROR);
}

/* Tightens the tolerance if the multipliers ask for that. */
static bool needs_new_mesh(TlSolutionPath *path, const TlCurvePoint *point) {
    const TlProfile *profile = point->profile;
    if (!tl_curve_point_is_orbit(point) || !point->eigenvalues || tl_mesh_is_largest(profile))
        return false;
    if (!tl_mesh_has_breaks(path->equations, profile))
        return true;
    g_autoptr(TlProfile) adapted = tl_mesh_adapt(path->equations, profile, path->tolerance);
    if (4 * adapted->interval_count > 5 * (profile->interval_count + 1))
        return true;
    const double excess = excess_error(point);
    if (excess <= 1 || path->tolerance <= TIGHTEST_TOLERANCE)
        return false;
    path->tolerance = fmax(path->tolerance / fmin(10 * excess, 1e3), TIGHTEST_TOLERANCE);
    return true;
}

TlCurvePoint *tl_solution_path_solve_adaptively(TlSolutionPath *path, const TlGuess *guess) {
    TlCurvePoint *point = solve_on_new_mesh(path, *guess);
    for (int round = 0; point && round < REFINEMENTS && needs_new_mesh(path, point); round++) {
        TlGuess again = *guess;
        again.profile = point->profile;
        TlCurvePoint *better = solve_on_new_mesh(path, again);
        tl_curve_point_free(point);
        point = better;
    }
    if (point && excess_error(point) < 1e-2 && path->tolerance < TL_MESH_TOLERANCE)
        path->tolerance = fmin(2 * path->tolerance, TL_MESH_TOLERANCE);
    return point;
}

TlCurvePoint *tl_solution_path_solve_at(TlSolutionPath *path, const TlProfile *guess) {
    return tl_solution_path_solve_adaptively(path, &(TlGuess){guess, NULL, NULL, path->parameter});
}

TlCurvePoint *tl_solution_path_start_curve(TlSolutionPath *path, const TlCurvePoint *bifurcation) {
    const TlProfile *profile = bifurcation->profile;
    g_autofree double *metric = tl_equations_metric(path->equations, profile);
    g_autoptr(TlProfile) gradient = tl_profile_copy(bifurcation->tangents[0]);
    g_autoptr(TlProfile) along = tl_profile_copy(bifurcation->tangents[1]);
    tl_profile_add(along, -tl_metric_dot(metric, along, gradient), gradient);
    tl_metric_normalise(metric, along);
    path->frequency = cimag(bifurcation->critical);

    /* The test function's gradient on the surface, by differences into the ranges. */
    g_auto(Frame) frame = frame_of(path, &(TlGuess){profile, along, gradient, TL_NOT_FOUND});
    double slopes[2] = {NAN, NAN};
    for (size_t k = 0; k < 4; k++) {
        const double move = k % 2 ? -1e-5 : 1e-5;
        if (!isnan(slopes[k / 2]))
            continue;
        g_autoptr(TlCurvePoint) moved =
            solve_in_frame(path, &frame, path->type, profile, move, frame.directions[k / 2]);
        double complex critical = expected_eigenvalue(path);
        slopes[k / 2] = moved ? tl_test_function(path, path->type, moved, &critical) / move : NAN;
    }
    path->slope = hypot(slopes[0], slopes[1]);
    if (!(path->slope > 0))
        return NULL;
    tl_profile_scale(gradient, slopes[0] / path->slope);
    tl_profile_add(gradient, slopes[1] / path->slope, frame.directions[1]);
    tl_profile_scale(along, slopes[0] / path->slope);
    tl_profile_add(along, -slopes[1] / path->slope, frame.directions[0]);
    /* The fold's test function changes its sign with the orientation of the tangents, which the
     * rotation above keeps. */
    TlCurvePoint *start = tl_solution_path_solve(
        path, &(TlGuess){profile, along, bifurcation->tangents[0], 1 - path->parameter});
    if (!start)
        return NULL;
    tl_profile_free(start->tangents[0]);
    tl_profile_free(start->tangents[1]);
    start->tangents[0] = g_steal_pointer(&gradient);
    start->tangents[1] = g_steal_pointer(&along);
    start->slope = path->slope;
    return start;
}

TlCurvePoint *tl_solution_path_confirm(TlSolutionPath *path, const TlCurvePoint *bifurcation,
                                       double slope) {
    g_autoptr(TlProfile) finer = tl_mesh_adapt(path->equations, bifurcation->profile,
                                               fmax(path->tolerance / 50, TIGHTEST_TOLERANCE));
    g_auto(Frame) frame =
        frame_of(path, &(TlGuess){finer, bifurcation->tangents[0], NULL, TL_NOT_FOUND});
    Zero zero = {bifurcation->type, bifurcation->critical, slope, 1e-3};
    TlCurvePoint *point = seek_zero(path, &frame, finer, &zero);
    if (point && !point->eigenvalues)
        tl_curve_point_assess(path->equations, point, 0);
    return point;
}
