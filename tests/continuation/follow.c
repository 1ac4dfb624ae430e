#include "continuation/follow.h"

#include "analysis/continuation/between.h"

TlExperiment *tl_test_continuation_problem(const char *name) {
    g_autofree char *relative = g_strdup_printf("tests/data/continuation/%s.dde", name);
    g_autofree char *path = tl_test_path(relative);
    g_autofree char *text = NULL;
    ck_assert(g_file_get_contents(path, &text, NULL, NULL));
    return tl_test_experiment(text);
}

TlParameterRange tl_test_range(const TlExperiment *experiment, const char *name, double low,
                               double high) {
    const size_t parameter = tl_model_find_parameter(experiment->model, name);
    ck_assert_msg(parameter != TL_NOT_FOUND, "no parameter %s", name);
    return (TlParameterRange){parameter, low, high};
}

typedef struct {
    TlMonitor monitor;
    const TlContinuation *continuation;
    size_t wanted;
} Watch;

static bool wants_more(TlMonitor *self, double fraction_done G_GNUC_UNUSED) {
    const Watch *watch = (const Watch *)self;
    const GPtrArray *branches = tl_continuation_branches(watch->continuation);
    size_t count = 0;
    for (guint i = 0; i < branches->len; i++) {
        const TlBranch *branch = branches->pdata[i];
        count +=
            tl_curve_point_is_orbit(tl_branch_point(branch, 0)) && branch->ends[1] != TL_END_OPEN;
    }
    return count < watch->wanted;
}

TlContinuation *tl_test_follow(const TlExperiment *experiment, const TlParameterRange *ranges,
                               size_t range_count, size_t orbit_branches) {
    g_autoptr(GError) error = NULL;
    TlContinuation *continuation = tl_continuation_new(experiment, ranges, range_count, &error);
    ck_assert_msg(continuation, "%s", error ? error->message : "");
    ck_assert(tl_continuation_run(continuation, TL_CONTINUE_EQUILIBRIA, NULL));
    Watch watch = {{wants_more}, continuation, orbit_branches};
    if (orbit_branches > 0)
        tl_continuation_run(continuation, TL_CONTINUE_ALL, &watch.monitor);
    return continuation;
}

GPtrArray *tl_test_cut(const TlContinuation *continuation, size_t parameter, double value,
                       double tolerance) {
    GPtrArray *points = g_ptr_array_new_with_free_func((GDestroyNotify)tl_curve_point_free);
    const GPtrArray *branches = tl_continuation_branches(continuation);
    for (guint i = 0; i < branches->len; i++) {
        const TlBranch *branch = branches->pdata[i];
        for (guint k = 1; k < branch->points->len; k++) {
            const TlCurvePoint *from = tl_branch_point(branch, k - 1),
                               *to = tl_branch_point(branch, k);
            const double before = from->profile->parameters[parameter] - value;
            const double after = to->profile->parameters[parameter] - value;
            TlSolutionPath path = {tl_continuation_equations(continuation), branch->type,
                                   .tolerance = tolerance};
            TlCurvePoint *point =
                before * after < 0 || after == 0 || (before == 0 && k == 1)
                    ? tl_solution_path_solve_for(&path, from, to, parameter, value)
                    : NULL;
            if (point)
                g_ptr_array_add(points, point);
        }
    }
    return points;
}
