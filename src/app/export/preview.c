#include "app/export/preview.h"

#include "app/plots/picture.h"
#include "base/i18n.h"
#include "document/publish.h"

#include <math.h>

enum {
    CHEQUER_PIXELS = 8,
};

typedef struct {
    TlTask task;
    GtkPicture *picture;
    GtkSpinner *spinner;
    TlScene *scene;
    unsigned slots;
    TlExportChoices choices;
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

static void draw_preview(Preview *preview) {
    const TlPaper paper = tl_export_choices_paper(&preview->choices);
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
    tl_publish_figure(preview->scene, preview->slots, preview->choices.has_caption, &figure);
    tl_figure_print(&figure, &paper, cr);
    cairo_destroy(cr);
}

static void run_preview(TlTask *task, TlWorker *worker G_GNUC_UNUSED) {
    Preview *preview = (Preview *)task;
    tl_i18n_use_english(!preview->choices.is_translated);
    draw_preview(preview);
    tl_i18n_use_english(false);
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
    tl_scene_unref(preview->scene);
    g_free(preview);
}

TlTask *tl_preview_task(GtkPicture *picture, GtkSpinner *spinner, TlScene *scene, unsigned slots,
                        const TlExportChoices *choices) {
    GtkWidget *widget = GTK_WIDGET(picture);
    const int scale = gtk_widget_get_scale_factor(widget);
    Preview *preview = g_new(Preview, 1);
    *preview = (Preview){.task = {run_preview, finish_preview, free_preview},
                         .picture = picture,
                         .spinner = spinner,
                         .scene = tl_scene_ref(scene),
                         .slots = slots,
                         .choices = *choices,
                         .room_width = MAX(1, gtk_widget_get_width(widget)) * scale,
                         .room_height = MAX(1, gtk_widget_get_height(widget)) * scale};
    gtk_widget_set_visible(GTK_WIDGET(spinner), !gtk_picture_get_paintable(picture));
    return &preview->task;
}
