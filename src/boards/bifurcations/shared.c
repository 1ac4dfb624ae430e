#include "boards/bifurcations/shared.h"

#include "analysis/lyapunov/tangent.h"
#include "base/i18n.h"
#include "base/number.h"
#include "solver/grid.h"

typedef struct {
    const TlModel *base, *tangent;
} KeptTangent;

static void kept_tangent_free(gpointer data) {
    KeptTangent *kept = data;
    tl_model_unref(kept->base);
    tl_model_unref(kept->tangent);
    g_free(kept);
}

const TlModel *tl_job_tangent(TlJob *job, const TlStudy *study, size_t count, GError **error) {
    if (!tl_study_check_exponents(study, error))
        return NULL;
    const TlModel *model = job->experiment->model;
    g_autofree char *name = g_strdup_printf("tangent-%zu", count);
    KeptTangent *kept = tl_job_cache_get(job->cache, name);
    if (kept && kept->base == model)
        return kept->tangent;
    const TlModel *tangent = tl_tangent_model_new(model, count, error);
    if (tangent) {
        kept = g_new(KeptTangent, 1);
        *kept = (KeptTangent){tl_model_ref(model), tangent};
        tl_job_cache_set(job->cache, name, kept, kept_tangent_free);
    }
    return tangent;
}

void tl_scene_describe_sweep(TlScene *scene, const TlNestedSweep *nested) {
    if (!nested)
        return;
    const TlSweep *sweep = tl_nested_sweep_sweep(nested);
    bool steps_vary = !tl_method_has_step(&sweep->experiment->method);
    for (size_t i = 0; i < sweep->axis_count; i++)
        steps_vary |= sweep->axes[i].setting.kind == TL_SETTING_STEP;
    const TlNumberText runs = tl_number_count(tl_nested_sweep_size(nested));
    /* Translators: there are always at least 32 runs. */
    scene->summary =
        steps_vary
            ? g_strdup_printf(_("%s runs"), runs.text)
            : g_strdup_printf(_("%s runs of %s steps"), runs.text,
                              tl_number_count(tl_grid_of(sweep->experiment).step_count).text);
    g_autofree char *stops = tl_nested_sweep_describe_stops(nested);
    tl_scene_warn(scene, stops);
    g_autofree char *pulse =
        tl_nested_sweep_is_finished(nested) ? tl_sweep_pulse_warning(sweep) : NULL;
    tl_scene_warn(scene, pulse);
}
