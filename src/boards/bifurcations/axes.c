#include "boards/bifurcations/axes.h"

#include "base/i18n.h"
#include "base/number.h"
#include "solver/cost.h"

#include <math.h>

/* Until one zooms, a sweep over h stops short of steps that make a run dearer than this. */
static const double DEAREST_RUN = 5e-4;

static const TlSetting THETA = {TL_SETTING_THETA, 0};
static const TlSetting STEP = {TL_SETTING_STEP, 0};

static size_t sweepable_count(const TlExperiment *experiment) {
    return experiment->model->parameter_count + (tl_method_has_step(&experiment->method) ? 2 : 0);
}

/* The declared parameters, θ and h if the method has them, then the constants and start values. */
static TlSetting sweepable(const TlExperiment *experiment, size_t index) {
    const size_t declared = experiment->model->declared_parameter_count;
    if (sweepable_count(experiment) == experiment->model->parameter_count &&
        index < experiment->model->parameter_count)
        return (TlSetting){TL_SETTING_PARAMETER, index};
    if (index == declared || index == declared + 1)
        return index == declared ? THETA : STEP;
    return (TlSetting){TL_SETTING_PARAMETER, index < declared ? index : index - 2};
}

static bool find_in_view(const TlExperiment *experiment, const char *key, TlSetting *setting) {
    const char *name = tl_view_get(experiment->view, key);
    for (size_t i = 0; name && i < sweepable_count(experiment); i++) {
        *setting = sweepable(experiment, i);
        if (g_str_equal(name, tl_setting_name(experiment->model, *setting)))
            return true;
    }
    return false;
}

TlSetting tl_view_over(const TlExperiment *experiment) {
    TlSetting over;
    return find_in_view(experiment, "over", &over) ? over : sweepable(experiment, 0);
}

TlSetting tl_view_against(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    const TlSetting over = tl_view_over(experiment);
    TlSetting against;
    if (find_in_view(experiment, "against", &against) && !tl_same_setting(against, over))
        return against;
    for (size_t i = 0; i < model->delay_count; i++) {
        const TlNode lag = tl_graph_node(model->graph, model->delays[i].lag);
        against = (TlSetting){TL_SETTING_PARAMETER, lag.index};
        if (lag.op == TL_OP_PARAMETER && lag.index < model->declared_parameter_count &&
            !tl_same_setting(against, over))
            return against;
    }
    return sweepable(experiment, tl_same_setting(sweepable(experiment, 0), over) ? 1 : 0);
}

static size_t watchable_count(const TlModel *model) {
    return model->state_count + model->output_count;
}

size_t tl_view_var(const TlExperiment *experiment) {
    const size_t quantity = tl_view_quantity(experiment, "var", 0);
    return quantity < watchable_count(experiment->model) ? quantity : 0;
}

void tl_controls_add_swept(GPtrArray *controls, const char *key, const char *label,
                           const TlExperiment *experiment, TlSetting chosen) {
    const TlModel *model = experiment->model;
    TlControl *control =
        tl_controls_add(controls, TL_CONTROL_CHOICE, key, label, tl_setting_name(model, chosen));
    for (size_t i = 0; i < sweepable_count(experiment); i++) {
        const size_t most_listed = 200; /* parameters; the view can name any other */
        const TlSetting setting = sweepable(experiment, i);
        if (setting.parameter < most_listed || tl_same_setting(setting, chosen))
            tl_control_add_choice(control, tl_setting_name(model, setting),
                                  tl_setting_symbol(model, setting));
    }
}

void tl_controls_add_var(GPtrArray *controls, const TlExperiment *experiment,
                         TlControlPlace place) {
    const size_t count = watchable_count(experiment->model);
    TlControl *control = tl_controls_add_quantity(controls, "var", _("Quantity"), experiment->model,
                                                  count, tl_view_var(experiment));
    control->place = count > 1 ? place : TL_PLACE_NONE;
}

static const struct {
    const char *name, *label;
} DETAILS[] = {{"coarse", N_("Coarse")}, {"normal", N_("Normal")}, {"fine", N_("Fine")}};

TlDetail tl_view_detail(const TlExperiment *experiment) {
    for (size_t i = 0; i < G_N_ELEMENTS(DETAILS); i++) {
        if (g_strcmp0(tl_view_get(experiment->view, "detail"), DETAILS[i].name) == 0)
            return (TlDetail)i;
    }
    return TL_DETAIL_NORMAL;
}

void tl_controls_add_detail(GPtrArray *controls, const TlExperiment *experiment) {
    TlControl *control = tl_controls_add(controls, TL_CONTROL_CHOICE, "detail", _("Detail"),
                                         DETAILS[tl_view_detail(experiment)].name);
    control->place = TL_PLACE_MENU;
    for (size_t i = 0; i < G_N_ELEMENTS(DETAILS); i++)
        tl_control_add_choice(control, DETAILS[i].name, _(DETAILS[i].label));
}

static double smallest_affordable_step(const TlExperiment *experiment, double largest) {
    g_autoptr(TlExperiment) trial = tl_experiment_copy(experiment);
    trial->method.step = largest;
    return tl_number_round(largest * fmin(tl_run_cost(trial) / DEAREST_RUN, 0.1), 1);
}

TlSweepAxis tl_swept_axis(const TlExperiment *experiment, TlSetting setting, const TlRange *zoom) {
    TlSweepAxis whole = {.setting = setting, .is_log = setting.kind == TL_SETTING_STEP};
    tl_setting_range(experiment->model, setting, &whole.low, &whole.high);
    if (setting.kind == TL_SETTING_STEP)
        whole.low = fmax(whole.low, smallest_affordable_step(experiment, whole.high));
    if (!zoom)
        return whole;

    TlSweepAxis part = whole;
    part.low = setting.kind == TL_SETTING_THETA ? fmax(zoom->low, 0) : zoom->low;
    part.high = setting.kind == TL_SETTING_THETA ? fmin(zoom->high, 1) : zoom->high;
    if (setting.kind == TL_SETTING_STEP && part.low <= 0)
        part.low = whole.low;
    return part.low < part.high ? part : whole;
}

void tl_axis_show_symbol(TlAxis *axis, const char *symbol) {
    axis->label = g_strdup(symbol);
    axis->is_symbol = true;
}

void tl_axis_show_swept(TlAxis *axis, const TlModel *model, const TlSweepAxis *swept) {
    tl_axis_show_symbol(axis, tl_setting_symbol(model, swept->setting));
    axis->setting = g_strdup(tl_setting_name(model, swept->setting));
    axis->is_log = swept->is_log;
    tl_axis_fix(axis, swept->low, swept->high);
}
