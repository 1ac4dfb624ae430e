#include "solver/adaptive/step-size.h"

#include <glib.h>
#include <math.h>
#include <stdbool.h>

static const double SAFETY = 0.85, MOST_GROWTH = 6, MOST_SHRINKING = 0.2;

/* error^(−1/8) */
static double length_factor(double error) {
    return 1 / sqrt(sqrt(sqrt(error)));
}

/* Where the error has been rising from step to step, it expects that to go on (Gustafsson). */
void tl_step_size_accept(TlStepSize *stride, double length, double error) {
    error = MAX(error, 1e-12);
    double factor = SAFETY * length_factor(error);
    if (stride->last_error > 0) {
        const double trend =
            length / stride->last_length * length_factor(error / stride->last_error);
        factor *= CLAMP(trend, 0.5, 1);
    }
    const bool was_cut_short = length < 0.9 * stride->length;
    stride->last_error = was_cut_short ? 0 : MAX(error, 1e-3);
    stride->last_length = length;
    const double next = length * MIN(factor, stride->rejections > 0 ? 1 : MOST_GROWTH);
    stride->length = was_cut_short && factor > 1 ? MAX(next, stride->length) : next;
    stride->rejections = 0;
}

void tl_step_size_reject(TlStepSize *stride, double length, double error) {
    const double factor = isfinite(error) ? SAFETY * length_factor(error) : 0.4;
    /* Failing again suggests a lower order than the method's: a kink, or stiffness. */
    const double most = stride->rejections++ > 0 ? 0.5 : SAFETY;
    stride->length = length * CLAMP(factor, MOST_SHRINKING, most);
}
