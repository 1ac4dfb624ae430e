#include "plot/drawing/raster.h"

#include <pthread.h>

typedef struct {
    TlRaster *rasters;
    size_t count, next;
    const TlStyle *style;
    int scale;
    bool has_partner;
} Batch;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t partner_left = PTHREAD_COND_INITIALIZER;
/* One lasting thread, since a new one would have to load its fonts. */
static GThreadPool *partner;

static void draw(TlRaster *raster, const TlStyle *style, int scale) {
    if (raster->fit != TL_FIT_NONE)
        raster->bounds = tl_plot_fit_steadily(
            raster->plot, raster->fit == TL_FIT_STEADILY ? &raster->bounds : NULL);
    raster->surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, raster->width * scale,
                                                 raster->height * scale);
    cairo_surface_set_device_scale(raster->surface, scale, scale);
    cairo_t *cr = cairo_create(raster->surface);
    raster->frame = tl_plot_draw(raster->plot, &raster->bounds, style, cr, raster->width,
                                 raster->height, &raster->targets);
    cairo_destroy(cr);
}

/* With the lock. */
static void draw_the_rest(Batch *batch) {
    while (batch->next < batch->count) {
        TlRaster *raster = &batch->rasters[batch->next++];
        pthread_mutex_unlock(&lock);
        if (raster->plot)
            draw(raster, batch->style, batch->scale);
        pthread_mutex_lock(&lock);
    }
}

static void help(gpointer data, gpointer pool_data G_GNUC_UNUSED) {
    Batch *batch = data;
    pthread_mutex_lock(&lock);
    draw_the_rest(batch);
    batch->has_partner = false;
    pthread_cond_broadcast(&partner_left);
    pthread_mutex_unlock(&lock);
}

void tl_rasterise(TlRaster *rasters, size_t count, const TlStyle *style, int scale) {
    Batch batch = {.rasters = rasters, .count = count, .style = style, .scale = scale};
    pthread_mutex_lock(&lock);
    if (!partner)
        partner = g_thread_pool_new(help, NULL, 1, TRUE, NULL);
    batch.has_partner = count > 1 && partner && g_thread_pool_push(partner, &batch, NULL);
    draw_the_rest(&batch);
    while (batch.has_partner)
        pthread_cond_wait(&partner_left, &lock);
    pthread_mutex_unlock(&lock);
}
