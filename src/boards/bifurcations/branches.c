#include "boards/bifurcations/branches.h"

#include "analysis/continuation/between.h"
#include "analysis/sweep/ranges.h"
#include "boards/bifurcations/axes.h"
#include "boards/stability/equilibria.h"

#include <math.h>

static const char BRANCHES_KEY[] = "branches";

bool tl_view_shows_branches(const TlExperiment *experiment) {
    return tl_view_get_switch(experiment->view, BRANCHES_KEY, false);
}

TlControl *tl_controls_add_branches(GPtrArray *controls, const TlExperiment *experiment,
                                    const char *label) {
    return tl_controls_add(controls, TL_CONTROL_SWITCH, BRANCHES_KEY, label,
                           tl_view_shows_branches(experiment) ? "yes" : "no");
}

static void forget_choice(TlBranches *branches) {
    g_clear_pointer(&branches->chosen, tl_curve_point_free);
    tl_multipliers_clear(&branches->multipliers);
    branches->chosen_after = NULL;
}

static void free_branches(gpointer data) {
    TlBranches *branches = data;
    forget_choice(branches);
    g_hash_table_unref(branches->maxima);
    tl_observable_clear(&branches->observable);
    tl_continuation_free(branches->continuation);
    g_free(branches);
}

/* A point may be dropped and its address used again, so the entry says whose it is. */
typedef struct {
    double parameter, first_value;
    GArray *values;
} Maxima;

static void free_maxima(gpointer data) {
    g_array_unref(((Maxima *)data)->values);
    g_free(data);
}

TlBranches *tl_job_branches(TlJob *job, const TlSweepAxis *axes, size_t axis_count,
                            GError **error) {
    const TlExperiment *experiment = job->experiment;
    TlParameterRange ranges[TL_MAX_AXES];
    if (!tl_sweep_parameter_ranges(experiment->model, axes, axis_count, ranges, error))
        return NULL;
    const char *name = axis_count == 1 ? "branches" : "curves";
    TlBranches *branches = tl_job_cache_get(job->cache, name);
    if (!branches ||
        !tl_continuation_take_run(branches->continuation, experiment, ranges, axis_count)) {
        TlContinuation *continuation = tl_continuation_new(experiment, ranges, axis_count, error);
        if (!continuation) {
            tl_hint_at_events(experiment, *error);
            return NULL;
        }
        branches = g_new0(TlBranches, 1);
        branches->continuation = continuation;
        branches->maxima = g_hash_table_new_full(NULL, NULL, NULL, free_maxima);
        tl_job_cache_set(job->cache, name, branches, free_branches);
    }
    if (!branches->observable.tape || branches->quantity != tl_view_var(experiment)) {
        branches->quantity = tl_view_var(experiment);
        tl_observable_clear(&branches->observable);
        branches->observable =
            tl_observable_of(tl_continuation_equations(branches->continuation), branches->quantity);
        g_hash_table_remove_all(branches->maxima);
    }
    branches->is_complete = false;
    return branches;
}

bool tl_branches_run(TlBranches *branches, TlContinuationStage stage, TlMonitor *monitor) {
    if (!branches)
        return true;
    const bool is_done = tl_continuation_run(branches->continuation, stage, monitor);
    branches->is_complete = is_done && stage == TL_CONTINUE_ALL;
    return is_done;
}

uint64_t tl_branches_progress_mark(const TlBranches *branches) {
    return branches ? tl_continuation_progress(branches->continuation) + branches->choices : 0;
}

const GArray *tl_branches_maxima(const TlBranches *branches, const TlCurvePoint *point) {
    const TlProfile *profile = point->profile;
    Maxima *maxima = g_hash_table_lookup(branches->maxima, point);
    if (!maxima || maxima->parameter != profile->parameters[0] ||
        maxima->first_value != profile->values[0]) {
        maxima = g_new(Maxima, 1);
        *maxima = (Maxima){profile->parameters[0], profile->values[0],
                           tl_observable_extrema(&branches->observable, profile, 1)};
        g_hash_table_insert(branches->maxima, (gpointer)point, maxima);
    }
    return maxima->values;
}

