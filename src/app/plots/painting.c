#include "app/plots/painting.h"

#include "plot/drawing/raster.h"
#include "plot/layout/figure.h"

typedef struct {
    TlPlotView *view;
    TlPicture picture;
    unsigned fit_epoch;
} Canvas;

struct TlPainting {
    TlTask task;
    TlStyle style;
    int scale;
    Canvas canvases[TL_MAX_PANELS];
    TlRaster rasters[TL_MAX_PANELS];
    size_t count;
};

static void run_painting(TlTask *task, TlWorker *worker G_GNUC_UNUSED) {
    TlPainting *painting = (TlPainting *)task;
    tl_rasterise(painting->rasters, painting->count, &painting->style, painting->scale);
}

static void finish_painting(TlTask *task) {
    TlPainting *painting = (TlPainting *)task;
    for (size_t i = 0; i < painting->count; i++) {
        Canvas *canvas = &painting->canvases[i];
        TlRaster *raster = &painting->rasters[i];
        canvas->picture.frame = raster->frame;
        if (raster->surface && cairo_surface_status(raster->surface) == CAIRO_STATUS_SUCCESS)
            canvas->picture.texture = tl_texture_take_surface(g_steal_pointer(&raster->surface));
        else
            tl_picture_clear(&canvas->picture);
        tl_plot_view_take_picture(canvas->view, &canvas->picture,
                                  raster->fit == TL_FIT_NONE ? NULL : &raster->bounds,
                                  canvas->fit_epoch);
    }
}

static void free_painting(TlTask *task) {
    TlPainting *painting = (TlPainting *)task;
    for (size_t i = 0; i < painting->count; i++) {
        tl_picture_clear(&painting->canvases[i].picture);
        g_clear_pointer(&painting->rasters[i].surface, cairo_surface_destroy);
    }
    g_free(painting);
}

TlPainting *tl_painting_new(const TlStyle *style, int scale) {
    TlPainting *painting = g_new(TlPainting, 1);
    *painting = (TlPainting){
        .task = {run_painting, finish_painting, free_painting}, .style = *style, .scale = scale};
    return painting;
}

void tl_painting_add(TlPainting *painting, TlPlotView *view, TlPlot *plot, const TlBounds *zoom) {
    g_assert(painting->count < TL_MAX_PANELS);
    TlRaster *raster = &painting->rasters[painting->count];
    Canvas *canvas = &painting->canvases[painting->count++];
    const int width = gtk_widget_get_width(GTK_WIDGET(view));
    const int height = gtk_widget_get_height(GTK_WIDGET(view));
    *canvas = (Canvas){.view = view, .fit_epoch = tl_plot_view_fit_epoch(view)};
    *raster = (TlRaster){.width = width, .height = height, .fit = TL_FIT_AFRESH};
    if (!plot || width <= 0 || height <= 0)
        return;
    canvas->picture = (TlPicture){
        .plot = tl_plot_ref(plot), .style = painting->style, .width = width, .height = height};
    raster->plot = plot;
    if (zoom) {
        raster->fit = TL_FIT_NONE;
        raster->bounds = *zoom;
    } else if (tl_plot_view_steady_bounds(view, plot, &raster->bounds)) {
        raster->fit = TL_FIT_STEADILY;
    }
}

TlTask *tl_painting_task(TlPainting *painting) {
    return &painting->task;
}
