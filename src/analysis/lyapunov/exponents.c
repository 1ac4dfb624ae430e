/* From the growth of tangent vectors to Lyapunov exponents: least-squares slopes, their standard
 * errors by batch means, the step's error by halving h, and the Kaplan–Yorke dimension. */
#include "analysis/lyapunov/lyapunov.h"
#include "analysis/lyapunov/tangent.h"
#include "base/error.h"
#include "base/i18n.h"
#include "solver/lanes.h"
#include "solver/trajectory.h"

#include <math.h>

enum {
    BLOCKS = 16, /* whose scatter gives the uncertainty */
};

/* With order 1 the error at h is twice the change to h/2, and with a higher order it is less. The
 * order is not taken on trust, since a step that makes chaos is too large to show one. */
bool tl_growth_measure_checked(const TlModel *tangent, const TlExperiment *const *experiments,
                               size_t count, double skip, TlGrowth *growths, TlMonitor *monitor) {
    TlMonitorPart part = tl_monitor_part(monitor, 0, 1.0 / 3);
    if (!tl_growth_measure(tangent, experiments, count, skip, growths, &part.monitor))
        return false;
    TlExperiment halved[TL_MOST_LANES];
    const TlExperiment *runs[TL_MOST_LANES] = {0};
    for (size_t lane = 0; lane < count; lane++) {
        halved[lane] = *experiments[lane];
        halved[lane].method.step /= growths[lane].is_measured ? 2 : 1;
        runs[lane] = &halved[lane];
    }
    g_autofree TlGrowth *finer = g_new(TlGrowth, count);
    part = tl_monitor_part(monitor, 1.0 / 3, 1);
    const bool is_done = tl_growth_measure(tangent, runs, count, skip, finer, &part.monitor);
    for (size_t lane = 0; lane < count; lane++) {
        TlGrowth *growth = &growths[lane];
        growth->step_errors = g_new(double, growth->count);
        for (size_t i = 0; i < growth->count; i++) {
            const double change = tl_growth_exponent_until(growth, i, TL_GROWTH_SAMPLES) -
                                  tl_growth_exponent_until(&finer[lane], i, TL_GROWTH_SAMPLES);
            growth->step_errors[i] = isnan(change) ? INFINITY : 2 * fabs(change);
        }
        tl_growth_clear(&finer[lane]);
    }
    return is_done;
}

void tl_growth_clear(TlGrowth *growth) {
    g_clear_pointer(&growth->logs, g_free);
    g_clear_pointer(&growth->step_errors, g_free);
}

static double mean(const double *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum / (double)count;
}

/* The slope of the least-squares line. Unlike the slope between the ends, it hardly depends on
 * where on the orbit the run happens to end. */
double tl_growth_exponent_until(const TlGrowth *growth, size_t index, size_t samples) {
    if (!growth->is_measured)
        return NAN;
    const double *logs = growth->logs + index * TL_GROWTH_SAMPLES;
    const double middle = mean(growth->times, samples);
    const double level = mean(logs, samples);
    double covariance = 0;
    double variance = 0;
    for (size_t i = 0; i < samples; i++) {
        covariance += (growth->times[i] - middle) * (logs[i] - level);
        variance += (growth->times[i] - middle) * (growth->times[i] - middle);
    }
    return covariance / variance;
}

/* The logarithm wanders about its line like a random walk. For such a walk, the slope from one
 * block's mean to the next has 2/3 of the variance of the slope across a block, and the fitted
 * slope has 6/5 of that of the slope between the ends. */
TlExponent tl_growth_exponent(const TlGrowth *growth, size_t index) {
    const double value = tl_growth_exponent_until(growth, index, TL_GROWTH_SAMPLES);
    if (isnan(value))
        return (TlExponent){NAN, NAN, NAN};
    const size_t length = TL_GROWTH_SAMPLES / BLOCKS;
    const double *logs = growth->logs + index * TL_GROWTH_SAMPLES;
    double squares = 0;
    for (size_t at = length; at < TL_GROWTH_SAMPLES; at += length) {
        const double slope =
            (mean(logs + at, length) - mean(logs + at - length, length)) /
            (mean(growth->times + at, length) - mean(growth->times + at - length, length));
        squares += (slope - value) * (slope - value);
    }
    const double step_error = growth->step_errors ? growth->step_errors[index] : 0;
    return (TlExponent){value, 2 * sqrt(squares / (BLOCKS - 2) * 1.5 * 1.2 / BLOCKS) + step_error,
                        step_error};
}

bool tl_exponent_is_made_by_step(TlExponent exponent) {
    const double scatter = exponent.uncertainty - exponent.step_error;
    return isinf(exponent.step_error) ||
           (fabs(exponent.value) <= exponent.uncertainty && fabs(exponent.value) > 2 * scatter);
}

double tl_kaplan_yorke_dimension(const TlExponent *exponents, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count && isfinite(exponents[i].uncertainty); i++) {
        const double value =
            fabs(exponents[i].value) > exponents[i].uncertainty ? exponents[i].value : 0;
        if (sum + value < 0)
            return (double)i - sum / value;
        if (tl_exponent_is_made_by_step(exponents[i]))
            break;
        sum += value;
    }
    return NAN;
}

char *tl_growth_warning(const TlGrowth *growth, const TlExperiment *experiment) {
    if (growth->is_measured)
        return NULL;
    if (growth->outcome.stop != TL_STOP_NONE)
        return tl_lane_outcome_describe(&growth->outcome, experiment);
    return g_strdup(_("The run is too short for Lyapunov exponents. After the transient it needs "
                      "many steps and several delays: choose a later end."));
}

/* An exponent is a rate of growth of the delay segment, which must therefore settle on a length.
 * A derivative does not see a jump, and so would miss what crossing one does to a perturbation. */
bool tl_exponents_check(const TlExperiment *experiment, GError **error) {
    const TlFeatures handled =
        TL_FEATURES_RETARDED & ~(TL_FEATURE_UNBOUNDED_DELAY | TL_FEATURE_STATE_SWITCH);
    if (!tl_problem_check(experiment, handled, _("The Lyapunov analysis"), error))
        return false;
    if (tl_solver_type(&experiment->method)->set_segment)
        return true;
    return TL_REFUSE(error, _("Lyapunov exponents need a fixed step, so they do not "
                              "cover the method “reference”. Choose “nim” or “implicit”."));
}

bool tl_lyapunov_exponents(const TlExperiment *experiment, double skip, TlExponent *exponents,
                           size_t count, TlMonitor *monitor, GError **error) {
    if (!tl_skip_check(experiment, skip, error) || !tl_exponents_check(experiment, error))
        return false;
    g_autoptr(TlConstModel) tangent = tl_tangent_model_new(experiment->model, count, error);
    if (!tangent)
        return false;
    g_auto(TlGrowth) growth = {0};
    if (!tl_growth_measure_checked(tangent, &experiment, 1, skip, &growth, monitor))
        return tl_set_cancelled(error);
    g_autofree char *warning = tl_growth_warning(&growth, experiment);
    if (warning) {
        g_set_error_literal(
            error, TL_ERROR,
            growth.outcome.stop == TL_STOP_NONE ? TL_ERROR_OPTION : TL_ERROR_STOPPED, warning);
        return false;
    }
    for (size_t i = 0; i < count; i++)
        exponents[i] = tl_growth_exponent(&growth, i);
    return true;
}
