#include "boards/bifurcations/show.h"

#include "analysis/lyapunov/tangent.h"
#include "base/i18n.h"
#include "base/number.h"
#include "solver/grid.h"

/* In microseconds. */
enum {
    FIRST_PICTURE = 40000,
    BETWEEN_PICTURES = 120000,
    /* Empty axes would flicker under a dragged slider, so they come only after this long. */
    PATIENCE = 250000,
};

static uint64_t progress_mark_of(const TlShow *show) {
    const uint64_t own = show->progress_mark(show);
    return own > 0 ? own + show->plots_kept : 0;
}

static void publish(TlShow *show, bool is_complete) {
    g_autoptr(TlScene) scene = tl_scene_new(show->client->board, show->client->experiment);
    scene->is_complete = is_complete;
    for (size_t slot = 0; slot < TL_MAX_PANELS; slot++) {
        if (show->plots[slot])
            scene->plots[slot] = tl_plot_ref(show->plots[slot]);
    }
    show->fill(show, scene);
    show->client->publish(show->client, scene);
    show->has_published = true;
    show->published_progress_mark = progress_mark_of(show);
    show->due = g_get_monotonic_time() + BETWEEN_PICTURES;
}

void tl_show_preview(TlShow *show) {
    if (!show->client->wants_previews)
        return;
    if (progress_mark_of(show) > show->published_progress_mark ||
        (!show->has_published && g_get_monotonic_time() > show->begun + PATIENCE))
        publish(show, false);
}

void tl_show_end(TlShow *show, bool is_done) {
    if (is_done)
        publish(show, true);
    for (size_t slot = 0; slot < TL_MAX_PANELS; slot++)
        g_clear_pointer(&show->plots[slot], tl_plot_unref);
}

void tl_show_keep(TlShow *show, size_t slot, TlPlot *plot) {
    g_clear_pointer(&show->plots[slot], tl_plot_unref);
    show->plots[slot] = plot;
    show->plots_kept++;
}

bool tl_show_present(TlShow *show, size_t slot, TlPlot *(*make)(TlJob *job)) {
    if (!tl_show_wants(show, slot))
        return true;
    show->holds_progress = true;
    tl_show_keep(show, slot, make(&show->job));
    show->holds_progress = false;
    return show->plots[slot] != NULL;
}

static bool report(TlMonitor *self, double fraction_done) {
    TlShow *show = (TlShow *)self;
    if (g_get_monotonic_time() >= show->due)
        tl_show_preview(show);
    return tl_monitor_continue(&show->client->monitor, show->holds_progress ? 0 : fraction_done);
}

void tl_show_begin(TlShow *show, TlJob *client) {
    show->client = client;
    show->job = *client;
    show->job.monitor.report = report;
    show->job.wants_previews = false;
    show->begun = g_get_monotonic_time();
    show->due = show->begun + FIRST_PICTURE;
}

bool tl_show_wants(const TlShow *show, size_t slot) {
    return show->job.slots >> slot & 1;
}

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

void tl_scene_describe_survey(TlScene *scene, const TlSurvey *survey) {
    if (!survey)
        return;
    const TlSweep *sweep = tl_survey_sweep(survey);
    bool sweeps_step = false;
    for (size_t i = 0; i < sweep->axis_count; i++)
        sweeps_step |= sweep->axes[i].setting.kind == TL_SETTING_STEP;
    const TlNumberText runs = tl_number_count(tl_survey_size(survey));
    /* Translators: there are always at least 32 runs. */
    scene->summary =
        sweeps_step
            ? g_strdup_printf(_("%s runs"), runs.text)
            : g_strdup_printf(_("%s runs of %s steps"), runs.text,
                              tl_number_count(tl_grid_of(sweep->experiment).step_count).text);
    g_autofree char *stops = tl_survey_describe_stops(survey);
    tl_scene_warn(scene, stops);
}
