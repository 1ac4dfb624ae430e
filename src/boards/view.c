/* The keys of the view that all boards share. */
#include "boards/board.h"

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
