/* Any model, continued over the sliders' ranges of one or two parameters. */
#include "fuzz.h"

#include "analysis/continuation/continuation.h"
#include "analysis/continuation/extrema.h"
#include "analysis/continuation/multipliers.h"

#include <math.h>

enum {
    MOST_STATES = 4,
    STEPS = 2000,
    REPORTS = 15,
};

static void check_point(const TlObservable *observable, const TlCurvePoint *point) {
    const TlProfile *profile = point->profile;
    for (size_t i = 0; i < profile->size; i++)
        g_assert_true(isfinite(profile->values[i]));
    g_assert_true(!tl_curve_point_is_orbit(point) || tl_curve_point_period(point) > 0);
    g_assert_true(!point->is_decided || point->eigenvalues);
    g_autoptr(GArray) maxima = tl_observable_extrema(observable, profile, 1);
    g_assert_cmpuint(maxima->len, >, 0);
}

static void check_result(const TlContinuation *continuation) {
    const TlEquations *equations = tl_continuation_equations(continuation);
    const GPtrArray *branches = tl_continuation_branches(continuation);
    g_auto(TlObservable) observable =
        tl_observable_of(equations, equations->experiment->model->quantity_count - 1);
    for (guint i = 0; i < branches->len; i++) {
        const TlBranch *branch = branches->pdata[i];
        g_autofree char *description = tl_branch_describe(branch, i, equations);
        tl_fuzz_check_message(description);
        for (guint k = 0; k < branch->points->len; k++)
            check_point(&observable, tl_branch_point(branch, k));
    }
    g_autoptr(GPtrArray) points = tl_continuation_points(continuation);
    for (guint i = 0; i < points->len; i++)
        tl_fuzz_check_message(tl_curve_point_type_name(points->pdata[i]));
    g_autofree char *warning = tl_continuation_warning(continuation);
    g_assert_true(branches->len > 0 || warning);
}

/* It is cancelled, and goes on from another value of the slider, as in the window. */
static void follow(TlExperiment *experiment, const TlParameterRange *ranges, size_t count) {
    g_autoptr(GError) error = NULL;
    g_autoptr(TlContinuation) continuation = tl_continuation_new(experiment, ranges, count, &error);
    if (!continuation) {
        tl_fuzz_check_message(error->message);
        return;
    }
    for (int round = 0; round < 2; round++) {
        TlFuzzMonitor monitor = tl_fuzz_monitor(REPORTS);
        tl_continuation_run(continuation, TL_CONTINUE_ALL, &monitor.monitor);
        check_result(continuation);
        experiment->parameters[ranges[0].parameter] = ranges[0].high;
        tl_continuation_take_run(continuation, experiment, ranges, count);
    }
}

static void find_multipliers(const TlExperiment *experiment) {
    TlFuzzMonitor monitor = tl_fuzz_monitor(REPORTS);
    g_auto(TlMultipliers) multipliers = {0};
    g_autoptr(GError) error = NULL;
    g_autofree char *verdict =
        tl_multipliers_of_run(experiment, &multipliers, &monitor.monitor, &error)
            ? tl_multipliers_describe(&multipliers)
            : NULL;
    tl_fuzz_check_message(verdict ? verdict : error->message);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    g_autoptr(TlExperiment) experiment = tl_fuzz_experiment(data, size, STEPS);
    if (!experiment || experiment->model->state_count > MOST_STATES)
        return 0;
    const TlModel *model = experiment->model;
    TlParameterRange ranges[2];
    const size_t count = MIN(model->parameter_count, size % 4 == 0 ? 2 : 1);
    if (count == 0 || size % 4 == 1) {
        find_multipliers(experiment);
        return 0;
    }
    for (size_t i = 0; i < count; i++) {
        const TlSetting setting = {TL_SETTING_PARAMETER, i};
        double low, high;
        tl_setting_range(model, setting, &low, &high);
        if (!tl_parameter_range_of(model, setting, low, high, &ranges[i], NULL))
            return 0;
    }
    follow(experiment, ranges, count);
    return 0;
}
