#include "boards/accuracy/shared.h"

#include "base/i18n.h"

#include <math.h>

TlErrorNorm *tl_job_error_norm(TlJob *job) {
    TlErrorNorm *norm = tl_job_cache_get(job->cache, "error-norm");
    if (!norm || !tl_experiment_same_problem(tl_error_norm_problem(norm), job->experiment)) {
        norm = tl_error_norm_new(job->experiment);
        tl_job_cache_set(job->cache, "error-norm", norm, (GDestroyNotify)tl_error_norm_free);
    }
    return norm;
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
    return !isnan(*end) || tl_error_norm_find_end(tl_job_error_norm(job), end, &job->monitor);
}

size_t tl_view_state(const TlExperiment *experiment) {
    const size_t quantity = tl_view_quantity(experiment, "wave", 0);
    return quantity < experiment->model->state_count ? quantity : 0;
}

void tl_list_state_control(const TlExperiment *experiment, GPtrArray *controls) {
    const TlModel *model = experiment->model;
    if (model->state_count > 1)
        tl_controls_add_quantity(controls, "wave", _("State"), model, model->state_count,
                                 tl_view_state(experiment));
}
