/* Locating bifurcations. With the eigenvalues sorted by growth, the kth growth is a continuous
 * function along a branch, which changes sign where the unstable count passes k. Regula falsi (the
 * Anderson–Björck form) finds its zero, and the eigenvalue there tells the type. A fold is located
 * by the tangent instead, since a double multiplier is ill-conditioned. */
#include "analysis/continuation/locate.h"

#include "analysis/continuation/between.h"
#include "analysis/continuation/normal-form.h"

#include <math.h>

enum {
    MOST_ITERATIONS = 48,
    MOST_FAILURES = 3,
};

/* Between two points, with a sign that makes the test negative at the first. */
typedef struct {
    TlSolutionPath *path;
    const TlCurvePoint *from, *to;
    TlProfile *chord;
    TlPointType fold; /* regular if the test is a growth */
    size_t index;
    double sign;
    double slope; /* of the test by the arclength, as seen last */
} Crossing;

static double test(const Crossing *crossing, const TlCurvePoint *point) {
    double complex unused = 0;
    return crossing->sign *
           (crossing->fold == TL_POINT_REGULAR
                ? tl_curve_point_growth(point, crossing->index)
                : tl_test_function(crossing->path, crossing->fold, point, &unused));
}

typedef struct {
    const TlCurvePoint *point;
    double place, value, weight;
} End;

/* Where an eigenvalue stays on the boundary up to the crossing, as without damping, its growth says
 * nothing on that side, and only bisection is left. */
static bool is_flat(const Crossing *crossing, const End ends[2]) {
    const End *stable = &ends[crossing->sign < 0];
    return crossing->fold == TL_POINT_REGULAR &&
           fabs(stable->value) <= tl_curve_point_margin(stable->point);
}

/* The mesh breaks an orbit's symmetry a little, which opens a gap at a branch point. So a
 * multiplier need not come as near to 1 as to the rest of the circle. */
static bool is_near_branching(const Crossing *crossing, const TlCurvePoint *point) {
    return crossing->fold == TL_POINT_REGULAR && tl_curve_point_is_orbit(point) &&
           cabs(g_array_index(point->eigenvalues, double complex, crossing->index) - 1) < 1e-4;
}

/* Returns the index in `tried` of the best point, or its length if the test merely jumps. */
static size_t find_zero(Crossing *crossing, GPtrArray *tried) {
    End ends[2] = {{crossing->from, 0, test(crossing, crossing->from), 1},
                   {crossing->to, 1, test(crossing, crossing->to), 1}};
    const bool bisects = is_flat(crossing, ends);
    const double size =
        fmax(isinf(ends[0].value) ? 0 : -ends[0].value, isinf(ends[1].value) ? 0 : ends[1].value);
    const double tolerance = tl_curve_point_is_orbit(crossing->to) ? 1e-7 : 1e-13;
    double least = INFINITY;
    size_t best = 0, last = 2;
    for (int round = 0, failures = 0; round < MOST_ITERATIONS && failures < MOST_FAILURES;
         round++) {
        const double low = ends[0].value * ends[0].weight, high = ends[1].value * ends[1].weight;
        double fraction = low / (low - high);
        if (bisects || !(fraction > 0 && fraction < 1) || round % 8 == 7)
            fraction = 0.5;
        if (failures > 0)
            fraction += (0.5 - fraction) * (failures > 1 ? 0.5 : 1e-3);
        TlCurvePoint *point = tl_solution_path_solve_between(
            crossing->path, ends[0].point, ends[1].point, fraction, crossing->chord);
        failures = point && point->eigenvalues ? 0 : failures + 1;
        if (point)
            g_ptr_array_add(tried, point);
        if (!point || !point->eigenvalues)
            continue;
        const double value = test(crossing, point), width = ends[1].place - ends[0].place;
        const bool is_unstable = point->unstable > crossing->index;
        const size_t side = (bisects ? is_unstable == (crossing->sign > 0) : value > 0) ? 1 : 0;
        if (bisects ? is_unstable : fabs(value) < least) {
            least = fabs(value);
            best = tried->len - 1;
        }
        const double shrink = 1 - value / ends[side].value;
        if (side == last)
            ends[1 - side].weight *= shrink > 0 ? shrink : 0.5;
        const double place = ends[0].place + fraction * width;
        if (fabs(place - ends[side].place) > 1e-6 && isfinite(value - ends[side].value))
            crossing->slope = (value - ends[side].value) / (place - ends[side].place);
        ends[last = side] = (End){point, place, value, 1};
        if ((!bisects && least <= tolerance * size) || width < 1e-10)
            break;
    }
    const bool is_zero = least <= (bisects ? 1e-3 * size + 1e-4 : 1e-5 * size) ||
                         (isfinite(least) && is_near_branching(crossing, tried->pdata[best]));
    return is_zero ? best : tried->len;
}

