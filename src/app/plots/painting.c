#include "app/plots/painting.h"

#include "plot/figure.h"

typedef enum {
    AXES_ZOOMED,
    AXES_CALM,
    AXES_FITTED,
} Axes;

typedef struct {
    TlPlotView *view;
    TlPicture picture;
    Axes axes;
    TlBounds bounds;
    unsigned calm_epoch;
    cairo_surface_t *surface;
} Canvas;

struct TlPainting {
    TlTask task;
    TlStyle style;
    int scale;
    Canvas canvases[TL_MAX_PANELS];
    size_t count;
};

static void paint(Canvas *canvas, int scale) {
    TlPicture *picture = &canvas->picture;
    if (canvas->axes == AXES_CALM)
        canvas->bounds = tl_plot_fit_calmly(picture->plot, &canvas->bounds);
    else if (canvas->axes == AXES_FITTED)
        canvas->bounds = tl_plot_fit(picture->plot);
    canvas->surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, picture->width * scale,
                                                 picture->height * scale);
    cairo_surface_set_device_scale(canvas->surface, scale, scale);
    cairo_t *cr = cairo_create(canvas->surface);
    picture->frame = tl_plot_draw(picture->plot, &canvas->bounds, &picture->style, cr,
                                  picture->width, picture->height);
    cairo_destroy(cr);
}

static void run_painting(TlTask *task, TlWorker *worker) {
    TlPainting *painting = (TlPainting *)task;
    for (size_t i = 0; i < painting->count && !tl_worker_is_cancelled(worker); i++)
        if (painting->canvases[i].picture.plot)
            paint(&painting->canvases[i], painting->scale);
}

static void finish_painting(TlTask *task) {
    TlPainting *painting = (TlPainting *)task;
    for (size_t i = 0; i < painting->count; i++) {
        Canvas *canvas = &painting->canvases[i];
        if (canvas->surface && cairo_surface_status(canvas->surface) == CAIRO_STATUS_SUCCESS)
            canvas->picture.texture = tl_texture_take_surface(g_steal_pointer(&canvas->surface));
        else
            tl_picture_clear(&canvas->picture);
        tl_plot_view_take_picture(canvas->view, &canvas->picture,
                                  canvas->axes == AXES_ZOOMED ? NULL : &canvas->bounds,
                                  canvas->calm_epoch);
    }
}

static void free_painting(TlTask *task) {
    TlPainting *painting = (TlPainting *)task;
    for (size_t i = 0; i < painting->count; i++) {
        tl_picture_clear(&painting->canvases[i].picture);
        g_clear_pointer(&painting->canvases[i].surface, cairo_surface_destroy);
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
    Canvas *canvas = &painting->canvases[painting->count++];
    const int width = gtk_widget_get_width(GTK_WIDGET(view));
    const int height = gtk_widget_get_height(GTK_WIDGET(view));
    *canvas =
        (Canvas){.view = view, .axes = AXES_FITTED, .calm_epoch = tl_plot_view_calm_epoch(view)};
    if (!plot || width <= 0 || height <= 0)
        return;
    canvas->picture = (TlPicture){
        .plot = tl_plot_ref(plot), .style = painting->style, .width = width, .height = height};
    if (zoom) {
        canvas->axes = AXES_ZOOMED;
        canvas->bounds = *zoom;
    } else if (tl_plot_view_calm_bounds(view, plot, &canvas->bounds)) {
        canvas->axes = AXES_CALM;
    }
}

TlTask *tl_painting_task(TlPainting *painting) {
    return &painting->task;
}
