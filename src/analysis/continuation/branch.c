/* A branch as a list of points: whether it holds one, its distinct bifurcations, and its ends in
 * words. */
#include "analysis/continuation/branch.h"

#include "analysis/continuation/between.h"
#include "base/i18n.h"
#include "base/number.h"

#include <math.h>

TlBranch *tl_branch_new(TlPointType type) {
    TlBranch *branch = g_new0(TlBranch, 1);
    branch->type = type;
    branch->points = g_ptr_array_new_with_free_func((GDestroyNotify)tl_curve_point_free);
    return branch;
}

void tl_branch_free(TlBranch *branch) {
    g_ptr_array_unref(branch->points);
    g_free(branch);
}

void tl_branch_reverse(TlBranch *branch) {
    gpointer *points = branch->points->pdata;
    for (guint low = 0, high = branch->points->len - 1; low < high; low++, high--) {
        gpointer kept = points[low];
        points[low] = points[high];
        points[high] = kept;
    }
}

bool tl_branch_holds(const TlBranch *branch, size_t count, TlSolutionPath *path,
                     const TlCurvePoint *point) {
    if (branch->type != path->type ||
        tl_curve_point_is_orbit(tl_branch_point(branch, 0)) != tl_curve_point_is_orbit(point))
        return false;
    for (size_t i = 1; i < MIN(count, branch->points->len); i++)
        if (tl_solution_path_passes(path, tl_branch_point(branch, i - 1),
                                    tl_branch_point(branch, i), point))
            return true;
    return false;
}

const char *tl_branch_end_describe(TlBranchEnd end) {
    /* Translators: each follows "where", as in "runs to c = 2, where it leaves the range". */
    static const char *const clauses[] = {
        [TL_END_OPEN] = N_("it is still being followed"),
        [TL_END_RANGE] = N_("it leaves the range"),
        [TL_END_BIRTH] = N_("it is born"),
        [TL_END_CLOSED] = N_("it closes on itself"),
        [TL_END_HOPF] = N_("the orbit shrinks to a Hopf point"),
        [TL_END_HALVING] = N_("it joins an orbit of half the period"),
        [TL_END_SIZE] = N_("the solution grows without bound"),
        [TL_END_PERIOD] = N_("the period grows without bound"),
        [TL_END_FAMILY] = N_("the solutions form a family"),
        [TL_END_FREQUENCY] = N_("the frequency falls to 0"),
        [TL_END_INSTABILITY] = N_("it is too unstable to follow further"),
        [TL_END_ACCURACY] = N_("the multipliers can no longer be computed accurately"),
        [TL_END_DELAY] = N_("a delay becomes negative"),
        [TL_END_NEWTON] = N_("Newton’s method fails even for the shortest step"),
        [TL_END_LENGTH] = N_("the limit on work is reached"),
    };
    return _(clauses[end]);
}

/* Mirror images count as one. Two Hopf curves meet at a double Hopf point, each with its period. */
static bool is_same_point(const TlCurvePoint *a, const TlCurvePoint *b) {
    const double ratio = tl_curve_point_period(a) / tl_curve_point_period(b);
    const double tolerance = a->type == TL_POINT_BRANCH ? 1e-5 : 1e-7;
    return a->type == b->type && fabs(a->signature[0] - b->signature[0]) < tolerance &&
           fabs(a->signature[1] - b->signature[1]) < tolerance &&
           (a->type == TL_POINT_DOUBLE_HOPF || !(fabs(ratio - 1) > 1e-4));
}

GPtrArray *tl_distinct_bifurcations(const GPtrArray *branches) {
    GPtrArray *points = g_ptr_array_new();
    for (guint i = 0; i < branches->len; i++) {
        const TlBranch *branch = branches->pdata[i];
        for (guint k = 0; k < branch->points->len; k++) {
            TlCurvePoint *point = branch->points->pdata[k];
            bool is_new = point->type != branch->type;
            guint place = 0;
            for (guint other = 0; is_new && other < points->len; other++) {
                const TlCurvePoint *known = points->pdata[other];
                is_new = !is_same_point(known, point);
                place += known->profile->parameters[0] <= point->profile->parameters[0];
            }
            if (is_new)
                g_ptr_array_insert(points, (gint)place, point);
        }
    }
    return points;
}

static char *describe_place(const TlEquations *equations, const TlCurvePoint *point) {
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < equations->range_count; i++)
        g_string_append_printf(
            text, "%s%s = %s", i > 0 ? ", " : "",
            equations->experiment->model->parameters[equations->ranges[i].parameter].symbol,
            tl_number_shown(point->profile->parameters[i], 6).text);
    return g_string_free(text, FALSE);
}

char *tl_branch_describe(const TlBranch *branch, size_t index, const TlEquations *equations) {
    const TlCurvePoint *first = tl_branch_point(branch, 0);
    g_autofree char *from = describe_place(equations, first);
    g_autofree char *to =
        describe_place(equations, tl_branch_point(branch, branch->points->len - 1));
    const char *format =
        branch->type != TL_POINT_REGULAR ? _("Curve %s runs from %s, where %s, to %s, where %s.")
        : tl_curve_point_is_orbit(first)
            ? _("Branch %s, of orbits, runs from %s, where %s, to %s, where %s.")
            : _("Branch %s, of equilibria, runs from %s, where %s, to %s, where %s.");
    return g_strdup_printf(format, tl_number_count(index + 1).text, from,
                           tl_branch_end_describe(branch->ends[0]), to,
                           tl_branch_end_describe(branch->ends[1]));
}
