#include "boards/pinned.h"

#include "base/i18n.h"
#include "boards/board.h"
#include "boards/compare.h"
#include "boards/figure-keys.h"
#include "boards/free.h"
#include "plot/data/projection.h"

/* Stands between a client's job and the board. */
typedef struct {
    TlJob job;
    TlJob *client;
    GPtrArray *runs;                /* of TlExperiment */
    TlScene *scenes[TL_MAX_PINNED]; /* of each run, referenced; NULL while there is none */
    bool is_final[TL_MAX_PINNED];
    TlScene *own; /* the board's complete scene */
} Pinning;

/* Whether the views agree in all that decides what a pinned run draws. */
static bool have_same_curves(const TlView *one, const TlView *other, bool heeds_zoom) {
    static const char *const passed_over[] = {TL_COMPARE_KEY, "hide",  "turn",       "tilt",
                                              "orbits",       "field", "equilibria", "branches",
                                              TL_FREE_KEY,    NULL};
    const TlView *const views[] = {one, other};
    for (size_t side = 0; side < G_N_ELEMENTS(views); side++) {
        for (size_t i = 0; i < tl_view_size(views[side]); i++) {
            const char *key = tl_view_key(views[side], i);
            if (!g_strv_contains(passed_over, key) && !tl_is_figure_key(key) &&
                (heeds_zoom || !g_str_has_prefix(key, "zoom.")) &&
                g_strcmp0(tl_view_get(one, key), tl_view_get(other, key)) != 0)
                return false;
        }
    }
    return true;
}

static bool hides_a_subject(const TlScene *scene) {
    for (size_t slot = 0; slot < TL_MAX_PANELS; slot++) {
        for (guint i = 0; scene->plots[slot] && i < scene->plots[slot]->layers->len; i++) {
            const TlLayer *layer = scene->plots[slot]->layers->pdata[i];
            if (layer->is_subject && layer->is_hidden)
                return true;
        }
    }
    return false;
}

/* A scene for another zoom serves until there is a better one. */
static void take_kept_scenes(Pinning *pinning) {
    const GPtrArray *kept = tl_job_cache_get(pinning->job.cache, "pinned");
    for (guint run = 0; kept && run < pinning->runs->len; run++) {
        const TlExperiment *wanted = pinning->runs->pdata[run];
        for (guint i = 0; i < kept->len && !pinning->scenes[run]; i++) {
            TlScene *scene = kept->pdata[i];
            if (scene->board != pinning->job.board ||
                !tl_experiment_same_run(scene->experiment, wanted) ||
                !have_same_curves(scene->experiment->view, wanted->view, false) ||
                hides_a_subject(scene))
                continue;
            pinning->scenes[run] = tl_scene_ref(scene);
            pinning->is_final[run] = have_same_curves(scene->experiment->view, wanted->view, true);
        }
    }
}

/* The current scene too, since it is the next to be pinned. */
static void keep_scenes(Pinning *pinning) {
    GPtrArray *kept = g_ptr_array_new_with_free_func((GDestroyNotify)tl_scene_unref);
    for (guint run = 0; run < pinning->runs->len; run++)
        if (pinning->scenes[run])
            g_ptr_array_add(kept, pinning->scenes[run]);
    if (pinning->own)
        g_ptr_array_add(kept, pinning->own);
    tl_job_cache_set(pinning->job.cache, "pinned", kept, (GDestroyNotify)g_ptr_array_unref);
}

/* Whether the run differs from the current one only in the setting that the plot sweeps. */
static bool has_same_sweep(const TlExperiment *run, const TlExperiment *current,
                           const TlPlot *plot) {
    TlSetting swept;
    if (!tl_plot_is_sweep(plot) || !tl_setting_find(run->model, plot->x.setting, &swept, NULL))
        return false;
    g_autoptr(TlExperiment) moved = tl_experiment_copy(run);
    tl_setting_set(moved, swept, tl_setting_get(current, swept));
    return tl_experiment_same_run(moved, current);
}

/* The plots to which a pinned run adds something. A map, say, has no curve of a run. */
static unsigned telling_slots(const TlExperiment *run, const TlScene *own) {
    unsigned slots = 0;
    for (size_t slot = 0; slot < TL_MAX_PANELS; slot++) {
        const TlPlot *plot = own->plots[slot];
        bool has_curve = false;
        for (guint i = 0; plot && i < plot->layers->len; i++) {
            const TlLayer *layer = plot->layers->pdata[i];
            has_curve |= layer->is_subject && !tl_layer_is_map(layer);
        }
        if (has_curve && !has_same_sweep(run, own->experiment, plot))
            slots |= 1U << slot;
    }
    return slots;
}

/* Once the board's own scene is complete, it is known which plots each pinned run must have. */
static void review_kept_scenes(Pinning *pinning) {
    for (guint run = 0; run < pinning->runs->len; run++) {
        const unsigned needed = telling_slots(pinning->runs->pdata[run], pinning->own);
        for (size_t slot = 0; slot < TL_MAX_PANELS; slot++)
            if (needed >> slot & 1 && pinning->is_final[run])
                pinning->is_final[run] = pinning->scenes[run]->plots[slot] != NULL;
        pinning->is_final[run] |= needed == 0;
    }
}

static const TlPlot *unprojected(const TlPlot *plot) {
    return plot->spatial ? plot->spatial : plot;
}

