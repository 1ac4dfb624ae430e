#include "boards/board.h"

#include "base/reference-count.h"

TlScene *tl_scene_new(const TlBoard *board, const TlExperiment *experiment) {
    TlScene *scene = g_atomic_rc_box_new0(TlScene);
    scene->board = board;
    scene->experiment = tl_experiment_copy(experiment);
    scene->warning = tl_view_warning(experiment);
    return scene;
}

TlScene *tl_scene_copy(const TlScene *scene) {
    TlScene *copy = g_atomic_rc_box_new(TlScene);
    *copy = *scene;
    copy->experiment = tl_experiment_copy(scene->experiment);
    for (size_t slot = 0; slot < TL_MAX_PANELS; slot++)
        if (scene->plots[slot])
            tl_plot_ref(scene->plots[slot]);
    copy->summary = g_strdup(scene->summary);
    copy->warning = g_strdup(scene->warning);
    copy->stop = g_strdup(scene->stop);
    if (scene->instants) {
        g_array_ref(scene->instants);
        g_array_ref(scene->delayed_instants);
    }
    return copy;
}

TlScene *tl_scene_ref(TlScene *scene) {
    return g_atomic_rc_box_acquire(scene);
}

static void clear_scene(gpointer data) {
    TlScene *scene = data;
    tl_reference_count_synchronise(scene);
    tl_experiment_free(scene->experiment);
    for (size_t slot = 0; slot < TL_MAX_PANELS; slot++)
        g_clear_pointer(&scene->plots[slot], tl_plot_unref);
    g_free(scene->summary);
    g_free(scene->warning);
    g_free(scene->stop);
    g_clear_pointer(&scene->instants, g_array_unref);
    g_clear_pointer(&scene->delayed_instants, g_array_unref);
}

void tl_scene_unref(TlScene *scene) {
    tl_reference_count_synchronise(scene);
    g_atomic_rc_box_release_full(scene, clear_scene);
}

void tl_scene_warn(TlScene *scene, const char *warning) {
    if (!warning)
        return;
    g_autofree char *earlier = scene->warning;
    scene->warning = earlier ? g_strjoin("\n", earlier, warning, NULL) : g_strdup(warning);
}

void tl_scene_to_figure(const TlScene *scene, unsigned slots, TlFigure *figure) {
    *figure = (TlFigure){0};
    for (size_t i = 0; i < scene->board->slot_count; i++) {
        if (!(slots & 1U << i) || !scene->plots[i])
            continue;
        const TlSlot *slot = &scene->board->slots[i];
        TlPanel *panel = &figure->panels[figure->panel_count++];
        panel->plot = tl_plot_ref(scene->plots[i]);
        panel->cell = tl_board_cell(scene->board, scene->experiment, i);
        panel->is_zoomed = tl_view_get_zoom(scene->experiment->view, slot->name, &panel->zoom);
    }
}
