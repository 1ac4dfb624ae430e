/* When a branch is not worth following further: it runs off to infinity in size or period, stands
 * still in a family, or has lost the accuracy of its multipliers. */
#include "analysis/continuation/tracer.h"

#include <math.h>

enum {
    MOST_STALLED = 3,
    MOST_UNDECIDED = 40,
};

static const double HUGE_GROWTH = 16;
static const double LARGEST_SIZE = 1e3, LARGEST_PERIOD_RATIO = 1e3;

static bool is_too_large(const TlEquations *equations, const TlProfile *profile) {
    g_autofree double *scales = tl_equations_scales(equations, profile);
    double size = 0, usual = 1;
    for (size_t i = 0; i < profile->state_count; i++) {
        size = fmax(size, scales[i]);
        usual = fmax(usual, equations->scales[i]);
    }
    return size > LARGEST_SIZE * usual;
}

static double swing_of(const TlEquations *equations, const TlProfile *profile) {
    const size_t n = profile->state_count;
    double swing = 0;
    for (size_t i = 0; i < n; i++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t node = 0; node < profile->node_count; node++) {
            low = fmin(low, profile->values[i + n * node]);
            high = fmax(high, profile->values[i + n * node]);
        }
        swing += (high - low) / equations->scales[i];
    }
    return swing;
}

/* Near a connecting orbit only the period changes. In a canard explosion the size does too. */
static bool only_slows(const TlTracer *tracer) {
    const TlProfile *last = tl_tracer_last(tracer)->profile;
    const TlProfile *before = tl_tracer_before_last(tracer)->profile;
    return *tracer->direction->period > *last->period && last->cycles == 0 &&
           fabs(swing_of(tracer->path.equations, last) / swing_of(tracer->path.equations, before) -
                1) < 0.01;
}

/* Towards a saddle-focus a branch winds through endless folds and doublings, which soon lie too
 * close together to tell apart. */
static bool winds_in_place(const TlTracer *tracer) {
    const TlEquations *equations = tracer->path.equations;
    const TlProfile *last = tl_tracer_last(tracer)->profile;
    if (tracer->path.type != TL_POINT_REGULAR || last->interval_count == 0 || last->cycles > 0)
        return false;
    const size_t parameter = tracer->path.parameter;
    for (guint i = tracer->branch->points->len - 1; i-- > 0;) {
        const TlProfile *earlier = tl_branch_point(tracer->branch, i)->profile;
        if (fabs(earlier->parameters[parameter] - last->parameters[parameter]) >
            1e-4 * tl_tracer_width(tracer, parameter))
            break;
        if (*last->period > 1.25 * *earlier->period)
            return fabs(swing_of(equations, last) / swing_of(equations, earlier) - 1) < 0.02;
    }
    return false;
}

TlBranchEnd tl_tracer_check_progress(TlTracer *tracer) {
    const TlCurvePoint *last = tl_tracer_last(tracer);
    const TlProfile *profile = last->profile, *direction = tracer->direction;
    if (is_too_large(tracer->path.equations, profile))
        return TL_END_SIZE;
    if (*profile->period > LARGEST_PERIOD_RATIO * *tracer->start->profile->period ||
        winds_in_place(tracer))
        return TL_END_PERIOD;
    const bool is_orbit = tl_curve_point_is_orbit(last), slows = only_slows(tracer);
    const double moves = fabs(direction->parameters[0]) / tl_tracer_width(tracer, 0) +
                         fabs(direction->parameters[1]) / tl_tracer_width(tracer, 1);
    const bool is_inaccurate = is_orbit && !tl_curve_point_is_accurate(last);
    const bool stands = slows ? moves < 1e-5 : moves < 1e-8 && !(last->is_decided && is_orbit);
    tracer->stalled = is_inaccurate || stands ? tracer->stalled + 1 : 0;
    /* Accuracy may come back, as after a canard, unless a huge multiplier has spoilt it. */
    const bool may_recover = is_inaccurate && last->eigenvalues && !slows &&
                             tl_curve_point_growth(last, 0) < HUGE_GROWTH;
    if (tracer->stalled < (may_recover ? MOST_UNDECIDED : MOST_STALLED))
        return TL_END_OPEN;
    if (slows && moves < 1e-2 && tracer->stalled < tracer->steps)
        return TL_END_PERIOD;
    return is_inaccurate ? TL_END_ACCURACY : last->is_decided ? TL_END_SIZE : TL_END_FAMILY;
}
