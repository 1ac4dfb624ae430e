/* The keys of the view that all boards share. */
#include "boards/board.h"
#include "boards/figure-keys.h"

#include "boards/list.h"
#include "plot/data/projection.h"

#include <math.h>

static bool is_drawable(TlRange range) {
    return range.low < range.high && isfinite(range.high - range.low);
}

/* zoom.SLOT = [left, right, bottom, top] */
bool tl_view_get_zoom(const TlView *view, const char *slot, TlBounds *zoom) {
    g_autofree char *key = g_strconcat("zoom.", slot, NULL);
    double edges[4];
    if (!tl_view_get_numbers(view, key, edges, G_N_ELEMENTS(edges)))
        return false;
    const TlBounds bounds = {{edges[0], edges[1]}, {edges[2], edges[3]}};
    if (!is_drawable(bounds.x) || !is_drawable(bounds.y))
        return false;
    *zoom = bounds;
    return true;
}

void tl_view_set_zoom(TlView *view, const char *slot, const TlBounds *zoom) {
    g_autofree char *key = g_strconcat("zoom.", slot, NULL);
    if (!zoom) {
        tl_view_set(view, key, NULL);
        return;
    }
    const double edges[] = {zoom->x.low, zoom->x.high, zoom->y.low, zoom->y.high};
    tl_view_set_numbers(view, key, edges, G_N_ELEMENTS(edges));
}

TlCamera tl_view_camera(const TlView *view) {
    const double tilt = tl_view_get_number(view, "tilt", 20);
    return (TlCamera){tl_view_get_number(view, "turn", 35), CLAMP(tilt, -90, 90)};
}

void tl_view_set_camera(TlView *view, const TlCamera *camera) {
    if (camera) {
        tl_view_set_number(view, "turn", camera->turn);
        tl_view_set_number(view, "tilt", camera->tilt);
    } else {
        tl_view_set(view, "turn", NULL);
        tl_view_set(view, "tilt", NULL);
    }
}

TlScene *tl_scene_with_view(const TlScene *scene, const TlView *view) {
    TlScene *copy = tl_scene_copy(scene);
    const TlCamera camera = tl_view_camera(view);
    tl_view_set(copy->experiment->view, "turn", tl_view_get(view, "turn"));
    tl_view_set(copy->experiment->view, "tilt", tl_view_get(view, "tilt"));
    tl_figure_copy_options(copy->experiment->view, view);
    for (size_t i = 0; i < scene->board->slot_count; i++) {
        TlBounds zoom;
        const char *slot = scene->board->slots[i].name;
        tl_view_set_zoom(copy->experiment->view, slot,
                         tl_view_get_zoom(view, slot, &zoom) ? &zoom : NULL);
        TlPlot *plot = scene->plots[i];
        if (!plot || !plot->spatial ||
            (plot->camera.turn == camera.turn && plot->camera.tilt == camera.tilt))
            continue;
        copy->plots[i] = tl_plot_project(plot->spatial, camera);
        tl_plot_unref(plot);
    }
    return copy;
}

void tl_plot_hide_listed(TlPlot *plot, const TlView *view) {
    g_auto(GStrv) keys = tl_list_items(tl_view_get(view, "hide"));
    for (guint i = 0; i < plot->layers->len; i++) {
        TlLayer *layer = plot->layers->pdata[i];
        if (layer->key && g_strv_contains((const char *const *)keys, layer->key))
            tl_layer_hide(layer);
    }
}

char *tl_scene_toggle_hidden(const TlScene *scene, const char *key) {
    g_autoptr(GPtrArray) hidden = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    for (size_t slot = 0; slot < TL_MAX_PANELS; slot++) {
        for (guint i = 0; scene->plots[slot] && i < scene->plots[slot]->layers->len; i++) {
            const TlLayer *layer = scene->plots[slot]->layers->pdata[i];
            if (layer->key && layer->is_hidden != g_str_equal(layer->key, key) &&
                !g_ptr_array_find_with_equal_func(hidden, layer->key, g_str_equal, NULL))
                g_ptr_array_add(hidden, (char *)layer->key);
        }
    }
    return hidden->len > 0 ? tl_list_text((const char *const *)hidden->pdata) : g_strdup("none");
}

double tl_view_transient(const TlExperiment *experiment) {
    const double transient = tl_view_get_number(experiment->view, "transient", experiment->start);
    return CLAMP(transient, experiment->start, experiment->end);
}

double tl_default_skip(const TlExperiment *experiment) {
    const double transient = tl_view_get_number(experiment->view, "transient", NAN);
    if (transient >= experiment->start && transient < experiment->end)
        return transient;
    return experiment->start / 2 + experiment->end / 2;
}
