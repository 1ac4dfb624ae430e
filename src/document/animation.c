/* A sweep takes two passes, the first to find axes that hold every frame. Its scenes are kept for
 * the second while they fit in a budget, and the rest are computed again. */
#include "document/animation.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "plot/data/scale.h"
#include "plot/drawing/grids.h"

enum {
    KEPT_BYTES = 64 << 20,
};

/* What holds one panel in every frame so far. */
typedef struct {
    bool is_known, is_of_stopped_runs;
    TlRange ranges[3]; /* x and y, or the cube's */
    TlRange heat;
    double top;
} FrameExtent;

typedef struct {
    const TlAnimation *animation;
    TlPaper paper;
    TlJobCache *cache;
    TlScene *still;  /* of a motion that needs no computing */
    GPtrArray *kept; /* of TlScene: the first frames of a sweep */
    FrameExtent extents[TL_MAX_PANELS];
    size_t stopped_count;
    char *stop, *warning; /* the first */
} Production;

static TlScene *finish_scene(const TlAnimation *animation, TlMonitor *monitor) {
    TlScene *given = animation->scene;
    g_autoptr(TlScene) scene =
        given->is_complete
            ? tl_scene_ref(given)
            : tl_board_compute(given->board, given->experiment, animation->slots, monitor);
    return scene ? tl_styled_scene(scene, animation->slots, monitor) : NULL;
}

static TlScene *scene_at(Production *production, size_t frame, TlMonitor *monitor) {
    const TlAnimation *animation = production->animation;
    const TlMotion *motion = &animation->motion;
    const TlExperiment *experiment = animation->scene->experiment;
    if (motion->kind != TL_MOTION_SWEEP && !production->still)
        production->still = finish_scene(animation, monitor);
    if (motion->kind == TL_MOTION_PLAY && production->still)
        return tl_scene_ref(production->still);
    if (motion->kind != TL_MOTION_SWEEP) {
        g_autoptr(TlExperiment) turned = tl_experiment_copy(experiment);
        tl_view_set_number(turned->view, "turn", tl_motion_value(motion, frame));
        return production->still ? tl_scene_with_view(production->still, turned->view) : NULL;
    }
    if (frame < production->kept->len)
        return tl_scene_ref(production->kept->pdata[frame]);
    g_autoptr(TlExperiment) changed = tl_motion_experiment(motion, experiment, frame);
    g_autoptr(TlScene) scene = tl_board_compute_cached(
        animation->scene->board, changed, animation->slots, production->cache, monitor);
    return scene ? tl_styled_scene(scene, animation->slots, monitor) : NULL;
}

static void make_figure(const TlAnimation *animation, const TlScene *scene, size_t frame,
                        TlFigure *figure) {
    tl_publish_figure(scene, animation->slots, animation->has_caption, &animation->paper, figure);
    tl_motion_mark(&animation->motion, scene, frame, figure);
}

static size_t bytes_of(const TlScene *scene) {
    size_t numbers = 0;
    for (size_t slot = 0; slot < TL_MAX_PANELS; slot++) {
        const TlPlot *plot = scene->plots[slot];
        numbers += plot && plot->table ? plot->table->cells->len : 0;
        for (guint i = 0; plot && i < plot->layers->len; i++) {
            const TlLayer *layer = plot->layers->pdata[i];
            numbers += (layer->x ? (layer->z ? 7 : 3) * (size_t)layer->x->len : 0) +
                       (layer->grid ? layer->grid->len : 0);
        }
    }
    return numbers * sizeof(double);
}

/* A run that blows up would dwarf the others, so those that stop count only if all do. */
static void extend(FrameExtent *extent, const TlPanel *panel, double top, bool has_stopped) {
    const TlPlot *plot = panel->plot;
    extent->top = fmax(extent->top, top);
    if (!tl_plot_has_axes(plot) || (has_stopped && extent->is_known && !extent->is_of_stopped_runs))
        return;
    if (!extent->is_known || extent->is_of_stopped_runs != has_stopped)
        *extent = (FrameExtent){true,
                                has_stopped,
                                {TL_EMPTY_RANGE, TL_EMPTY_RANGE, TL_EMPTY_RANGE},
                                TL_EMPTY_RANGE,
                                extent->top};
    const TlBounds bounds = panel->is_zoomed ? panel->zoom : tl_plot_fit(plot);
    const TlRange *ranges = plot->spatial ? plot->cube : (TlRange[3]){bounds.x, bounds.y};
    for (size_t axis = 0; axis < 3; axis++)
        extent->ranges[axis] = tl_range_unite(extent->ranges[axis], ranges[axis]);
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        if (layer->kind == TL_LAYER_HEAT)
            extent->heat = tl_range_unite(extent->heat, tl_heat_scale_of(layer).range);
    }
}

