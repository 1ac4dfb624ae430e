#include "boards/accuracy/span.h"

#include "base/i18n.h"

#include <math.h>

TlYardstick *tl_job_yardstick(TlJob *job) {
    TlYardstick *yardstick = tl_memo_get(job->memo, "yardstick");
    if (!yardstick ||
        !tl_experiment_same_problem(tl_yardstick_problem(yardstick), job->experiment)) {
        yardstick = tl_yardstick_new(job->experiment);
        tl_memo_set(job->memo, "yardstick", yardstick, (GDestroyNotify)tl_yardstick_free);
    }
    return yardstick;
}

double tl_view_until(const TlExperiment *experiment) {
    const double until = tl_view_get_number(experiment->view, "until", NAN);
    return until > experiment->start ? fmin(until, experiment->end) : NAN;
}

void tl_list_span_controls(const TlExperiment *experiment, GPtrArray *controls) {
    const char *until = tl_view_get(experiment->view, "until");
    tl_controls_add(controls, TL_CONTROL_NUMBER, "until", _("Up to t"), until ? until : "")->hint =
        g_strdup(_("Automatic"));
}

bool tl_job_find_end(TlJob *job, double *end) {
    *end = tl_view_until(job->experiment);
    return !isnan(*end) || tl_yardstick_find_end(tl_job_yardstick(job), end, &job->monitor);
}
