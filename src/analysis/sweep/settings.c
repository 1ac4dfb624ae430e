#include "analysis/sweep/settings.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "engine/tape.h"

#include <math.h>

double tl_default_skip(const TlExperiment *experiment) {
    const double transient = tl_view_get_number(experiment->view, "transient", NAN);
    if (transient >= experiment->start && transient < experiment->end)
        return transient;
    return experiment->start / 2 + experiment->end / 2;
}

uint64_t tl_first_node_from(const TlExperiment *experiment, double time) {
    const double within = CLAMP(time, experiment->start, experiment->end);
    return (uint64_t)ceil((within - experiment->start) / experiment->method.step);
}

bool tl_dynamics_check(const TlExperiment *experiment, double skip, GError **error) {
    if (experiment->method.kind == TL_METHOD_REFERENCE)
        g_set_error_literal(error, TL_ERROR, TL_ERROR_OPTION,
                            _("Sweeps and Lyapunov exponents need a fixed step, so they do not "
                              "cover the method “reference”. Choose “nim” or “implicit”."));
    else if (!(skip < experiment->end))
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                    _("Skipping up to t = %s leaves nothing of a run that ends at t = %s."),
                    tl_number_shown(skip, 6).text, tl_number_shown(experiment->end, 6).text);
    else
        return true;
    return false;
}

/* From `spans` times the run's length to twice that, at times that keep step with no period. */
static double longest_lag_after(const TlExperiment *experiment, TlEvaluator *lag, double spans) {
    const int samples = 256;
    double longest = 0;
    for (int i = 0; i < samples; i++) {
        const double elapsed =
            (experiment->end - experiment->start) * spans * exp2(1.0 * i / samples);
        double value;
        tl_evaluator_run(lag, experiment->start + elapsed, NULL, NULL, &value);
        longest = fmax(longest, value);
    }
    return longest;
}

static bool grows_without_bound(const TlExperiment *experiment, const TlDelay *delay) {
    g_autoptr(TlTape) tape = tl_tape_new(experiment->model->graph, &delay->lag, 1);
    g_autoptr(TlEvaluator) lag = tl_evaluator_new(tape, experiment->parameters);
    const double late = longest_lag_after(experiment, lag, 1e2);
    const double later = longest_lag_after(experiment, lag, 1e6);
    return isinf(later) || later > 1.5 * late + experiment->method.step;
}

bool tl_exponents_check(const TlExperiment *experiment, GError **error) {
    for (size_t i = 0; i < experiment->model->delay_count; i++) {
        const TlDelay *delay = &experiment->model->delays[i];
        if (delay->in_equations && delay->kind == TL_DELAY_TIME_DEPENDENT &&
            grows_without_bound(experiment, delay)) {
            g_set_error_literal(error, TL_ERROR, TL_ERROR_OPTION,
                                _("Lyapunov exponents do not cover a delay that grows without "
                                  "bound, such as that of x(t/2)."));
            return false;
        }
    }
    return true;
}

char *tl_lane_outcome_describe(const TlOutcome *outcome, const TlExperiment *experiment) {
    if (outcome->stop != TL_STOP_BLOW_UP)
        return tl_outcome_describe(outcome, experiment);
    return g_strdup_printf(_("The numbers grow beyond every bound by t = %s. Either the equation "
                             "does this, or h is too large."),
                           tl_number_shown(outcome->time, 6).text);
}

bool tl_dynamics_cancelled(GError **error) {
    g_set_error_literal(error, TL_ERROR, TL_ERROR_CANCELLED, _("The work was stopped."));
    return false;
}

bool tl_has_varying_delay(const TlModel *model) {
    for (size_t i = 0; i < model->delay_count; i++) {
        if (model->delays[i].in_equations && model->delays[i].kind != TL_DELAY_CONSTANT)
            return true;
    }
    return false;
}