/* Inks from the fourth on, those that the current run leaves free coming first. */
static void choose_inks(const TlScene *scene, TlInk inks[TL_MAX_PINNED]) {
    unsigned used = 0;
    for (size_t slot = 0; slot < TL_MAX_PANELS; slot++) {
        for (guint i = 0; scene->plots[slot] && i < scene->plots[slot]->layers->len; i++) {
            const TlLayer *layer = scene->plots[slot]->layers->pdata[i];
            used |= (unsigned)layer->is_subject << layer->ink;
        }
    }
    size_t count = 0;
    for (unsigned takes_used = 0; takes_used <= 1; takes_used++)
        for (TlInk ink = TL_INK_FOURTH; ink <= TL_INK_NINTH; ink++)
            if ((used >> ink & 1) == takes_used && count < TL_MAX_PINNED)
                inks[count++] = ink;
}

static TlPlot *add_pinned(const Pinning *pinning, TlPlot *own, size_t slot, char *const *labels,
                          const TlInk *inks) {
    TlPinnedPlot pinned[TL_MAX_PINNED];
    size_t count = 0;
    for (guint run = 0; run < pinning->runs->len; run++)
        if (pinning->scenes[run] && pinning->scenes[run]->plots[slot] &&
            !has_same_sweep(pinning->runs->pdata[run], pinning->job.experiment, own))
            pinned[count++] = (TlPinnedPlot){unprojected(pinning->scenes[run]->plots[slot]),
                                             labels[run] ? labels[run] : _("pinned"), inks[run]};
    g_autoptr(TlPlot) plot = tl_plot_with_pinned(own->spatial ? own->spatial : own,
                                                 labels[pinning->runs->len], pinned, count);
    if (tl_plot_has_axes(plot))
        tl_plot_hide_listed(plot, pinning->job.experiment->view);
    return own->spatial ? tl_plot_project(plot, own->camera) : g_steal_pointer(&plot);
}

static void publish_merged(const Pinning *pinning, const TlScene *own, bool is_complete) {
    const TlExperiment *current = own->experiment;
    const guint count = pinning->runs->len;
    char *labels[TL_MAX_PINNED + 1] = {0};
    labels[count] =
        tl_describe_differences(current, (const TlExperiment *const *)pinning->runs->pdata, count);
    g_autoptr(TlScene) scene = tl_scene_copy(own);
    scene->is_complete = is_complete;
    for (guint run = 0; run < count; run++) {
        labels[run] = tl_describe_differences(pinning->runs->pdata[run], &current, 1);
        if (!labels[run] || !pinning->scenes[run] || !pinning->scenes[run]->stop)
            continue;
        g_autofree char *warning = g_strdup_printf(_("The pinned run “%s” ends early. %s"),
                                                   labels[run], pinning->scenes[run]->stop);
        tl_scene_warn(scene, warning);
    }
    TlInk inks[TL_MAX_PINNED] = {0};
    choose_inks(own, inks);
    for (size_t slot = 0; slot < TL_MAX_PANELS; slot++) {
        if (!own->plots[slot])
            continue;
        tl_plot_unref(scene->plots[slot]);
        scene->plots[slot] = add_pinned(pinning, own->plots[slot], slot, labels, inks);
    }
    pinning->client->publish(pinning->client, scene);
    for (guint i = 0; i <= count; i++)
        g_free(labels[i]);
}

static bool are_all_final(const Pinning *pinning) {
    for (guint run = 0; run < pinning->runs->len; run++)
        if (!pinning->is_final[run])
            return false;
    return true;
}

static void receive(TlJob *job, TlScene *scene) {
    Pinning *pinning = (Pinning *)job;
    if (scene->is_complete && !pinning->own) {
        pinning->own = tl_scene_ref(scene);
        review_kept_scenes(pinning);
    }
    const bool is_complete = scene->is_complete && are_all_final(pinning);
    if (pinning->runs->len == 0)
        pinning->client->publish(pinning->client, scene);
    else if (is_complete || job->wants_previews)
        publish_merged(pinning, scene, is_complete);
}

static bool report(TlMonitor *monitor, double fraction_done) {
    return tl_monitor_continue(&((Pinning *)monitor)->client->monitor, fraction_done);
}

static void compute_missing(Pinning *pinning) {
    const TlJob *job = &pinning->job;
    for (guint run = 0; run < pinning->runs->len; run++) {
        if (pinning->is_final[run])
            continue;
        g_autoptr(TlExperiment) whole = tl_experiment_copy(pinning->runs->pdata[run]);
        tl_view_set(whole->view, "hide", "none");
        tl_view_set(whole->view, "orbits", NULL);
        tl_view_set(whole->view, "branches", NULL);
        TlScene *scene = tl_board_compute(job->board, whole, telling_slots(whole, pinning->own),
                                          &pinning->client->monitor);
        if (!scene)
            return;
        g_clear_pointer(&pinning->scenes[run], tl_scene_unref);
        pinning->scenes[run] = scene;
        pinning->is_final[run] = true;
        if (job->wants_previews || are_all_final(pinning))
            publish_merged(pinning, pinning->own, are_all_final(pinning));
    }
}

void tl_compute_with_pinned(TlJob *job) {
    g_autoptr(GPtrArray) runs = tl_pinned_runs(job->experiment, NULL);
    Pinning pinning = {.job = *job, .client = job, .runs = runs};
    pinning.job.monitor.report = report;
    pinning.job.publish = receive;
    take_kept_scenes(&pinning);
    job->board->compute(&pinning.job);
    if (pinning.own)
        compute_missing(&pinning);
    keep_scenes(&pinning);
}
