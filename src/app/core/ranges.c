#include "app/core/ranges.h"

GHashTable *tl_kept_ranges_new(void) {
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
}

TlRange tl_kept_range(GHashTable *kept, const TlModel *model, TlSetting setting) {
    const TlRange *found = g_hash_table_lookup(kept, tl_setting_name(model, setting));
    if (found)
        return *found;
    TlRange range;
    tl_setting_range(model, setting, &range.low, &range.high);
    return range;
}

static bool has_own_range(const TlModel *model, TlSetting setting) {
    return setting.kind == TL_SETTING_PARAMETER && model->parameters[setting.parameter].has_range;
}

static void update(GHashTable *kept, const TlExperiment *written, TlSetting setting,
                   const TlExperiment *typed) {
    const char *name = tl_setting_name(written->model, setting);
    const TlRange range = tl_kept_range(kept, written->model, setting);
    /* The ranges of the step and the end also depend on the span. */
    const bool has_same_span = typed->start == written->start && typed->end == written->end;
    TlSetting now;
    if (tl_setting_find(typed->model, name, &now, NULL) &&
        tl_setting_get(typed, now) == tl_setting_get(written, setting) &&
        !has_own_range(written->model, setting) && !has_own_range(typed->model, now) &&
        (setting.kind == TL_SETTING_PARAMETER || has_same_span))
        g_hash_table_replace(kept, g_strdup(name), g_memdup2(&range, sizeof range));
    else
        g_hash_table_remove(kept, name);
}

void tl_kept_ranges_update(GHashTable *kept, const TlExperiment *written,
                           const TlExperiment *typed) {
    const TlModel *model = written->model;
    for (size_t i = 0; i < model->parameter_count; i++)
        if (written->parameters[i] != model->parameters[i].value ||
            g_hash_table_contains(kept, model->parameters[i].name))
            update(kept, written, (TlSetting){TL_SETTING_PARAMETER, i}, typed);
    for (TlSettingKind kind = TL_SETTING_THETA; kind <= TL_SETTING_END; kind++)
        update(kept, written, (TlSetting){.kind = kind}, typed);
}