static TlPointType type_of_crossing(const TlCurvePoint *point) {
    const bool is_real =
        fabs(cimag(point->critical)) <= (tl_curve_point_is_orbit(point) ? 1e-4 : 0);
    if (!tl_curve_point_is_orbit(point))
        return is_real ? TL_POINT_BRANCH : TL_POINT_HOPF;
    if (!is_real)
        return TL_POINT_TORUS;
    return creal(point->critical) < 0 ? TL_POINT_DOUBLING : TL_POINT_BRANCH;
}

/* The zero of the crossing's test, with its type; NULL if there is none. */
static TlCurvePoint *locate(Crossing *crossing) {
    g_autoptr(GPtrArray) tried =
        g_ptr_array_new_with_free_func((GDestroyNotify)tl_curve_point_free);
    const size_t best = find_zero(crossing, tried);
    if (best >= tried->len)
        return NULL;
    g_autoptr(TlCurvePoint) point = g_ptr_array_steal_index(tried, (guint)best);
    const bool is_orbit = tl_curve_point_is_orbit(point);
    const size_t index = crossing->fold == TL_POINT_REGULAR
                             ? crossing->index
                             : tl_curve_point_nearest(point, is_orbit ? 1 : 0);
    if (index >= point->eigenvalues->len)
        return NULL;
    const double complex value = g_array_index(point->eigenvalues, double complex, index);
    if (crossing->path->type == TL_POINT_HOPF) {
        point->type = cimag(value) != 0 ? TL_POINT_DOUBLE_HOPF : TL_POINT_HOPF;
        point->second_frequency = fabs(cimag(value));
        return g_steal_pointer(&point);
    }
    point->critical = creal(value) + I * fabs(cimag(value));
    point->type = crossing->fold == TL_POINT_REGULAR ? type_of_crossing(point) : crossing->fold;
    return g_steal_pointer(&point);
}

/* A fold needs an eigenvalue on the boundary as well as a turn. */
static bool is_singular(const TlCurvePoint *fold, const TlCurvePoint *from,
                        const TlCurvePoint *to) {
    if (tl_curve_point_is_orbit(fold))
        return cabs(fold->critical - 1) < 1e-3;
    const size_t index = MIN(from->unstable, to->unstable);
    return cabs(fold->critical) <= 1e-4 * (fabs(tl_curve_point_growth(from, index)) +
                                           fabs(tl_curve_point_growth(to, index)));
}

/* Takes over the point, and returns it complete; NULL if it fails a check. */
static TlCurvePoint *verify(const Crossing *crossing, TlCurvePoint *located) {
    g_autoptr(TlCurvePoint) point = located;
    TlSolutionPath *path = crossing->path;
    if (crossing->fold != TL_POINT_REGULAR && !is_singular(point, crossing->from, crossing->to))
        return NULL;
    g_autofree double *metric = tl_equations_metric(path->equations, point->profile);
    if (point->type == TL_POINT_BRANCH) {
        /* Two branches cross here, and the chord tells which this one is. */
        memcpy(point->tangents[0]->values, crossing->chord->values,
               point->profile->size * sizeof(double));
        tl_metric_normalise(metric, point->tangents[0]);
    }
    const double growth =
        tl_curve_point_growth(crossing->sign > 0 ? crossing->from : crossing->to, crossing->index);
    const bool is_smooth = crossing->fold != TL_POINT_REGULAR || growth < -1e-6;
    const double slope = crossing->sign * crossing->slope /
                         tl_metric_dot(metric, crossing->chord, point->tangents[0]);
    if (point->type == TL_POINT_HOPF && path->type == TL_POINT_REGULAR) {
        /* The search has stopped anywhere within rounding of the axis. */
        TlCurvePoint *hopf = tl_solution_path_confirm(path, point, slope / cimag(point->critical));
        hopf = hopf ? hopf : g_steal_pointer(&point);
        hopf->lyapunov =
            tl_first_lyapunov_coefficient(path->equations, hopf->profile, cimag(hopf->critical));
        return hopf;
    }
    if (!tl_curve_point_is_orbit(point) || point->type == TL_POINT_BRANCH || !is_smooth)
        return g_steal_pointer(&point);
    return tl_solution_path_confirm(path, point, slope);
}

static bool is_before(const TlCurvePoint *from, const TlCurvePoint *a, const TlCurvePoint *b) {
    return tl_signature_distance(from, a) < tl_signature_distance(from, b);
}

/* Symmetry can make several eigenvalues cross at one point, which is then listed once. */
static void insert(GPtrArray *found, const TlCurvePoint *from, TlCurvePoint *point) {
    guint place = 0;
    for (guint i = 0; i < found->len; i++) {
        const TlCurvePoint *known = found->pdata[i];
        if (known->type == point->type && tl_signature_distance(known, point) < 1e-7) {
            tl_curve_point_free(point);
            return;
        }
        place += is_before(from, known, point);
    }
    g_ptr_array_insert(found, (gint)place, point);
}

/* There a zero root is seen from one side only, and may just as well be a rate that vanishes. */
static bool is_at_end_of_range(const TlSolutionPath *path, const TlCurvePoint *point) {
    const TlParameterRange *range = &path->equations->ranges[path->parameter];
    const double value = point->profile->parameters[path->parameter];
    return fmin(value - range->low, range->high - value) < 1e-8 * (range->high - range->low);
}

