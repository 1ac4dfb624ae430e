/* Finds the states that are angles. Their solutions repeat with every turn, so without this a
 * branch of the pendulum never ends. A turn of 2π or 1 is tried on the collocation equations along
 * a path of no special shape. */
#include "analysis/continuation/angles.h"

#include "analysis/continuation/defining-system.h"

#include <math.h>

static TlProfile *generic_path(const TlEquations *equations, const double values[2]) {
    const size_t n = equations->state_count;
    TlProfile *path = tl_profile_new(n, equations->conserved->count, 1, NULL);
    for (size_t i = 0; i < n * path->node_count; i++)
        path->values[i] =
            equations->centre[i % n] + 0.3 * equations->scales[i % n] * sin(1 + (double)(i * i));
    *path->period = (equations->experiment->end - equations->experiment->start) / G_PI;
    memcpy(path->parameters, values, 2 * sizeof(double));
    return path;
}

static bool repeats(const TlEquations *equations, size_t state, const double values[2],
                    double period) {
    static const double turns[] = {1, -1, 7, -50};
    const size_t n = equations->state_count;
    g_autoptr(TlProfile) path = generic_path(equations, values);
    g_autofree double *residual = g_new0(double, 2 * path->size);
    double *turned = residual + path->size;
    if (!tl_defining_residual(equations, path, residual))
        return false;
    for (size_t k = 0; k < G_N_ELEMENTS(turns); k++) {
        g_autoptr(TlProfile) moved = tl_profile_copy(path);
        for (size_t node = 0; node < path->node_count; node++)
            moved->values[state + n * node] += turns[k] * period;
        if (!tl_defining_residual(equations, moved, turned))
            return false;
        for (size_t i = 0; i < path->size; i++)
            if (fabs(turned[i] - residual[i]) > 1e-8 * fabs(residual[i]))
                return false;
    }
    return true;
}

double tl_period_in_state(const TlEquations *equations, size_t state, const double one[2],
                          const double other[2]) {
    static const double periods[] = {2 * G_PI, 1};
    for (size_t k = 0; k < G_N_ELEMENTS(periods) && !equations->is_linear; k++)
        if (repeats(equations, state, one, periods[k]) &&
            repeats(equations, state, other, periods[k]))
            return periods[k];
    return 0;
}

/* How far a point lies before `last`, in units of `turn`. */
static double turns_before(const TlCurvePoint *point, const TlProfile *last,
                           const TlProfile *turn) {
    double along = 0, length = 0;
    for (size_t i = 0; i < last->state_count; i++) {
        along += (last->values[i] - point->profile->values[i]) * turn->values[i];
        length += turn->values[i] * turn->values[i];
    }
    return length > 0 ? along / length : 0;
}

void tl_branch_centre_turn(TlBranch *branch, TlSolutionPath *path) {
    GPtrArray *points = branch->points;
    const TlProfile *first = tl_branch_point(branch, 0)->profile;
    const TlProfile *last = tl_branch_point(branch, points->len - 1)->profile;
    if (branch->type != TL_POINT_REGULAR || last->interval_count > 0)
        return;
    g_autoptr(TlProfile) turn = tl_profile_copy(last);
    tl_profile_scale(turn, 0);
    for (size_t i = 0; i < last->state_count; i++) {
        const double period = path->equations->turns[i];
        if (period > 0)
            turn->values[i] = period * round((last->values[i] - first->values[i]) / period);
    }
    guint half = 0;
    while (half + 1 < points->len && (turns_before(points->pdata[half], last, turn) > 0.5 ||
                                      tl_branch_point(branch, half)->type != TL_POINT_REGULAR))
        half++;
    g_autoptr(TlProfile) guess = tl_profile_copy(tl_branch_point(branch, half)->profile);
    tl_profile_add(guess, 1, turn);
    TlCurvePoint *end = half > 0 ? tl_solution_path_solve_at(path, guess) : NULL;
    if (!end)
        return;
    for (; half > 0; half--) {
        g_autoptr(TlCurvePoint) point = g_ptr_array_steal_index(points, 0);
        if (turns_before(point, last, turn) > 1 - 1e-9)
            continue; /* the closing step went beyond the start */
        tl_profile_add(point->profile, 1, turn);
        g_ptr_array_add(points, g_steal_pointer(&point));
    }
    g_ptr_array_add(points, end);
}
