/* The step-size controller: h ← h·error^(−1/8), with Gustafsson’s prediction. */
#include "solver/adaptive/step-size.h"

static const double SAFETY = 0.85, MOST_GROWTH = 6, MOST_SHRINKING = 0.2;
/* The first iterate of an implicit step continues the last one, which serves only so far. */
static const double MOST_IMPLICIT_GROWTH = 3;

static double length_factor(double error) {
    return 1 / sqrt(sqrt(sqrt(error)));
}

/* Where the error has been rising from step to step, it expects that to go on (Gustafsson). */
void tl_step_size_accept(TlStepSize *control, const TlStep *step) {
    const double length = step->end - step->start, error = MAX(step->error, 1e-12);
    double factor = SAFETY * length_factor(error);
    if (control->last_error > 0) {
        const double trend =
            length / control->last_length * length_factor(error / control->last_error);
        factor *= CLAMP(trend, 0.5, step->convergence > 0 ? 1.3 : 1);
    }
    /* A longer step is of no use if Newton's method then fails. */
    if (step->convergence > 0.5)
        factor = MIN(factor, 1 + 3 * (0.7 - step->convergence));
    const bool was_cut_short = length < 0.9 * control->length;
    control->last_error = was_cut_short ? 0 : MAX(error, 1e-3);
    control->last_length = length;
    const double next = length * MIN(factor, control->rejections > 0 ? 1
                                             : step->convergence > 0 ? MOST_IMPLICIT_GROWTH
                                                                     : MOST_GROWTH);
    control->length = was_cut_short && factor > 1 ? MAX(next, control->length) : next;
    control->rejections = 0;
}

void tl_step_size_reject(TlStepSize *control, const TlStep *step) {
    const double factor = isfinite(step->error) ? SAFETY * length_factor(step->error) : 0.4;
    /* Failing again suggests a lower order than the method's: a kink, or stiffness. */
    const double most = control->rejections++ > 0 ? 0.5 : SAFETY;
    control->length = (step->end - step->start) * CLAMP(factor, MOST_SHRINKING, most);
}
