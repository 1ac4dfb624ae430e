#include "analysis/error/notices.h"

#include "base/i18n.h"
#include "base/number.h"

TlTrueSolutionStatus tl_true_solution_status(const TlTrueSolution *true_solution) {
    return (TlTrueSolutionStatus){
        .kind = tl_true_solution_kind(true_solution),
        .outcome = tl_true_solution_outcome(true_solution),
        .reliable_until = tl_true_solution_reliable_until(true_solution),
        .unstable_from = tl_true_solution_unstable_from(true_solution),
    };
}

const char *tl_stiff_notice(void) {
    return _("The problem is stiff, so the reference comes from the implicit method Radau IIA.");
}

char *tl_instability_notice(double unstable_from, double end) {
    if (!(unstable_from < end))
        return NULL;
    return g_strdup_printf(
        _("After t = %s the reference follows a slow branch that turns unstable. Its implicit "
          "steps damp the instability, so the true solution may differ completely. A θ-method with "
          "a very small step shows it."),
        tl_number_shown(unstable_from, 3).text);
}

char *tl_unreliable_notice(const TlTrueSolutionStatus *status, double end) {
    if (!(status->reliable_until < end))
        return NULL;
    if (status->unstable_from <= status->reliable_until)
        return tl_instability_notice(status->unstable_from, end);
    return g_strdup_printf(_("From t = %s on the reference is not reliable, and nor are the "
                             "errors: it changes with its tolerance."),
                           tl_number_shown(status->reliable_until, 4).text);
}

char *tl_true_solution_stop_notice(const TlTrueSolutionStatus *status,
                                   const TlExperiment *experiment) {
    if (!tl_outcome_is_failure(status->outcome))
        return NULL;
    g_autofree char *cause = tl_true_solution_describe_stop(&status->outcome, experiment);
    return g_strdup_printf(status->kind == TL_TRUE_EXACT
                               ? _("The exact solution ends early, and the errors with it. %s")
                               : _("The reference ends early, and the errors with it. %s"),
                           cause);
}
