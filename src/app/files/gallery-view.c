#include "app/files/gallery-view.h"

#include "app/core/worker.h"
#include "app/plots/picture.h"
#include "document/thumbnail.h"
#include "model/diagnostic.h"
#include "model/gallery.h"

#include <adwaita.h>

enum {
    THUMBNAIL_WIDTH = 96,
    THUMBNAIL_HEIGHT = 60,
};

typedef struct {
    TlExperiment *experiment;
    TlGalleryGroup group;
    char *words; /* what the search looks through */
    GtkWidget *row;
    GtkPicture *picture;
} GalleryEntry;

struct _TlGalleryView {
    GtkBox parent_instance;
    GtkEditable *search;
    GtkListBox *list;

    GArray *entries; /* of GalleryEntry, in the order of the rows */
    TlWorker *painter;
    guint painted_count;
    bool is_dark; /* the thumbnails are */
};

G_DEFINE_FINAL_TYPE(TlGalleryView, tl_gallery_view, GTK_TYPE_BOX)

static GalleryEntry *entry_of(const TlGalleryView *self, GtkListBoxRow *row) {
    return &g_array_index(self->entries, GalleryEntry, gtk_list_box_row_get_index(row));
}

static void clear_entry(gpointer data) {
    GalleryEntry *entry = data;
    tl_experiment_free(entry->experiment);
    g_free(entry->words);
}

/* Thumbnails are drawn one after the other, from the top. */
typedef struct {
    TlTask task;
    TlGalleryView *view;
    const TlExperiment *experiment;
    TlStyle style;
    int scale;
    cairo_surface_t *surface;
} Thumbnail;

static void paint_next(TlGalleryView *self);

static void run_thumbnail(TlTask *task, TlWorker *worker) {
    Thumbnail *thumbnail = (Thumbnail *)task;
    thumbnail->surface = tl_thumbnail_draw(
        thumbnail->experiment, &thumbnail->style, THUMBNAIL_WIDTH * thumbnail->scale,
        THUMBNAIL_HEIGHT * thumbnail->scale, tl_worker_monitor(worker));
}

static void finish_thumbnail(TlTask *task) {
    Thumbnail *thumbnail = (Thumbnail *)task;
    TlGalleryView *self = thumbnail->view;
    if (thumbnail->surface && thumbnail->style.is_dark == self->is_dark) {
        g_autoptr(GdkTexture) texture =
            tl_texture_take_surface(g_steal_pointer(&thumbnail->surface));
        gtk_picture_set_paintable(
            g_array_index(self->entries, GalleryEntry, self->painted_count++).picture,
            GDK_PAINTABLE(texture));
    }
    paint_next(self);
}

static void free_thumbnail(TlTask *task) {
    g_clear_pointer(&((Thumbnail *)task)->surface, cairo_surface_destroy);
    g_free(task);
}

static void paint_next(TlGalleryView *self) {
    if (self->painted_count == self->entries->len || !gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    const int scale = gtk_widget_get_scale_factor(GTK_WIDGET(self));
    Thumbnail *thumbnail = g_new(Thumbnail, 1);
    *thumbnail = (Thumbnail){
        .task = {run_thumbnail, finish_thumbnail, free_thumbnail},
        .view = self,
        .experiment = g_array_index(self->entries, GalleryEntry, self->painted_count).experiment,
        .style = {.is_dark = self->is_dark, .font_size = 1, .line_width = 1.1 * scale},
        .scale = scale,
    };
    tl_worker_submit(self->painter, &thumbnail->task);
}

static void add_row(TlGalleryView *self, const char *name, TlGalleryGroup group) {
    g_autofree char *text = tl_gallery_text(name);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model = tl_model_parse(text, diagnostics);
    const char *title = tl_gallery_translate(model->title);
    const char *about = tl_gallery_translate(model->about);
    g_autofree char *title_markup = g_markup_escape_text(title, -1);
    g_autofree char *about_markup = g_markup_escape_text(about, -1);
    const GalleryEntry entry = {
        .experiment = tl_experiment_new(model),
        .group = group,
        .words =
            g_strjoin(" ", name, model->title, title, about, tl_gallery_group_title(group), NULL),
        .row = g_object_new(ADW_TYPE_ACTION_ROW, "name", name, "title", title_markup, "subtitle",
                            about_markup, "activatable", TRUE, NULL),
        .picture = g_object_new(GTK_TYPE_PICTURE, "accessible-role",
                                GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL),
    };
    /* An overlay keeps its size, however many pixels the picture has. */
    GtkWidget *card = g_object_new(GTK_TYPE_OVERLAY, "width-request", THUMBNAIL_WIDTH,
                                   "height-request", THUMBNAIL_HEIGHT, "valign", GTK_ALIGN_CENTER,
                                   "overflow", GTK_OVERFLOW_HIDDEN, NULL);
    gtk_widget_add_css_class(card, "thumbnail");
    gtk_overlay_add_overlay(GTK_OVERLAY(card), GTK_WIDGET(entry.picture));
    adw_action_row_add_prefix(ADW_ACTION_ROW(entry.row), card);
    gtk_actionable_set_action_target(GTK_ACTIONABLE(entry.row), "s", name);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(entry.row), "win.gallery");
    g_array_append_val(self->entries, entry);
    gtk_list_box_append(self->list, entry.row);
}

