/* Finds all the branches that can be reached from the equilibria and the orbits of a few runs. It
 * works through a queue of starts, equilibria first, and each bifurcation on a new branch adds one.
 */
#include "analysis/continuation/continuation.h"

#include "analysis/continuation/angles.h"
#include "analysis/continuation/locate.h"
#include "analysis/continuation/starts.h"
#include "analysis/continuation/switching.h"
#include "analysis/continuation/tracer.h"
#include "analysis/stability/equilibrium.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"

#include <math.h>

enum {
    MOST_BRANCHES = 64,
};

static const double MOST_WORK = 8e9;
/* Doubled orbits wind on through the chaos beyond their cascade, at a cost that starves the rest.
 */
static const double LARGEST_DOUBLED_MULTIPLIER = 1e3;

struct TlContinuation {
    TlEquations *equations;
    TlStarts starts;
    GPtrArray *shown;  /* of TlBranch */
    GPtrArray *hidden; /* the branches on which curves were sought */
    TlStart start;     /* of the branch being traced, if the tracer has one */
    TlTracer tracer;
    bool goes_both_ways;
    size_t progress;
    bool has_family, is_cut_short;
};

TlContinuation *tl_continuation_new(const TlExperiment *experiment, const TlParameterRange *ranges,
                                    size_t range_count, GError **error) {
    for (size_t i = 0; i < range_count; i++) {
        if (ranges[i].high - ranges[i].low > 1e-9 * fabs(ranges[i].low))
            continue;
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION, _("The range of %s is too narrow."),
                    experiment->model->parameters[ranges[i].parameter].symbol);
        return NULL;
    }
    TlEquations *equations =
        tl_equations_new(experiment, ranges, range_count, _("Continuation"), error);
    if (!equations)
        return NULL;
    TlContinuation *continuation = g_new0(TlContinuation, 1);
    continuation->equations = equations;
    continuation->tracer.path.equations = equations;
    continuation->starts = tl_starts_make(equations);
    continuation->shown = g_ptr_array_new_with_free_func((GDestroyNotify)tl_branch_free);
    continuation->hidden = g_ptr_array_new_with_free_func((GDestroyNotify)tl_branch_free);
    return continuation;
}

void tl_continuation_free(TlContinuation *continuation) {
    tl_starts_clear(&continuation->starts);
    tl_tracer_clear(&continuation->tracer);
    g_ptr_array_unref(continuation->shown);
    g_ptr_array_unref(continuation->hidden);
    tl_equations_free(continuation->equations);
    g_free(continuation);
}

bool tl_continuation_take_run(TlContinuation *continuation, const TlExperiment *experiment,
                              const TlParameterRange *ranges, size_t range_count) {
    const TlEquations *equations = continuation->equations;
    if (!tl_equations_serve(equations, experiment, ranges, range_count))
        return false;
    double values[2];
    tl_equations_values_of(equations, experiment, values);
    if (range_count == 1 && values[0] != continuation->starts.values[0]) {
        continuation->tracer.path.used = fmin(continuation->tracer.path.used, 0.7 * MOST_WORK);
        tl_starts_move(&continuation->starts, values[0]);
    }
    return true;
}

static GPtrArray *list_for(const TlContinuation *continuation, TlPointType type) {
    return type == TL_POINT_REGULAR && continuation->equations->range_count > 1
               ? continuation->hidden
               : continuation->shown;
}

static bool is_on_line(const TlBranch *branch, const TlSolutionPath *path,
                       const TlCurvePoint *point) {
    const size_t kept = 1 - path->parameter;
    const double value = point->profile->parameters[kept];
    return path->type != TL_POINT_REGULAR ||
           (tl_branch_point(branch, 0)->profile->parameters[kept] == value &&
            tl_branch_point(branch, branch->points->len - 1)->profile->parameters[kept] == value);
}

/* Whether an earlier branch, or the present one up to its point `count`, has this point. */
static bool is_known(TlContinuation *continuation, const TlCurvePoint *point, size_t count) {
    TlSolutionPath path = continuation->tracer.path;
    const GPtrArray *branches = list_for(continuation, path.type);
    bool is_held = false;
    for (guint i = 0; i < branches->len && !is_held; i++) {
        const TlBranch *branch = branches->pdata[i];
        is_held = is_on_line(branch, &path, point) &&
                  tl_branch_holds(branch, branch == continuation->tracer.branch ? count : SIZE_MAX,
                                  &path, point);
    }
    continuation->tracer.path.used = path.used;
    continuation->tracer.path.is_cancelled = path.is_cancelled;
    return is_held;
}

/* An equilibrium in a family has no branch of its own. */
static bool is_in_family(TlContinuation *continuation, const TlProfile *profile) {
    if (profile->interval_count > 0)
        return false;
    g_autoptr(TlExperiment) experiment =
        tl_equations_experiment(continuation->equations, profile->parameters);
    g_autoptr(TlLinearSystem) system = tl_linearise(experiment, profile->values);
    const bool is_in = system->family_dimension > continuation->equations->conserved->count;
    continuation->has_family |= is_in;
    return is_in;
}