TlStretch tl_stretch_between(const TlCurvePoint *from, const TlCurvePoint *to) {
    const TlCurvePoint *ends[] = {from, to};
    for (size_t k = 0; k < 2; k++)
        if (ends[k]->type == TL_POINT_REGULAR && ends[k]->is_decided)
            return ends[k]->unstable > 0 ? TL_STRETCH_UNSTABLE : TL_STRETCH_STABLE;
    /* Between two bifurcations, what is unstable at both is unstable all the way. */
    if (from->type != TL_POINT_REGULAR && to->type != TL_POINT_REGULAR)
        return tl_curve_point_growth(from, 0) > 1e-6 || tl_curve_point_growth(to, 0) > 1e-6
                   ? TL_STRETCH_UNSTABLE
                   : TL_STRETCH_UNDECIDED;
    return TL_STRETCH_UNDECIDED;
}

/* Lower is better. Of the maxima that coincide at a doubling, the shorter orbit's comes first. */
static double badness(const TlBranches *branches, const TlCurvePoint *from, const TlCurvePoint *to,
                      double share, double level) {
    if (isnan(level))
        return 2 * (tl_stretch_between(from, to) != TL_STRETCH_STABLE) +
               !tl_curve_point_is_orbit(to);
    const GArray *before = tl_branches_maxima(branches, from),
                 *after = tl_branches_maxima(branches, to);
    double least = INFINITY;
    for (guint k = 0; k < MIN(before->len, after->len); k++)
        least = fmin(least, fabs((1 - share) * g_array_index(before, double, k) +
                                 share * g_array_index(after, double, k) - level));
    return least;
}

/* The two points between which the chosen solution lies; NULL if no branch has this value. */
static gpointer *find_stretch(const TlBranches *branches, double value, double level) {
    const GPtrArray *all = tl_continuation_branches(branches->continuation);
    gpointer *best = NULL;
    double least = INFINITY;
    for (guint i = 0; i < all->len; i++) {
        const GPtrArray *points = ((const TlBranch *)all->pdata[i])->points;
        for (guint k = 0; k + 1 < points->len; k++) {
            const TlCurvePoint *from = points->pdata[k], *to = points->pdata[k + 1];
            const double share = (value - from->profile->parameters[0]) /
                                 (to->profile->parameters[0] - from->profile->parameters[0]);
            const double own =
                share >= 0 && share <= 1 ? badness(branches, from, to, share, level) : INFINITY;
            best = own < least ? points->pdata + k : best;
            least = fmin(least, own);
        }
    }
    return best;
}

bool tl_branches_choose(TlBranches *branches, const TlExperiment *experiment, TlMonitor *monitor) {
    if (!branches)
        return true;
    const TlEquations *equations = tl_continuation_equations(branches->continuation);
    const double value = experiment->parameters[equations->ranges[0].parameter];
    gpointer *ends = find_stretch(branches, value,
                                  tl_view_get_number(experiment->view, TL_BRANCH_NEAR_KEY, NAN));
    if (ends && ends[0] == branches->chosen_after && value == branches->chosen_value)
        return true;
    forget_choice(branches);
    TlSolutionPath path = {equations, .tolerance = TL_MESH_TOLERANCE, .monitor = monitor};
    g_autoptr(TlCurvePoint) chosen =
        ends ? tl_solution_path_solve_for(&path, ends[0], ends[1], 0, value) : NULL;
    if (!chosen)
        return !path.is_cancelled;
    if (tl_curve_point_is_orbit(chosen))
        tl_multipliers_of_orbit(equations, chosen->profile, &branches->multipliers);
    branches->chosen = g_steal_pointer(&chosen);
    branches->chosen_after = ends[0];
    branches->chosen_value = value;
    branches->choices++;
    return true;
}

void tl_scene_describe_branches(TlScene *scene, const TlBranches *branches, const GError *refusal) {
    g_autofree char *warning =
        branches && branches->is_complete ? tl_continuation_warning(branches->continuation) : NULL;
    tl_scene_warn(scene, refusal ? refusal->message : warning);
}
