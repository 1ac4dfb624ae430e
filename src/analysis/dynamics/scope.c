#include "analysis/dynamics/scope.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"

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