static bool has_complex_eigenvalue(const TlCurvePoint *point, size_t index) {
    return index < point->eigenvalues->len &&
           cimag(g_array_index(point->eigenvalues, double complex, index)) != 0;
}

/* A pair that merges with a Hopf curve's own, as where two equal oscillators come uncoupled, only
 * touches the axis. */
static bool meets_critical(const TlCurvePoint *point, size_t index) {
    if (index >= point->eigenvalues->len)
        return false;
    const double complex root = g_array_index(point->eigenvalues, double complex, index);
    return cabs(creal(root) + I * fabs(cimag(root)) - point->critical) <
           TL_SAME_ROOT * cabs(point->critical);
}

size_t tl_locate_bifurcations(TlSolutionPath *path, const TlCurvePoint *from,
                              const TlCurvePoint *to, GPtrArray *found) {
    const size_t fewer = MIN(from->unstable, to->unstable),
                 more = MAX(from->unstable, to->unstable);
    if (fewer == more || fewer >= TL_MOST_UNSTABLE ||
        (path->type != TL_POINT_REGULAR && path->type != TL_POINT_HOPF))
        return 0;
    g_autoptr(TlProfile) chord = tl_profile_chord(from->profile, to->profile);
    const Crossing any = {path, from, to, chord, .sign = to->unstable > from->unstable ? 1 : -1};
    const TlCurvePoint *unstable = any.sign > 0 ? to : from;

    Crossing turn = any;
    turn.fold = tl_curve_point_is_orbit(to) ? TL_POINT_ORBIT_FOLD : TL_POINT_FOLD;
    turn.sign = path->type == TL_POINT_REGULAR && test(&turn, to) * any.sign < 0 ? -1 : 1;
    TlCurvePoint *fold =
        path->type == TL_POINT_REGULAR && test(&turn, from) < 0 ? locate(&turn) : NULL;
    fold = fold ? verify(&turn, fold) : NULL;
    bool has_fold = fold != NULL;
    /* Unless another root has passed the fold's, as at a Hopf point close beside it. */
    const bool is_only_fold =
        fold && more == fewer + 1 &&
        (tl_curve_point_is_orbit(fold) || tl_curve_point_nearest(fold, 0) == fewer);
    if (fold)
        insert(found, from, fold);

    size_t unverified = 0;
    for (size_t index = fewer; !is_only_fold && index < MIN(more, TL_MOST_UNSTABLE); index++) {
        if (path->type == TL_POINT_HOPF &&
            (!has_complex_eigenvalue(unstable, index) || meets_critical(from, index) ||
             meets_critical(to, index)))
            continue;
        Crossing crossing = any;
        crossing.index = index;
        TlCurvePoint *point = locate(&crossing);
        index += point && has_complex_eigenvalue(point, index);
        if (point && point->type == TL_POINT_BRANCH &&
            (has_fold || is_at_end_of_range(path, point))) {
            has_fold = false;
            tl_curve_point_free(point);
            continue;
        }
        point = point ? verify(&crossing, point) : NULL;
        unverified += !point;
        if (point)
            insert(found, from, point);
    }
    return unverified;
}

/* Of the real ones beyond 0, or beyond 1 or −1 as `sign` says. */
static bool has_odd_count(const TlCurvePoint *point, double sign) {
    bool is_odd = false;
    for (size_t k = 0; k < point->unstable; k++)
        is_odd ^= sign * creal(g_array_index(point->eigenvalues, double complex, k)) > 0;
    return is_odd;
}

/* Whether the parabola through three values of a growth crosses 0 between the last two. */
static bool peaks_beyond_zero(const TlCurvePoint *const points[3], size_t index) {
    const double first = tl_signature_distance(points[0], points[1]);
    const double second = tl_signature_distance(points[1], points[2]);
    double growths[3];
    for (size_t k = 0; k < 3; k++)
        growths[k] = tl_curve_point_growth(points[k], index);
    const double early = (growths[1] - growths[0]) / first,
                 late = (growths[2] - growths[1]) / second;
    const double bend = (late - early) / (first + second), slope = late - bend * second;
    const double place = -slope / (2 * bend);
    /* A near miss counts too, since the parabola is only a guess. */
    return place > 0 && place < second && (growths[1] + slope * place) * growths[1] < 0;
}

bool tl_crossings_may_cancel(const TlCurvePoint *before, const TlCurvePoint *from,
                             const TlCurvePoint *to) {
    if (!from->is_decided || !to->is_decided || from->unstable != to->unstable)
        return false;
    if (has_odd_count(from, 1) != has_odd_count(to, 1))
        return true;
    const TlCurvePoint *const points[] = {before, from, to};
    return before && before->eigenvalues &&
           (peaks_beyond_zero(points, to->unstable) ||
            (to->unstable > 0 && peaks_beyond_zero(points, to->unstable - 1)));
}