/* Each typed word must begin one of the model's, whatever the case and the accents. */
static gboolean matches(GtkListBoxRow *row, gpointer data) {
    const TlGalleryView *self = data;
    return g_str_match_string(gtk_editable_get_text(self->search), entry_of(self, row)->words,
                              TRUE);
}

static void head_group(GtkListBoxRow *row, GtkListBoxRow *before, gpointer data) {
    const TlGalleryGroup group = entry_of(data, row)->group;
    if (before && entry_of(data, before)->group == group) {
        gtk_list_box_row_set_header(row, NULL);
    } else if (!gtk_list_box_row_get_header(row)) {
        GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", tl_gallery_group_title(group),
                                        "xalign", 0.0, NULL);
        gtk_widget_add_css_class(label, "heading");
        gtk_list_box_row_set_header(row, label);
    }
}

static void open_first_match(TlGalleryView *self) {
    for (guint i = 0; i < self->entries->len; i++) {
        GtkWidget *row = g_array_index(self->entries, GalleryEntry, i).row;
        if (matches(GTK_LIST_BOX_ROW(row), self)) {
            gtk_widget_activate_action(row, "win.gallery", "s", gtk_widget_get_name(row));
            return;
        }
    }
}

static void fill(TlGalleryView *self) {
    const char *const *names = tl_gallery_names();
    for (TlGalleryGroup group = 0; group < TL_GALLERY_GROUP_COUNT; group++)
        for (size_t i = 0; names[i]; i++)
            if (tl_gallery_group(i) == group)
                add_row(self, names[i], group);
    gtk_list_box_set_filter_func(self->list, matches, self, NULL);
    gtk_list_box_set_header_func(self->list, head_group, self, NULL);
    self->painter = tl_worker_new();
}

static void tl_gallery_view_map(GtkWidget *widget) {
    TlGalleryView *self = TL_GALLERY_VIEW(widget);
    if (!self->painter)
        fill(self);
    gtk_editable_set_text(self->search, "");
    GTK_WIDGET_CLASS(tl_gallery_view_parent_class)->map(widget);
    const bool is_dark = adw_style_manager_get_dark(adw_style_manager_get_default());
    if (is_dark != self->is_dark)
        self->painted_count = 0;
    self->is_dark = is_dark;
    if (tl_worker_is_idle(self->painter))
        paint_next(self);
}

static void close_popover(GtkWidget *search) {
    gtk_popover_popdown(GTK_POPOVER(gtk_widget_get_ancestor(search, GTK_TYPE_POPOVER)));
}

static void tl_gallery_view_dispose(GObject *object) {
    TlGalleryView *self = TL_GALLERY_VIEW(object);
    g_clear_pointer(&self->painter, tl_worker_free);
    if (self->entries) {
        gtk_list_box_set_header_func(self->list, NULL, NULL, NULL);
        gtk_list_box_set_filter_func(self->list, NULL, NULL, NULL);
    }
    g_clear_pointer(&self->entries, g_array_unref);
    G_OBJECT_CLASS(tl_gallery_view_parent_class)->dispose(object);
}

static void tl_gallery_view_class_init(TlGalleryViewClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = tl_gallery_view_dispose;
    widget_class->map = tl_gallery_view_map;
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/thetalag/Thetalag/ui/gallery-view.ui");
    gtk_widget_class_bind_template_child(widget_class, TlGalleryView, search);
    gtk_widget_class_bind_template_child(widget_class, TlGalleryView, list);
    gtk_widget_class_bind_template_callback(widget_class, gtk_list_box_invalidate_filter);
    gtk_widget_class_bind_template_callback(widget_class, open_first_match);
    gtk_widget_class_bind_template_callback(widget_class, close_popover);
}

static void tl_gallery_view_init(TlGalleryView *self) {
    self->entries = g_array_new(FALSE, FALSE, sizeof(GalleryEntry));
    g_array_set_clear_func(self->entries, clear_entry);
    gtk_widget_init_template(GTK_WIDGET(self));
}
