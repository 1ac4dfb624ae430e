#include "analysis/accuracy/ladder.h"

#include "analysis/track/effort.h"

#include <math.h>

enum {
    FEWEST_FITTED = 3,
    MOST_FITTED = 6,
};

static bool has_meaningful_error(const TlRung *rung) {
    return rung->score.kind == TL_SCORE_SOUND || rung->score.kind == TL_SCORE_COARSE;
}

/* The order is a limit for small h, so the fit takes the finest rungs that it can. */
static void fit(TlLadder *ladder) {
    double count = 0, sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
    for (size_t i = ladder->count; i-- > 0 && count < MOST_FITTED;) {
        TlRung *rung = &ladder->rungs[i];
        rung->is_fitted = rung->score.kind == TL_SCORE_SOUND;
        if (!rung->is_fitted)
            continue;
        const double x = -(double)i, y = log2(rung->score.error);
        count++;
        sum_x += x;
        sum_y += y;
        sum_xx += x * x;
        sum_xy += x * y;
    }
    if (count >= FEWEST_FITTED) {
        ladder->order = (count * sum_xy - sum_x * sum_y) / (count * sum_xx - sum_x * sum_x);
        return;
    }
    for (size_t i = 0; i < ladder->count; i++)
        ladder->rungs[i].is_fitted = false;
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
