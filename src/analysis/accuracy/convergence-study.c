#include "analysis/accuracy/convergence-study.h"

#include "analysis/track/effort.h"

#include <math.h>

enum {
    FEWEST_FITTED = 3,
    MOST_FITTED = 6,
};

/* The standard error of a slope, beyond which it tells no order from the next. */
static const double most_uncertainty = 0.25;

static bool has_meaningful_error(const TlRung *rung) {
    return rung->score.kind == TL_SCORE_SOUND || rung->score.kind == TL_SCORE_COARSE;
}

/* Whether the orders from rung to rung still drift one way at the coarse end of `rungs`. Off the
 * delay's grid they wobble instead, and that the fit should average. */
static bool is_settling(TlRung *const *rungs, size_t count) {
    const double coarsest = rungs[count - 2]->order, next = rungs[count - 3]->order;
    const double drift = coarsest - rungs[0]->order;
    return fabs(drift) > 0.25 && drift * (coarsest - next) > 0 &&
           drift * (next - rungs[count - 4]->order) > 0;
}

/* The order is a limit for small h, so the fit takes the finest rungs that it can. */
static void fit(TlLadder *ladder) {
    TlRung *finest_first[MOST_FITTED];
    size_t count = 0;
    for (size_t i = ladder->count; i-- > 0 && count < MOST_FITTED;)
        if (ladder->rungs[i].score.kind == TL_SCORE_SOUND)
            finest_first[count++] = &ladder->rungs[i];
    while (count > FEWEST_FITTED && is_settling(finest_first, count))
        count--;
    if (count < FEWEST_FITTED)
        return;

    double mean_x = 0, mean_y = 0, xx = 0, xy = 0, yy = 0;
    for (size_t i = 0; i < count; i++) {
        mean_x += log(finest_first[i]->step) / (double)count;
        mean_y += log(finest_first[i]->score.error) / (double)count;
    }
    for (size_t i = 0; i < count; i++) {
        const double x = log(finest_first[i]->step) - mean_x;
        const double y = log(finest_first[i]->score.error) - mean_y;
        xx += x * x;
        xy += x * y;
        yy += y * y;
    }
    const double slope = xy / xx, variance = (yy - slope * xy) / (double)(count - 2) / xx;
    if (variance > most_uncertainty * most_uncertainty)
        return;
    ladder->order = slope;
    for (size_t i = 0; i < count; i++)
        finest_first[i]->is_fitted = true;
}

bool tl_ladder_measure(TlYardstick *yardstick, const TlMethod *method, double end, size_t count,
                       double work, TlLadder *ladder, TlMonitor *monitor) {
    const TlExperiment *problem = tl_yardstick_problem(yardstick);
    const double step_work = tl_step_work(problem->model, method);
    *ladder = (TlLadder){.order = NAN};
    TlMethod trial = *method;
    for (size_t i = 0; i < MIN(count, TL_MAX_RUNGS); i++) {
        trial.step = ldexp(method->step, -(int)i);
        if ((end - problem->start) / trial.step * step_work > work &&
            !tl_yardstick_knows(yardstick, &trial, end))
            break;
        const double share = ldexp(1, (int)i - (int)count);
        TlMonitorPart part = tl_monitor_part(monitor, share, 2 * share);
        TlRung *rung = &ladder->rungs[ladder->count++];
        *rung = (TlRung){.step = trial.step, .order = NAN};
        if (!tl_yardstick_measure(yardstick, &trial, end, &rung->score, &part.monitor))
            return false;
        if (i > 0 && has_meaningful_error(rung) && has_meaningful_error(rung - 1))
            rung->order = log2(rung[-1].score.error / rung->score.error);
    }
    fit(ladder);
    return true;
}
