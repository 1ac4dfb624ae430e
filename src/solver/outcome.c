#include "solver/outcome.h"

#include "base/i18n.h"
#include "base/number.h"
#include "model/data/data.h"
#include "solver/solver.h"

static char *describe_unstable(const char *time, const TlMethod *method) {
    const TlNumberText step = tl_number_shown(method->step, 4);
    const TlNumberText theta = tl_number_shown(method->theta, 4);
    if (method->kind == TL_METHOD_IMPLICIT && method->theta >= 0.5)
        return g_strdup_printf(_("The run broke down at t = %s: h = %s is too large for θ = %s "
                                 "here. Try a smaller step."),
                               time, step.text, theta.text);
    return g_strdup_printf(_("The run broke down at t = %s: h = %s is too large for θ = %s here. "
                             "Try a smaller step, or the implicit method with θ of ½ or more."),
                           time, step.text, theta.text);
}

static char *describe_blow_up(const char *time, const char *state) {
    if (!state)
        return g_strdup_printf(_("The solution grows beyond every bound by t = %s. The equation "
                                 "itself does this. End earlier or change a parameter."),
                               time);
    return g_strdup_printf(_("%s grows beyond every bound by t = %s. The equation itself does "
                             "this. End earlier or change a parameter."),
                           state, time);
}

static char *describe_undefined(const char *time, const char *state, const TlModel *model) {
    g_autofree char *spans = tl_model_describe_data_spans(model);
    if (spans)
        return g_strdup_printf(_("The equations or the history are undefined after t = %s. %s"),
                               time, spans);
    if (!state)
        return g_strdup_printf(
            _("The equations are undefined after t = %s. Look for a division by zero, or a "
              "logarithm, root or power of a negative number."),
            time);
    return g_strdup_printf(
        _("The equation or history of %s is undefined after t = %s. Look for a division by zero, "
          "or a logarithm, root or power of a negative number."),
        state, time);
}

static char *describe_future(const char *time, const char *state) {
    if (!state)
        return g_strdup_printf(_("At t = %s a delayed time lies in the future. A delay must not "
                                 "be negative."),
                               time);
    return g_strdup_printf(_("At t = %s the model asks for a value of %s that lies in the future. "
                             "A delay must not be negative."),
                           time, state);
}

static char *describe_refusal(const TlExperiment *experiment) {
    g_autoptr(GError) error = NULL;
    return tl_solver_check(experiment, &error) ? NULL : g_strdup(error->message);
}

static char *describe_event(const TlOutcome *outcome, const TlModel *model) {
    const TlNumberText time = tl_number_shown(outcome->time, 10);
    const char *label = model->events[outcome->state].label;
    if (outcome->stop == TL_STOP_EVENT)
        return g_strdup_printf(_("The event “%s” ended the run at t = %s."), label, time.text);
    if (outcome->stop == TL_STOP_ZENO)
        return g_strdup_printf(_("At t = %s the event “%s” fires ever faster, and time no longer "
                                 "moves on (Zeno behaviour). Add an event that ends or changes the "
                                 "motion before then."),
                               time.text, label);
    return g_strdup_printf(_("The times of “%s” are undefined or too close together to step on "
                             "each. Choose a longer period, greater than 0."),
                           label);
}

char *tl_outcome_describe(const TlOutcome *outcome, const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    const TlNumberText time = tl_number_shown(outcome->time, 6);
    const char *state =
        outcome->state < model->state_count ? model->quantities[outcome->state].symbol : NULL;
    switch (outcome->stop) {
    case TL_STOP_NONE:
        break;
    case TL_STOP_CANCELLED:
        return g_strdup_printf(_("The run was stopped at t = %s."), time.text);
    case TL_STOP_UNSTABLE:
        return describe_unstable(time.text, &experiment->method);
    case TL_STOP_BLOW_UP:
        return describe_blow_up(time.text, state);
    case TL_STOP_OVERFLOW:
        return g_strdup_printf(_("By t = %s, %s has run away so far that a term of the equations "
                                 "overflows. End earlier, change a parameter, or rewrite the term: "
                                 "exp(u)/(1 + exp(u)) as 1/(1 + exp(−u)), say."),
                               time.text, state);
    case TL_STOP_UNBOUNDED:
        return g_strdup_printf(
            _("%s grows without bound, so the run is neither at rest nor periodic."),
            model->quantities[outcome->state].symbol);
    case TL_STOP_DAMPED:
        return g_strdup_printf(_("After t = %s the reference’s implicit steps damp an instability, "
                                 "so its result is left out."),
                               time.text);
    case TL_STOP_UNDEFINED:
        return describe_undefined(time.text, state, model);
    case TL_STOP_FUTURE:
        return describe_future(time.text, state);
    case TL_STOP_NEWTON:
        return g_strdup_printf(_("At t = %s Newton’s method found no solution of the implicit "
                                 "equation with h = %s. Try a smaller step, or a NIM method if "
                                 "the equation has a switch."),
                               time.text, tl_number_shown(experiment->method.step, 4).text);
    case TL_STOP_STIFF:
        return g_strdup_printf(_("At t = %s the problem is too stiff for the reference solver. "
                                 "Use the implicit method."),
                               time.text);
    case TL_STOP_STEP_TOO_SMALL:
        return g_strdup_printf(_("At t = %s the reference solver’s step became too small to move "
                                 "on. The solution may be singular there, or caught on a switch."),
                               time.text);
    case TL_STOP_RATE:
        return g_strdup_printf(_("At t = %s a neutral term reads the present rate, or nearly so, "
                                 "and no rate was found that satisfies the equation."),
                               time.text);
    case TL_STOP_INTEGRAL:
        return g_strdup_printf(
            _("At t = %s an integral does not converge, or too slowly. Its integrand must die "
              "away towards an infinite limit, and have no pole as strong as "
              "1/s."),
            time.text);
    case TL_STOP_EVENT:
    case TL_STOP_ZENO:
    case TL_STOP_SCHEDULE:
        return describe_event(outcome, model);
    case TL_STOP_REFUSED:
        return describe_refusal(experiment);
    case TL_STOP_TOO_LARGE:
        return g_strdup(_("The model is too large for a step of this method to fit in memory. Try "
                          "NIM with fewer terms, the reference solver or a smaller model."));
    case TL_STOP_MEMORY:
        if (!tl_method_has_step(&experiment->method))
            return g_strdup_printf(
                _("At t = %s the delays reach back over more of the reference’s steps than fit in "
                  "memory. Try a looser tolerance, a shorter delay or an earlier end."),
                time.text);
        return g_strdup_printf(_("At t = %s the delays reach back over more steps than fit in "
                                 "memory. Try a larger step, a shorter delay or an earlier end."),
                               time.text);
    }
    return NULL;
}