static void hold_still(TlPanel *panel, const FrameExtent *extent) {
    panel->least_top = extent->top;
    if (!extent->is_known)
        return;
    for (guint i = 0; i < panel->plot->layers->len; i++)
        ((TlLayer *)panel->plot->layers->pdata[i])->heat_range = extent->heat;
    if (panel->plot->spatial) {
        tl_panel_fix_cube(panel, extent->ranges);
    } else {
        panel->is_zoomed = true;
        panel->zoom = (TlBounds){extent->ranges[0], extent->ranges[1]};
    }
}

static void note_messages(Production *production, const TlScene *scene, const char *stamp) {
    const bool is_swept = production->animation->motion.kind == TL_MOTION_SWEEP;
    production->stopped_count += scene->stop != NULL;
    char **notes[] = {&production->stop, &production->warning};
    const char *messages[] = {scene->stop, scene->warning};
    for (size_t i = 0; i < G_N_ELEMENTS(notes); i++)
        if (messages[i] && !*notes[i])
            *notes[i] = is_swept ? g_strdup_printf(_("With %s: %s"), stamp, messages[i])
                                 : g_strdup(messages[i]);
}

static bool measure_frame(Production *production, size_t frame, size_t *bytes, TlMonitor *monitor,
                          GError **error) {
    const TlAnimation *animation = production->animation;
    g_autoptr(TlScene) scene = scene_at(production, frame, monitor);
    if (!scene || !tl_monitor_continue(monitor, 1))
        return tl_set_cancelled(error);
    if (frame == 0 && !tl_styled_limits_check(scene, animation->slots, error))
        return false;
    *bytes += bytes_of(scene);
    if (*bytes <= KEPT_BYTES)
        g_ptr_array_add(production->kept, tl_scene_ref(scene));
    g_auto(TlFigure) figure = {0};
    make_figure(animation, scene, frame, &figure);
    note_messages(production, scene, figure.stamp);
    TlBox frames[TL_MAX_PANELS];
    tl_figure_measure_paper(&figure, &production->paper, frames);
    for (size_t i = 0; i < figure.panel_count; i++)
        extend(&production->extents[i], &figure.panels[i], frames[i].top, scene->stop);
    return true;
}

static bool add_frame(Production *production, size_t frame, TlMovie *movie, TlMonitor *monitor,
                      GError **error) {
    const TlAnimation *animation = production->animation;
    g_autoptr(TlScene) scene = scene_at(production, frame, monitor);
    if (!scene || !tl_monitor_continue(monitor, 1))
        return tl_set_cancelled(error);
    g_auto(TlFigure) figure = {0};
    make_figure(animation, scene, frame, &figure);
    for (size_t i = 0; i < figure.panel_count; i++)
        hold_still(&figure.panels[i], &production->extents[i]);
    g_autofree char *text = tl_published_text(scene, animation->slots, &animation->paper);
    return tl_movie_add(movie, &figure, text, error);
}

static bool produce(Production *production, TlMovie *movie, TlMonitor *monitor, GError **error) {
    const TlMotion *motion = &production->animation->motion;
    const size_t measured = motion->kind == TL_MOTION_SWEEP ? motion->frame_count : 1;
    const size_t steps = measured + motion->frame_count;
    for (size_t step = 0, bytes = 0; step < steps; step++) {
        TlMonitorPart part = tl_monitor_part(monitor, (double)step / (double)steps,
                                             (double)(step + 1) / (double)steps);
        if (step < measured ? !measure_frame(production, step, &bytes, &part.monitor, error)
                            : !add_frame(production, step - measured, movie, &part.monitor, error))
            return false;
    }
    return true;
}

bool tl_animation_write(const TlAnimation *animation, const char *path, TlMonitor *monitor,
                        char **warning, GError **error) {
    const TlExperiment *experiment = animation->scene->experiment;
    const TlMotion *motion = &animation->motion;
    if (!tl_motion_suits(animation->scene, animation->slots, motion->kind, error) ||
        !tl_motion_check(motion, experiment, error))
        return false;
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    g_autoptr(GPtrArray) kept = g_ptr_array_new_with_free_func((GDestroyNotify)tl_scene_unref);
    Production production = {.animation = animation,
                             .paper = tl_styled_paper(experiment->view, animation->paper),
                             .cache = cache,
                             .kept = kept};
    g_autoptr(TlMovie) movie =
        tl_movie_new(&production.paper, animation->format, motion->frame_rate, error);
    if (!movie)
        return false;
    const bool is_written =
        produce(&production, movie, monitor, error) && tl_movie_save(movie, path, error);
    g_clear_pointer(&production.still, tl_scene_unref);
    g_autofree char *stop = production.stop;
    *warning = production.warning;
    if (is_written && stop && motion->kind == TL_MOTION_SWEEP)
        g_set_error(error, TL_ERROR, TL_ERROR_STOPPED, _("Runs that stopped early: %s of %s. %s"),
                    tl_number_count(production.stopped_count).text,
                    tl_number_count(motion->frame_count).text, stop);
    else if (is_written && stop)
        g_set_error_literal(error, TL_ERROR, TL_ERROR_STOPPED, stop);
    return is_written && !stop;
}
