#include "app/plots/painting.h"

#include "plot/drawing/raster.h"
#include "plot/layout/figure.h"

typedef struct {
    TlPlotView *view;
    TlPicture picture;
} Canvas;

struct TlPainting {
    TlTask task;
    TlStyle style;
    int scale;
    GtkWidget *widget;
    void (*done)(GtkWidget *);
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
        canvas->picture.targets = raster->targets;
        if (raster->surface && cairo_surface_status(raster->surface) == CAIRO_STATUS_SUCCESS)
            canvas->picture.texture = tl_texture_take_surface(g_steal_pointer(&raster->surface));
        else
            tl_picture_clear(&canvas->picture);
        tl_plot_view_take_picture(canvas->view, &canvas->picture,
                                  raster->fit == TL_FIT_NONE ? NULL : &raster->bounds);
    }
    painting->done(painting->widget);
}

static void free_painting(TlTask *task) {
    TlPainting *painting = (TlPainting *)task;
    for (size_t i = 0; i < painting->count; i++) {
        tl_picture_clear(&painting->canvases[i].picture);
        g_clear_pointer(&painting->rasters[i].surface, cairo_surface_destroy);
    }
    g_free(painting);
}

TlPainting *tl_painting_new(const TlStyle *style, GtkWidget *widget, void (*done)(GtkWidget *)) {
    TlPainting *painting = g_new(TlPainting, 1);
    *painting = (TlPainting){.task = {run_painting, finish_painting, free_painting},
                             .style = *style,
                             .scale = gtk_widget_get_scale_factor(widget),
                             .widget = widget,
                             .done = done};
    return painting;
}

static bool have_same_style(const TlStyle *a, const TlStyle *b) {
    return a->is_dark == b->is_dark && a->is_high_contrast == b->is_high_contrast &&
           a->font_size == b->font_size && a->line_width == b->line_width;
}

static bool is_on_show(const TlPicture *wanted, const TlPicture *shown, int scale) {
    if (!wanted->plot || !shown->plot)
        return wanted->plot == shown->plot;
    const TlBounds a = wanted->zoom, b = shown->zoom;
    return wanted->plot == shown->plot && wanted->width == shown->width &&
           wanted->height == shown->height &&
           gdk_texture_get_width(shown->texture) == scale * shown->width &&
           have_same_style(&wanted->style, &shown->style) &&
           wanted->fit_epoch == shown->fit_epoch && wanted->is_zoomed == shown->is_zoomed &&
           a.x.low == b.x.low && a.x.high == b.x.high && a.y.low == b.y.low && a.y.high == b.y.high;
}

void tl_painting_add(TlPainting *painting, TlPlotView *view, TlPlot *plot, const TlBounds *zoom) {
    const int width = gtk_widget_get_width(GTK_WIDGET(view));
    const int height = gtk_widget_get_height(GTK_WIDGET(view));
    const TlPicture wanted = {
        .plot = width > 0 && height > 0 ? plot : NULL,
        .is_zoomed = zoom != NULL,
        .zoom = zoom ? *zoom : (TlBounds){{0, 0}, {0, 0}},
        .fit_epoch = tl_plot_view_fit_epoch(view),
        .style = painting->style,
        .width = width,
        .height = height,
    };
    if (is_on_show(&wanted, tl_plot_view_picture(view), painting->scale))
        return;
    g_assert(painting->count < TL_MAX_PANELS);
    TlRaster *raster = &painting->rasters[painting->count];
    painting->canvases[painting->count++] = (Canvas){view, wanted};
    *raster = (TlRaster){.width = width, .height = height, .fit = TL_FIT_AFRESH};
    if (!wanted.plot)
        return;
    raster->plot = tl_plot_ref(plot);
    if (zoom) {
        raster->fit = TL_FIT_NONE;
        raster->bounds = *zoom;
    } else if (tl_plot_view_steady_bounds(view, plot, &raster->bounds)) {
        raster->fit = TL_FIT_STEADILY;
    }
}

bool tl_painting_submit(TlPainting *painting, TlWorker *worker) {
    const bool has_work = painting->count > 0;
    if (has_work)
        tl_worker_submit(worker, &painting->task);
    else
        free_painting(&painting->task);
    return has_work;
}
