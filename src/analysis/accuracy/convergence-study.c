/* The observed order of convergence: errors for halved steps, and the least-squares slope of log
 * error against log h. */
#include "analysis/accuracy/convergence-study.h"

#include <math.h>

enum {
    FEWEST_FITTED = 3,
    MOST_FITTED = 6,
};

/* The standard error of a slope, beyond which it tells no order from the next. */
static const double most_uncertainty = 0.25;

static bool has_meaningful_error(const TlRefinement *level) {
    return level->estimate.kind == TL_ESTIMATE_VALID || level->estimate.kind == TL_ESTIMATE_COARSE;
}

/* Whether the orders from level to level still drift one way at the coarse end of `levels`. Off the
 * delay's grid they wobble instead, and that the fit should average. */
static bool is_settling(TlRefinement *const *levels, size_t count) {
    const double coarsest = levels[count - 2]->order, next = levels[count - 3]->order;
    const double drift = coarsest - levels[0]->order;
    return fabs(drift) > 0.25 && drift * (coarsest - next) > 0 &&
           drift * (next - levels[count - 4]->order) > 0;
}

/* The order is a limit for small h, so the fit takes the finest levels that it can. */
static void fit(TlConvergenceStudy *study) {
    TlRefinement *finest_first[MOST_FITTED];
    size_t count = 0;
    for (size_t i = study->count; i-- > 0 && count < MOST_FITTED;)
        if (study->levels[i].estimate.kind == TL_ESTIMATE_VALID)
            finest_first[count++] = &study->levels[i];
    while (count > FEWEST_FITTED && is_settling(finest_first, count))
        count--;
    if (count < FEWEST_FITTED)
        return;

    double mean_x = 0, mean_y = 0, xx = 0, xy = 0, yy = 0;
    for (size_t i = 0; i < count; i++) {
        mean_x += log(finest_first[i]->step) / (double)count;
        mean_y += log(finest_first[i]->estimate.error) / (double)count;
    }
    for (size_t i = 0; i < count; i++) {
        const double x = log(finest_first[i]->step) - mean_x;
        const double y = log(finest_first[i]->estimate.error) - mean_y;
        xx += x * x;
        xy += x * y;
        yy += y * y;
    }
    const double slope = xy / xx, variance = (yy - slope * xy) / (double)(count - 2) / xx;
    if (variance > most_uncertainty * most_uncertainty)
        return;
    study->order = slope;
    for (size_t i = 0; i < count; i++)
        finest_first[i]->is_fitted = true;
}

bool tl_convergence_study_measure(TlErrorNorm *norm, const TlMethod *method, double end,
                                  size_t count, double work, TlConvergenceStudy *study,
                                  TlMonitor *monitor) {
    const TlExperiment *problem = tl_error_norm_problem(norm);
    const double step_work = tl_error_norm_step_work(problem->model, method);
    *study = (TlConvergenceStudy){.order = NAN};
    TlMethod trial = *method;
    for (size_t i = 0; i < MIN(count, TL_MAX_LEVELS); i++) {
        trial.step = ldexp(method->step, -(int)i);
        if ((end - problem->start) / trial.step * step_work > work &&
            !tl_error_norm_knows(norm, &trial, end))
            break;
        const double share = ldexp(1, (int)i - (int)count);
        TlMonitorPart part = tl_monitor_part(monitor, share, 2 * share);
        TlRefinement *level = &study->levels[study->count++];
        *level = (TlRefinement){.step = trial.step, .order = NAN};
        if (!tl_error_norm_measure(norm, &trial, end, &level->estimate, &part.monitor))
            return false;
        if (i > 0 && has_meaningful_error(level) && has_meaningful_error(level - 1))
            level->order = log2(level[-1].estimate.error / level->estimate.error);
    }
    fit(study);
    return true;
}
