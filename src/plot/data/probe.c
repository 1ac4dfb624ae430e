#include "plot/data/probe.h"

#include "plot/data/scale.h"

typedef struct {
    const TlFrame *frame;
    TlScale horizontal, vertical;
    double pixel_x, pixel_y;
    double least_distance; /* squared */
    TlReading nearest;
} PointSearch;

static TlReading read_point(const TlLayer *layer, size_t index) {
    return (TlReading){
        .layer = layer,
        .index = index,
        .x = g_array_index(layer->x, double, index),
        .y = g_array_index(layer->y, double, index),
        .instant = layer->instants ? g_array_index(layer->instants, double, index) : NAN,
    };
}

static TlReading nearest_in_time(const TlLayer *layer, double instant) {
    const double *instants = tl_layer_values(layer, layer->instants);
    size_t before = 0, after = layer->count - 1;
    while (after - before > 1) {
        const size_t middle = before + (after - before) / 2;
        if (instants[middle] <= instant)
            before = middle;
        else
            after = middle;
    }
    const bool is_before = instant - instants[before] <= instants[after] - instant;
    return read_point(layer, layer->first + (is_before ? before : after));
}

static bool spans(const TlLayer *layer, double instant) {
    const double *instants = tl_layer_values(layer, layer->instants);
    return instants && instant >= instants[0] && instant <= instants[layer->count - 1];
}

bool tl_layer_at_instant(const TlLayer *layer, double instant, TlReading *reading) {
    if (!spans(layer, instant))
        return false;
    *reading = nearest_in_time(layer, instant);
    return true;
}

static bool is_against_time(const TlLayer *layer) {
    const double *x = tl_layer_values(layer, layer->x);
    const double *instants = tl_layer_values(layer, layer->instants);
    const size_t last = layer->count - 1;
    return instants && x[0] == instants[0] && x[last / 2] == instants[last / 2] &&
           x[last] == instants[last];
}

/* Of the curves that pass the pointer's time, the one nearest in height wins. */
static void search_in_time(PointSearch *search, const TlLayer *layer) {
    const double instant = tl_scale_value(&search->horizontal, search->pixel_x);
    const TlReading reading = nearest_in_time(layer, instant);
    const double height = search->frame->height;
    const double rise =
        fmin(fabs(tl_scale_position(&search->vertical, reading.y) - search->pixel_y), 2 * height);
    const double run = fabs(tl_scale_position(&search->horizontal, reading.x) - search->pixel_x);
    const double distance = spans(layer, instant) ? rise : rise + (3 + run) * height;
    if (isfinite(reading.y) && distance * distance <= search->least_distance) {
        search->least_distance = distance * distance;
        search->nearest = reading;
    }
}

static void search_in_plane(PointSearch *search, const TlLayer *layer) {
    const double *x = tl_layer_values(layer, layer->x), *y = tl_layer_values(layer, layer->y);
    const TlBounds shown = search->frame->bounds;
    for (size_t i = 0; i < layer->count; i++) {
        const double run = tl_scale_position(&search->horizontal, x[i]) - search->pixel_x;
        if (run * run > search->least_distance || !(x[i] >= shown.x.low && x[i] <= shown.x.high &&
                                                    y[i] >= shown.y.low && y[i] <= shown.y.high))
            continue;
        const double rise = tl_scale_position(&search->vertical, y[i]) - search->pixel_y;
        if (run * run + rise * rise <= search->least_distance) {
            search->least_distance = run * run + rise * rise;
            search->nearest = read_point(layer, layer->first + i);
        }
    }
}

bool tl_plot_probe(const TlPlot *plot, const TlFrame *frame, double pixel_x, double pixel_y,
                   TlReading *reading) {
    if (frame->width <= 0)
        return false;
    PointSearch search = {
        frame, tl_scale_of_x(frame), tl_scale_of_y(frame), pixel_x, pixel_y, INFINITY, {0}};
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        if (layer->count == 0 || layer->is_backdrop || layer->is_pinned)
            continue;
        if (is_against_time(layer))
            search_in_time(&search, layer);
        else
            search_in_plane(&search, layer);
    }
    if (search.nearest.layer)
        *reading = search.nearest;
    return search.nearest.layer != NULL;
}

bool tl_layer_is_against_time(const TlLayer *layer) {
    if (!layer->instants || layer->count == 0)
        return false;
    const size_t last = layer->first + layer->count - 1;
    return g_array_index(layer->x, double, last) == g_array_index(layer->instants, double, last);
}
