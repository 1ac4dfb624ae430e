#include "analysis/sweep/settings.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"

bool tl_skip_check(const TlExperiment *experiment, double skip, GError **error) {
    if (skip < experiment->end)
        return true;
    g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                _("Skipping up to t = %s leaves nothing of a run that ends at t = %s."),
                tl_number_shown(skip, 6).text, tl_number_shown(experiment->end, 6).text);
    return false;
}

char *tl_lane_outcome_describe(const TlOutcome *outcome, const TlExperiment *experiment) {
    if (outcome->stop != TL_STOP_BLOW_UP || !tl_solver_type(&experiment->method)->diagnose)
        return tl_outcome_describe(outcome, experiment);
    return g_strdup_printf(_("The numbers grow beyond every bound by t = %s. Either the equation "
                             "does this, or h is too large."),
                           tl_number_shown(outcome->time, 6).text);
}
