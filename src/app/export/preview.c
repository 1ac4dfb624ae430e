#include "app/export/preview.h"

#include "app/plots/picture.h"

#include <math.h>

enum {
    CHEQUER_PIXELS = 8,
};

typedef struct {
    TlTask task;
    GtkPicture *picture;
    GtkSpinner *spinner;
    TlExport request;
    int room_width, room_height;
    cairo_surface_t *surface;
} Preview;

static void paint_chequers(cairo_t *cr, int width, int height) {
    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_paint(cr);
    for (int y = 0; y < height; y += CHEQUER_PIXELS)
        for (int x = y % (2 * CHEQUER_PIXELS); x < width; x += 2 * CHEQUER_PIXELS)
            cairo_rectangle(cr, x, y, CHEQUER_PIXELS, CHEQUER_PIXELS);
    cairo_set_source_rgb(cr, 0.9, 0.9, 0.9);
    cairo_fill(cr);
}

static void run_preview(TlTask *task, TlWorker *worker G_GNUC_UNUSED) {
    Preview *preview = (Preview *)task;
    const TlExport *request = &preview->request;
    const TlPaper paper = tl_styled_paper(request->scene->experiment->view,
                                          tl_export_choices_paper(&request->choices));
    const double scale =
        fmin(preview->room_width / paper.width, preview->room_height / paper.height);
    const int width = MAX(1, (int)(paper.width * scale)),
              height = MAX(1, (int)(paper.height * scale));
    preview->surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    cairo_t *cr = cairo_create(preview->surface);
    if (paper.is_transparent)
        paint_chequers(cr, width, height);
    cairo_scale(cr, scale, scale);
    g_auto(TlFigure) figure = {0};
    tl_publish_figure(request->scene, request->slots, request->choices.has_caption, &paper,
                      &figure);
    if (request->choices.is_animation && request->motion.kind == TL_MOTION_PLAY)
        tl_motion_mark(&request->motion, request->scene, request->motion.frame_count / 2, &figure);
    tl_figure_print(&figure, &paper, cr);
    cairo_destroy(cr);
}

static void finish_preview(TlTask *task) {
    Preview *preview = (Preview *)task;
    gtk_widget_set_visible(GTK_WIDGET(preview->spinner), FALSE);
    g_autoptr(GdkTexture) texture = tl_texture_take_surface(g_steal_pointer(&preview->surface));
    gtk_picture_set_paintable(preview->picture, GDK_PAINTABLE(texture));
}

static void free_preview(TlTask *task) {
    Preview *preview = (Preview *)task;
    g_clear_pointer(&preview->surface, cairo_surface_destroy);
    tl_scene_unref(preview->request.scene);
    g_free(preview);
}

TlTask *tl_preview_task(GtkPicture *picture, GtkSpinner *spinner, const TlExport *request) {
    GtkWidget *widget = GTK_WIDGET(picture);
    const int scale = gtk_widget_get_scale_factor(widget);
    Preview *preview = g_new(Preview, 1);
    *preview = (Preview){.task = {run_preview, finish_preview, free_preview},
                         .picture = picture,
                         .spinner = spinner,
                         .request = *request,
                         .room_width = MAX(1, gtk_widget_get_width(widget)) * scale,
                         .room_height = MAX(1, gtk_widget_get_height(widget)) * scale};
    tl_scene_ref(request->scene);
    gtk_widget_set_visible(GTK_WIDGET(spinner), !gtk_picture_get_paintable(picture));
    return &preview->task;
}