/* The first point of a new branch; NULL if there is none. */
static TlCurvePoint *first_point(TlContinuation *continuation, const TlStart *start,
                                 bool is_curve) {
    TlSolutionPath *path = &continuation->tracer.path;
    if (start->bifurcation && !is_curve)
        return tl_switch_branch(path->equations, start->bifurcation, path->parameter);
    g_autoptr(TlCurvePoint) point = is_curve
                                        ? tl_solution_path_start_curve(path, start->bifurcation)
                                        : tl_solution_path_solve_at(path, start->guess);
    if (point && is_known(continuation, point, 0))
        return NULL;
    if (!is_curve && !(point && point->is_decided) && is_in_family(continuation, start->guess))
        return NULL;
    return g_steal_pointer(&point);
}

static void begin_direction(TlContinuation *continuation, double sign) {
    TlTracer *tracer = &continuation->tracer;
    const TlCurvePoint *first = tl_branch_point(tracer->branch, tracer->branch->points->len - 1);
    tracer->is_born = continuation->start.bifurcation && tracer->path.type == TL_POINT_REGULAR;
    tl_tracer_begin(tracer, first->tangents[tl_solution_path_along(&tracer->path)], sign);
}

static void take_start(TlContinuation *continuation, const TlStart *start) {
    TlTracer *tracer = &continuation->tracer;
    const bool is_curve =
        start->rank == TL_START_EQUILIBRIUM_CURVE || start->rank == TL_START_ORBIT_CURVE;
    tracer->path.type = is_curve ? start->bifurcation->type : TL_POINT_REGULAR;
    tracer->path.parameter = start->line.parameter;
    tracer->path.tolerance = TL_MESH_TOLERANCE;
    if (!start->guess && !start->bifurcation) {
        tl_starts_search(&continuation->starts, start, &tracer->path);
        return;
    }
    g_autoptr(TlCurvePoint) first = first_point(continuation, start, is_curve);
    GPtrArray *branches = list_for(continuation, tracer->path.type);
    if (!first || tracer->path.is_cancelled)
        return;
    if (branches == continuation->shown && branches->len >= MOST_BRANCHES) {
        continuation->is_cut_short = true;
        return;
    }
    continuation->start = *start;
    continuation->start.guess = NULL;
    /* The two sides of a Hopf or doubling point are one orbit, shifted by half a period. */
    continuation->goes_both_ways =
        is_curve || !start->bifurcation || start->bifurcation->type == TL_POINT_BRANCH;
    tracer->mark = continuation->equations->range_count == 1 ? continuation->starts.values[0] : NAN;
    tracer->branch = tl_branch_new(tracer->path.type);
    tracer->branch->ends[0] = continuation->goes_both_ways ? TL_END_OPEN : TL_END_BIRTH;
    g_ptr_array_add(tracer->branch->points, g_steal_pointer(&first));
    g_ptr_array_add(branches, tracer->branch);
    begin_direction(continuation, continuation->goes_both_ways ? -1 : 1);
}

static void finish_branch(TlContinuation *continuation) {
    TlBranch *branch = g_steal_pointer(&continuation->tracer.branch);
    const bool is_family = branch->ends[1] == TL_END_FAMILY && branch->ends[0] != TL_END_RANGE &&
                           continuation->tracer.stalled == continuation->tracer.steps;
    if (branch->points->len < 2 || is_family) {
        continuation->has_family |= is_family;
        g_ptr_array_remove(list_for(continuation, branch->type), branch);
        return;
    }
    g_autoptr(GPtrArray) distinct = tl_distinct_bifurcations(list_for(continuation, branch->type));
    for (guint i = 0; branch->type == TL_POINT_REGULAR && i < branch->points->len; i++) {
        const TlCurvePoint *point = tl_branch_point(branch, i);
        if (point->type != TL_POINT_REGULAR)
            tl_starts_add_bifurcation(&continuation->starts, &continuation->start, point,
                                      !g_ptr_array_find(distinct, point, NULL));
    }
    for (size_t side = 0; branch->type == TL_POINT_REGULAR && side < 2; side++) {
        const TlProfile *last = tl_branch_point(branch, side * (branch->points->len - 1))->profile;
        if (branch->ends[side] == TL_END_HALVING)
            tl_starts_add(&continuation->starts, (TlStart){TL_START_ORBIT, continuation->start.line,
                                                           .guess = tl_profile_halved(last)});
    }
}

static void end_direction(TlContinuation *continuation, TlBranchEnd end) {
    TlBranch *branch = continuation->tracer.branch;
    const bool is_first = branch->ends[0] == TL_END_OPEN;
    branch->ends[!is_first] = end;
    if (is_first && end != TL_END_CLOSED && end != TL_END_LENGTH) {
        tl_branch_reverse(branch);
        begin_direction(continuation, 1);
        return;
    }
    if (is_first) {
        tl_branch_reverse(branch);
        branch->ends[1] = end;
    }
    if (is_first && end == TL_END_CLOSED)
        tl_branch_centre_turn(branch, &continuation->tracer.path);
    finish_branch(continuation);
}

