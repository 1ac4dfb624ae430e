#include "document/thumbnail.h"

#include "boards/board.h"
#include "plot/data/scale.h"
#include "plot/drawing/grids.h"
#include "plot/drawing/stroke.h"

/* An orbit that is longer than this many of its own widths makes a better picture than its
 * waveform. */
static const double long_orbit = 30;

static bool is_shown(const TlLayer *layer) {
    return tl_layer_is_map(layer) ||
           (layer->kind == TL_LAYER_LINE && layer->is_subject && !layer->is_faint);
}

/* The plot's curves or map alone; NULL if it has none. */
static TlPlot *strip(const TlScene *scene, const char *name) {
    unsigned slots = 0;
    tl_board_find(name, &slots, NULL);
    const TlPlot *plot = scene->plots[__builtin_ctz(slots)];
    if (!plot)
        return NULL;
    g_autoptr(TlPlot) bare = tl_plot_new(NULL);
    bare->y.is_log = plot->y.is_log;
    for (guint i = 0; i < plot->layers->len; i++)
        if (is_shown(plot->layers->pdata[i]))
            tl_plot_add_copy(bare, plot->layers->pdata[i], NULL);
    return bare->layers->len > 0 ? g_steal_pointer(&bare) : NULL;
}

static bool goes_round(const TlPlot *portrait) {
    const TlLayer *orbit = portrait->layers->pdata[0];
    const double *x = tl_layer_values(orbit, orbit->x);
    const TlRange range = tl_values_range(x, orbit->count);
    double length = 0;
    for (size_t i = 1; i < orbit->count; i++)
        length += isfinite(x[i] - x[i - 1]) ? fabs(x[i] - x[i - 1]) : 0;
    return length > long_orbit * (range.high - range.low);
}

static void draw(const TlPlot *plot, TlCanvas *canvas, double width, double height) {
    const double margin = tl_layer_is_map(plot->layers->pdata[0]) ? 0 : height / 20;
    const TlFrame frame = {margin,
                           margin,
                           width - 2 * margin,
                           height - 2 * margin,
                           tl_plot_fit(plot),
                           .y_is_log = plot->y.is_log};
    for (guint i = 0; i < plot->layers->len; i++) {
        const TlLayer *layer = plot->layers->pdata[i];
        if (tl_layer_is_map(layer)) {
            tl_map_draw(canvas, layer, &frame);
            continue;
        }
        const TlSeries series = tl_series_of_layer(layer, &frame);
        const TlPen pen = tl_pen_of_layer(canvas, layer);
        tl_stroke_series(canvas, &pen, &series, tl_box_of_frame(&frame));
    }
}

cairo_surface_t *tl_thumbnail_draw(const TlExperiment *experiment, const TlStyle *style, int width,
                                   int height, TlMonitor *monitor) {
    unsigned errors = 0;
    const TlBoard *board = tl_board_find("error", &errors, NULL);
    g_autoptr(TlScene) scene =
        tl_board_compute(board, experiment, tl_board_all_slots(board) & ~errors, monitor);
    if (!scene)
        return NULL;
    g_autoptr(TlPlot) space = strip(scene, "space-time"), portrait = strip(scene, "phase");
    g_autoptr(TlPlot) waveform = strip(scene, "waveform");
    const TlPlot *plot = space ? space : portrait && goes_round(portrait) ? portrait : waveform;

    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    cairo_t *cr = cairo_create(surface);
    TlCanvas canvas = tl_canvas_new(cr, style, width, height);
    if (plot)
        draw(plot, &canvas, width, height);
    cairo_destroy(cr);
    return surface;
}
