#include "model/experiment.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"

#include <math.h>
#include <string.h>

static const double max_step_count = 1e11;

TlExperiment *tl_experiment_new(const TlModel *model) {
    TlExperiment *experiment = g_new(TlExperiment, 1);
    /* One spare, so that a model without parameters has an array too. */
    *experiment = (TlExperiment){tl_model_ref(model), g_new0(double, model->parameter_count + 1),
                                 model->start,        model->end,
                                 model->method,       tl_view_copy(model->view),
                                 model->seed,         0};
    for (size_t i = 0; i < model->parameter_count; i++)
        experiment->parameters[i] = model->parameters[i].value;
    return experiment;
}

TlExperiment *tl_experiment_copy(const TlExperiment *experiment) {
    return tl_experiment_copy_for(experiment, experiment->model);
}

TlExperiment *tl_experiment_copy_for(const TlExperiment *experiment, const TlModel *variant) {
    TlExperiment *copy = g_memdup2(experiment, sizeof *experiment);
    copy->model = tl_model_ref(variant);
    copy->parameters = g_new0(double, variant->parameter_count + 1);
    memcpy(copy->parameters, experiment->parameters, variant->parameter_count * sizeof(double));
    copy->view = tl_view_copy(experiment->view);
    return copy;
}

void tl_experiment_free(TlExperiment *experiment) {
    if (!experiment)
        return;
    tl_model_unref(experiment->model);
    tl_view_free(experiment->view);
    g_free(experiment->parameters);
    g_free(experiment);
}

bool tl_experiment_same_problem(const TlExperiment *a, const TlExperiment *b) {
    if (a->model != b->model || a->start != b->start || a->end != b->end)
        return false;
    for (size_t i = 0; i < a->model->parameter_count; i++)
        if (a->parameters[i] != b->parameters[i])
            return false;
    return a->model->noise_term_count == 0 || (a->seed == b->seed && a->path == b->path);
}

bool tl_experiment_same_run(const TlExperiment *a, const TlExperiment *b) {
    return tl_experiment_same_problem(a, b) && tl_method_same_formula(&a->method, &b->method) &&
           a->method.theta == b->method.theta && a->method.terms == b->method.terms &&
           a->method.step == b->method.step && a->method.tolerance == b->method.tolerance;
}

bool tl_experiment_check_steps(const TlExperiment *experiment, GError **error) {
    const double step = experiment->method.step;
    const double count = (experiment->end - experiment->start) / step;
    if (count > max_step_count)
        return TL_REFUSE(
            error,
            _("With h = %s the run has %s steps, more than the limit of 10¹¹ steps. Choose "
              "a larger step or an earlier end."),
            tl_number_shown(step, 4).text, tl_number_shown(count, 3).text);
    const double farthest = fmax(fabs(experiment->start), fabs(experiment->end));
    if (farthest + step / 4 == farthest)
        return TL_REFUSE(
            error,
            _("The step h = %s is lost in rounding at t = %s. Choose a larger step, or "
              "start nearer to 0."),
            tl_number_shown(step, 4).text, tl_number_shown(farthest, 4).text);
    return true;
}

bool tl_experiment_check(const TlExperiment *experiment, GError **error) {
    /* The end is checked against the experiment's start, which need not be the text's. */
    TlModel model = *experiment->model;
    model.start = experiment->start;
    for (TlSettingKind kind = TL_SETTING_PARAMETER; kind <= TL_SETTING_END; kind++) {
        const size_t count = kind == TL_SETTING_PARAMETER ? model.parameter_count : 1;
        for (TlSetting setting = {kind, 0}; setting.parameter < count; setting.parameter++)
            if (!tl_setting_check(&model, setting, tl_setting_get(experiment, setting), error))
                return false;
    }
    return !tl_method_has_step(&experiment->method) || tl_experiment_check_steps(experiment, error);
}
