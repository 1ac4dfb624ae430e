/* Orthographic projection: the data are scaled into a cube, which is rotated about its vertical
 * axis and then about the horizontal of the page. */
#include "plot/data/projection.h"

#include "plot/data/scale.h"

#include <float.h>

/* The cube's height over its width: a lower one makes better use of a plot that is wider than tall.
 */
static const double height = 0.85;

TlProjection tl_projection_of(const TlPlot *projected) {
    const double turn = fmod(projected->camera.turn, 360) * G_PI / 180;
    const double tilt = projected->camera.tilt * G_PI / 180;
    const double sense = projected->spatial->is_z_reversed ? -1 : 1;
    const double across = sin(turn), along = sense * cos(turn);
    return (TlProjection){{
        {cos(turn), 0, -sense * sin(turn)},
        {-across * sin(tilt), height * cos(tilt), -along * sin(tilt)},
        {across * cos(tilt), height * sin(tilt), along * cos(tilt)},
    }};
}

static GArray *values_along(const TlLayer *layer, size_t axis) {
    return (GArray *[]){layer->x, layer->y, layer->z}[axis];
}

/* Rounded outwards, so that the cube keeps still under small moves of a slider. */
static TlRange fit_axis(const TlPlot *spatial, size_t axis) {
    const TlAxis *given = (const TlAxis *[]){&spatial->x, &spatial->y, &spatial->z}[axis];
    if (given->is_fixed)
        return tl_range_drawable(given->range, false);
    TlRange range = TL_EMPTY_RANGE;
    for (guint i = 0; i < spatial->layers->len; i++) {
        const TlLayer *layer = spatial->layers->pdata[i];
        if (layer->is_backdrop || !layer->z)
            continue;
        const TlRange own =
            tl_values_range(tl_layer_values(layer, values_along(layer, axis)), layer->count);
        range = tl_range_unite(range, own);
    }
    if (range.low == range.high) {
        const double room = range.low == 0 ? 1 : fabs(range.low) / 10;
        range = (TlRange){range.low - room, range.high + room};
    }
    range = tl_range_drawable(range, false);
    const double grain = exp2(floor(log2(tl_range_half_span(range, false) / 8)));
    return tl_range_drawable(
        (TlRange){floor(range.low / grain) * grain, ceil(range.high / grain) * grain}, false);
}

/* No frame clips a backdrop, so it ends where it leaves the cube. */
static void project_layer(const TlPlot *plot, TlLayer *layer) {
    const TlProjection projection = tl_projection_of(plot);
    const TlRange cube[] = {plot->cube[0], plot->cube[1], plot->cube[2]};
    const size_t end = layer->first + layer->count;
    const double reach = layer->is_backdrop ? 1.02 : DBL_MAX;
    GArray **const arrays[] = {&layer->x, &layer->y, &layer->z};
    const double *from[3];
    double *to[3];
    for (size_t axis = 0; axis < 3; axis++) {
        /* The plot in space keeps the old array alive. */
        from[axis] = (const double *)(*arrays[axis])->data;
        g_array_unref(*arrays[axis]);
        *arrays[axis] = g_array_set_size(g_array_new(FALSE, FALSE, sizeof(double)), (guint)end);
        to[axis] = (double *)(*arrays[axis])->data;
    }
    for (size_t i = layer->first; i < end; i++) {
        const double point[] = {tl_cube_coordinate(cube[0], from[0][i]),
                                tl_cube_coordinate(cube[1], from[1][i]),
                                tl_cube_coordinate(cube[2], from[2][i])};
        const bool is_inside =
            fabs(point[0]) <= reach && fabs(point[1]) <= reach && fabs(point[2]) <= reach;
        to[0][i] = is_inside ? tl_projection_row(&projection, 0, point) : NAN;
        to[1][i] = is_inside ? tl_projection_row(&projection, 1, point) : NAN;
        to[2][i] = tl_projection_row(&projection, 2, point);
    }
}

TlPlot *tl_plot_project(TlPlot *spatial, TlCamera camera) {
    TlPlot *plot = tl_plot_copy(spatial, true);
    plot->spatial = tl_plot_ref(spatial);
    plot->camera = camera;
    for (size_t axis = 0; axis < 3; axis++)
        plot->cube[axis] = fit_axis(spatial, axis);
    for (guint i = 0; i < plot->layers->len; i++) {
        TlLayer *layer = plot->layers->pdata[i];
        if (layer->z)
            project_layer(plot, layer);
    }
    /* Wide enough for every turn, so that the cube keeps its size. */
    const double tilt = camera.tilt * G_PI / 180;
    const double top = G_SQRT2 * fabs(sin(tilt)) + height * fabs(cos(tilt));
    tl_axis_fix(&plot->x, -G_SQRT2, G_SQRT2);
    tl_axis_fix(&plot->y, -top, top);
    return plot;
}