/* Doubled orbits leave some of the work for the run's own, which may be none of them. */
static bool is_spent(TlContinuation *continuation, const TlStart *start) {
    const bool is_doubled = start->rank >= TL_START_DOUBLED && start->rank < TL_START_OF_RUN;
    const bool is_over = continuation->tracer.path.used > (is_doubled ? 0.8 : 1) * MOST_WORK;
    continuation->is_cut_short |= is_over;
    return is_over;
}

/* A branch that is born may be the other end of a known one, which its first step shows. */
static void step(TlContinuation *continuation) {
    TlTracer *tracer = &continuation->tracer;
    GPtrArray *points = tracer->branch->points;
    const guint before = points->len;
    const bool leaves_birth = tracer->is_born && tracer->steps == 0;
    TlBranchEnd end =
        is_spent(continuation, &continuation->start) ? TL_END_LENGTH : tl_tracer_step(tracer);
    if (leaves_birth && points->len > before) {
        TlMonitor *monitor = g_steal_pointer(&tracer->path.monitor);
        if (is_known(continuation, points->pdata[before], before - 1)) {
            g_ptr_array_remove_index(points, before);
            end = TL_END_BIRTH;
        }
        tracer->path.monitor = monitor;
    }
    if (end == TL_END_OPEN && continuation->start.doublings > 0 &&
        tl_curve_point_growth(points->pdata[points->len - 1], 0) > log(LARGEST_DOUBLED_MULTIPLIER))
        end = TL_END_INSTABILITY;
    continuation->progress++;
    if (end != TL_END_OPEN)
        end_direction(continuation, end);
}

bool tl_continuation_run(TlContinuation *continuation, TlContinuationStage stage,
                         TlMonitor *monitor) {
    TlSolutionPath *path = &continuation->tracer.path;
    GArray *starts = continuation->starts.queue;
    const unsigned last_rank =
        (unsigned[]){TL_START_EQUILIBRIUM_CURVE, TL_START_ORBIT, G_MAXUINT}[stage];
    path->monitor = monitor;
    path->is_cancelled = false;
    while (!path->is_cancelled) {
        if (continuation->tracer.branch) {
            if (continuation->start.rank > last_rank)
                break;
            step(continuation);
            continue;
        }
        if (starts->len == 0 || g_array_index(starts, TlStart, 0).rank > last_rank)
            break;
        TlStart start = g_array_index(starts, TlStart, 0);
        g_array_remove_index(starts, 0);
        if (!is_spent(continuation, &start))
            take_start(continuation, &start);
        if (path->is_cancelled)
            g_array_prepend_val(starts, start);
        else
            tl_start_clear(&start);
    }
    path->monitor = NULL;
    return !path->is_cancelled;
}

const TlEquations *tl_continuation_equations(const TlContinuation *continuation) {
    return continuation->equations;
}

const GPtrArray *tl_continuation_branches(const TlContinuation *continuation) {
    return continuation->shown;
}

size_t tl_continuation_progress(const TlContinuation *continuation) {
    return continuation->progress;
}

GPtrArray *tl_continuation_points(const TlContinuation *continuation) {
    return tl_distinct_bifurcations(continuation->shown);
}

char *tl_continuation_warning(const TlContinuation *continuation) {
    size_t unverified = 0, unstable = 0;
    for (guint i = 0; i < continuation->shown->len; i++) {
        const TlBranch *branch = continuation->shown->pdata[i];
        unverified += branch->unverified;
        for (guint k = 0; k < branch->points->len; k++)
            unstable = MAX(unstable, tl_branch_point(branch, k)->unstable);
    }
    g_autoptr(GString) text = g_string_new(NULL);
    if (continuation->shown->len == 0 && continuation->has_family)
        g_string_append_printf(text, "%s\n",
                               _("The solutions form a family that no conserved total narrows "
                                 "down, so they have no branch."));
    else if (continuation->shown->len == 0)
        g_string_append_printf(
            text, "%s\n",
            continuation->equations->range_count > 1
                ? _("No Hopf point, fold or period doubling was found in these ranges.")
                : _("No equilibrium or periodic orbit was found in this range."));
    if (continuation->is_cut_short)
        g_string_append_printf(text, "%s\n",
                               _("The limit on work was reached, so branches may be missing. A "
                                 "narrower range helps."));
    if (unstable > TL_MOST_UNSTABLE)
        g_string_append_printf(text, "%s\n",
                               _("Where more than 16 roots or multipliers are unstable, no "
                                 "bifurcations are located."));
    if (unverified > 0) {
        g_string_append_printf(text,
                               _("Changes of stability that could not be confirmed as a "
                                 "bifurcation, and have no label: %s."),
                               tl_number_count(unverified).text);
        g_string_append_c(text, '\n');
    }
    return text->len > 0 ? g_strndup(text->str, text->len - 1) : NULL;
}
