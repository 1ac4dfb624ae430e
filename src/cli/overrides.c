#include "cli/overrides.h"

#include "base/error.h"
#include "base/i18n.h"
#include "model/rewrite.h"

const TlOption tl_override_options[] = {
    {"method", "NAME", N_("nim, implicit or reference")},
    {"theta", "X", N_("The weight θ, from 0 to 1")},
    {"terms", "K", N_("The number of NIM terms, from 2 to 10")},
    {"step", "H", N_("The step h")},
    {"tol", "X", N_("The tolerance of the reference (default 1e-10)")},
    {"seed", "N", N_("Chooses the path of the noise (default 1)")},
    {"to", "T", N_("The end time")},
    {"set", "NAME=VALUE", N_("Set a parameter, a constant or start.STATE (repeatable)")},
    {0},
};

static bool override_method(const TlOptions *options, TlMethod *method, GError **error) {
    const char *kind = tl_options_text(options, "method");
    if (kind && !tl_method_kind_parse(kind, &method->kind))
        return TL_REFUSE(error, _("--method: “%s” is not nim, implicit or reference."), kind);
    uint64_t terms = (uint64_t)method->terms;
    if (!tl_options_count(options, "terms", TL_MIN_TERMS, TL_MAX_TERMS, &terms, error))
        return false;
    method->terms = (int)terms;
    return tl_options_number(options, "theta", &method->theta, error) &&
           tl_options_number(options, "step", &method->step, error) &&
           tl_options_number(options, "tol", &method->tolerance, error);
}

static bool override_setting(const char *assignment, TlExperiment *experiment, GError **error) {
    const char *text = NULL;
    g_autofree char *name = tl_option_split("set", assignment, &text, error);
    TlSetting setting;
    if (name && tl_model_can_rewrite(experiment->model, name))
        return true;
    if (!name || !tl_setting_find(experiment->model, name, &setting, error))
        return false;
    double value = 0;
    if (!tl_option_parse_number("set", text, &value, error) ||
        !tl_setting_check(experiment->model, setting, value, error))
        return false;
    tl_setting_set(experiment, setting, value);
    return true;
}

/* What is no parameter gives a new model, so it comes before all else, and sizes before starts. */
static bool rewrite_model(const TlOptions *options, bool of_starts, TlExperiment *experiment,
                          GError **error) {
    for (const char *const *assignment = tl_options_texts(options, "set"); *assignment;
         assignment++) {
        const char *text = NULL;
        g_autofree char *name = tl_option_split("set", *assignment, &text, NULL);
        if (!name || g_str_has_prefix(name, TL_START_PREFIX) != of_starts ||
            !tl_model_can_rewrite(experiment->model, name))
            continue;
        double value = 0;
        g_autoptr(TlConstModel) model =
            tl_option_parse_number("set", text, &value, error)
                ? tl_model_rewrite(experiment->model, name, value, error)
                : NULL;
        if (!model)
            return false;
        g_autoptr(TlExperiment) other = tl_experiment_new(model);
        const TlExperiment earlier = *experiment;
        *experiment = *other;
        *other = earlier;
    }
    return true;
}

bool tl_overrides_apply(const TlOptions *options, TlExperiment *experiment, GError **error) {
    if (!rewrite_model(options, false, experiment, error) ||
        !rewrite_model(options, true, experiment, error))
        return false;
    for (const char *const *assignment = tl_options_texts(options, "set"); *assignment;
         assignment++)
        if (!override_setting(*assignment, experiment, error))
            return false;
    uint64_t seed = experiment->seed;
    if (!tl_options_count(options, "seed", 0, UINT32_MAX, &seed, error))
        return false;
    experiment->seed = (uint32_t)seed;
    return override_method(options, &experiment->method, error) &&
           tl_options_number(options, "to", &experiment->end, error);
}
