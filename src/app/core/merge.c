#include "app/core/merge.h"

#include "solver/solver.h"

/* Edits seldom move parameters, and a model may have thousands, so try the same place first. */
static size_t find_parameter(const TlModel *model, const char *name, size_t likely) {
    if (likely < model->parameter_count && g_str_equal(model->parameters[likely].name, name))
        return likely;
    return tl_model_find_parameter(model, name);
}

static void merge_parameters(TlExperiment *merged, const TlExperiment *base,
                             const TlExperiment *other) {
    size_t in_base = 0, in_other = 0;
    for (size_t i = 0; i < merged->model->parameter_count; i++, in_base++, in_other++) {
        const char *name = merged->model->parameters[i].name;
        in_base = find_parameter(base->model, name, in_base);
        in_other = find_parameter(other->model, name, in_other);
        if (in_base != TL_NOT_FOUND && in_other != TL_NOT_FOUND &&
            merged->parameters[i] == base->parameters[in_base])
            merged->parameters[i] = other->parameters[in_other];
    }
}

void tl_keep_parameter_ranges(const TlModel *typed, const TlExperiment *base) {
    for (size_t i = 0, in_base = 0; i < typed->parameter_count; i++, in_base++) {
        TlParameter *parameter = &typed->parameters[i];
        in_base = find_parameter(base->model, parameter->name, in_base);
        if (in_base == TL_NOT_FOUND || parameter->value != base->parameters[in_base])
            continue;
        const TlParameter *old = &base->model->parameters[in_base];
        /* A 0 that has become a delay must not be offered negative values. */
        const bool is_new_delay = parameter->low == 0 && old->low < 0;
        if (!is_new_delay && !parameter->has_range && !old->has_range &&
            parameter->mark_count == 0 && parameter->value >= old->low &&
            parameter->value <= old->high) {
            parameter->low = old->low;
            parameter->high = old->high;
        }
    }
}

static void merge_view_keys(TlView *merged, const TlView *keys, const TlView *typed,
                            const TlView *base, const TlView *other) {
    for (size_t i = 0; i < tl_view_size(keys); i++) {
        const char *key = tl_view_key(keys, i);
        if (g_strcmp0(tl_view_get(typed, key), tl_view_get(base, key)) == 0)
            tl_view_set(merged, key, tl_view_get(other, key));
    }
}

TlExperiment *tl_experiment_merge(const TlExperiment *typed, const TlExperiment *base,
                                  const TlExperiment *other) {
    g_autoptr(TlExperiment) merged = tl_experiment_copy(typed);
    merge_parameters(merged, base, other);
    for (TlSettingKind kind = TL_SETTING_THETA; kind <= TL_SETTING_END; kind++) {
        const TlSetting setting = {.kind = kind};
        if (tl_setting_get(typed, setting) == tl_setting_get(base, setting))
            tl_setting_set(merged, setting, tl_setting_get(other, setting));
    }
    if (tl_solver_type(&typed->method) == tl_solver_type(&base->method))
        merged->method.kind = other->method.kind;
    merge_view_keys(merged->view, typed->view, typed->view, base->view, other->view);
    merge_view_keys(merged->view, other->view, typed->view, base->view, other->view);
    return tl_experiment_check(merged, NULL) ? g_steal_pointer(&merged) : tl_experiment_copy(typed);
}
