#include "app/plots/board-view.h"

#include "app/common/font.h"
#include "app/plots/painting.h"
#include "app/plots/pinned.h"

#include <adwaita.h>
#include <math.h>

struct _TlBoardView {
    GtkWidget parent_instance;
    TlSession *session;
    TlSolving *solving;
    TlWorker *painter;
    guint paint_source;
    TlPlotView *views[TL_MAX_PANELS];
    const TlBoard *board;
    const char *enlarged;
    TlScene *scene, *pinned;
    bool has_thick_lines;
    bool awaits_fresh_scene; /* the axes are fitted anew to the next scene that is current */
};

G_DEFINE_FINAL_TYPE(TlBoardView, tl_board_view, GTK_TYPE_WIDGET)

static guint scene_signal;

static TlStyle present_style(TlBoardView *self) {
    AdwStyleManager *manager = adw_style_manager_get_default();
    const double font_size = fmax(9, tl_font_pixels(GTK_WIDGET(self)) * 0.9);
    return (TlStyle){.is_dark = adw_style_manager_get_dark(manager),
                     .is_high_contrast = adw_style_manager_get_high_contrast(manager),
                     .font_size = font_size,
                     .line_width = font_size * (self->has_thick_lines ? 0.125 : 0.1)};
}

static gboolean paint(gpointer data) {
    TlBoardView *self = data;
    self->paint_source = 0;
    const TlStyle style = present_style(self);
    TlPainting *painting = tl_painting_new(&style, gtk_widget_get_scale_factor(GTK_WIDGET(self)));
    const TlView *view = tl_session_experiment(self->session)->view;
    for (size_t i = 0; i < self->board->slot_count; i++) {
        TlBounds zoom;
        const bool is_zoomed = tl_view_get_zoom(view, self->board->slots[i].name, &zoom);
        if (gtk_widget_get_visible(GTK_WIDGET(self->views[i])))
            tl_painting_add(painting, self->views[i], self->scene ? self->scene->plots[i] : NULL,
                            is_zoomed ? &zoom : NULL);
    }
    tl_worker_submit(self->painter, tl_painting_task(painting));
    return G_SOURCE_REMOVE;
}

/* Ahead of GTK's own drawing, but once for all the changes of one event. */
static void queue_paint(TlBoardView *self) {
    if (!self->paint_source && self->painter)
        self->paint_source = g_idle_add_full(G_PRIORITY_DEFAULT, paint, self, NULL);
}

static void refit(TlBoardView *self) {
    for (size_t i = 0; i < TL_MAX_PANELS; i++)
        tl_plot_view_refit(self->views[i]);
}

static void compose_scene(TlBoardView *self) {
    const TlScene *computed = tl_solving_scene(self->solving);
    g_clear_pointer(&self->scene, tl_scene_unref);
    if (computed && computed->board == self->board)
        self->scene =
            tl_scene_compose(computed, tl_session_experiment(self->session)->view, self->pinned);
    if (self->awaits_fresh_scene)
        refit(self);
    if (tl_solving_status(self->solving).is_current)
        self->awaits_fresh_scene = false;
    queue_paint(self);
    g_signal_emit(self, scene_signal, 0);
}

static void arrange(TlBoardView *self) {
    const unsigned slots = tl_board_view_slots(self);
    for (size_t i = 0; i < TL_MAX_PANELS; i++) {
        tl_plot_view_set_slot(self->views[i], slots & (1U << i) ? &self->board->slots[i] : NULL);
        tl_plot_view_set_enlarged(self->views[i], self->enlarged != NULL);
    }
    gtk_widget_queue_allocate(GTK_WIDGET(self));
    queue_paint(self);
}

static void follow_session(TlBoardView *self, unsigned changes) {
    const TlBoard *board = tl_board_of(tl_session_experiment(self->session));
    const bool is_other_board = board != self->board;
    if (is_other_board || (changes & TL_CHANGE_OPENED)) {
        /* A painting under way would put its pictures into the wrong slots. */
        g_clear_pointer(&self->painter, tl_worker_free);
        self->painter = tl_worker_new();
        self->board = board;
        self->enlarged = NULL;
        arrange(self);
    }
    if (changes & (TL_CHANGE_FRESH | TL_CHANGE_MODEL))
        self->awaits_fresh_scene = true;
    if (is_other_board || (changes & TL_CHANGE_ZOOM))
        compose_scene(self);
}

static void mark_instant(TlBoardView *self, double instant) {
    for (size_t i = 0; i < TL_MAX_PANELS; i++)
        if (self->views[i])
            tl_plot_view_mark_instant(self->views[i], instant);
}

void tl_board_view_bind(TlBoardView *self, TlSession *session, TlSolving *solving) {
    self->session = g_object_ref(session);
    self->solving = g_object_ref(solving);
    for (size_t i = 0; i < TL_MAX_PANELS; i++) {
        self->views[i] = tl_plot_view_new(session);
        gtk_widget_set_parent(GTK_WIDGET(self->views[i]), GTK_WIDGET(self));
        g_signal_connect_swapped(self->views[i], "resized", G_CALLBACK(queue_paint), self);
        g_signal_connect_swapped(self->views[i], "instant-changed", G_CALLBACK(mark_instant), self);
    }
    g_signal_connect_object(session, "changed", G_CALLBACK(follow_session), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(solving, "scene-changed", G_CALLBACK(compose_scene), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(adw_style_manager_get_default(), "notify", G_CALLBACK(queue_paint),
                            self, G_CONNECT_SWAPPED);
    g_signal_connect(self, "notify::scale-factor", G_CALLBACK(queue_paint), NULL);
    follow_session(self, TL_CHANGE_ALL);
}

TlScene *tl_board_view_scene(TlBoardView *self) {
    return self->scene;
}

void tl_board_view_pin(TlBoardView *self, TlScene *scene) {
    if (!scene && !self->pinned)
        return;
    g_clear_pointer(&self->pinned, tl_scene_unref);
    self->pinned = scene ? tl_scene_ref(scene) : NULL;
    compose_scene(self);
}

void tl_board_view_enlarge(TlBoardView *self, const char *slot) {
    self->enlarged = NULL;
    for (size_t i = 0; i < self->board->slot_count; i++)
        if (g_strcmp0(self->board->slots[i].name, slot) == 0)
            self->enlarged = self->board->slots[i].name;
    arrange(self);
}

const char *tl_board_view_enlarged(TlBoardView *self) {
    return self->enlarged;
}

unsigned tl_board_view_slots(TlBoardView *self) {
    unsigned slots = 0;
    for (size_t i = 0; i < self->board->slot_count; i++)
        if (!self->enlarged || self->enlarged == self->board->slots[i].name)
            slots |= 1U << i;
    return slots;
}

void tl_board_view_set_playhead(TlBoardView *self, const TlPlayhead *playhead) {
    for (size_t i = 0; i < TL_MAX_PANELS; i++)
        tl_plot_view_set_playhead(self->views[i], playhead);
}

void tl_board_view_set_bold(TlBoardView *self, bool has_thick_lines) {
    self->has_thick_lines = has_thick_lines;
    queue_paint(self);
}

TlPlotView *tl_board_view_plot(TlBoardView *self, size_t slot) {
    return self->views[slot];
}

bool tl_board_view_is_painting(TlBoardView *self) {
    return self->paint_source || !tl_worker_is_idle(self->painter);
}

static void tl_board_view_size_allocate(GtkWidget *widget, int width, int height,
                                        int baseline G_GNUC_UNUSED) {
    const TlBoardView *self = TL_BOARD_VIEW(widget);
    int columns = 1, rows = 1;
    for (size_t i = 0; i < self->board->slot_count; i++) {
        const TlCell *cell = &self->board->slots[i].cell;
        columns = MAX(columns, cell->column + cell->width);
        rows = MAX(rows, cell->row + cell->height);
    }
    for (size_t i = 0; i < self->board->slot_count; i++) {
        GtkWidget *view = GTK_WIDGET(self->views[i]);
        const TlCell cell =
            self->enlarged ? (TlCell){0, 0, columns, rows} : self->board->slots[i].cell;
        const int left = width * cell.column / columns, top = height * cell.row / rows;
        const GtkAllocation place = {left, top, width * (cell.column + cell.width) / columns - left,
                                     height * (cell.row + cell.height) / rows - top};
        if (!gtk_widget_should_layout(view))
            continue;
        /* GTK insists that a widget is measured before it is placed. */
        gtk_widget_get_preferred_size(view, NULL, NULL);
        gtk_widget_size_allocate(view, &place, -1);
    }
}

/* The font may have changed, for large text or a presentation. */
static void tl_board_view_css_changed(GtkWidget *widget, GtkCssStyleChange *change) {
    GTK_WIDGET_CLASS(tl_board_view_parent_class)->css_changed(widget, change);
    TlBoardView *self = TL_BOARD_VIEW(widget);
    for (size_t i = 0; self->painter && i < TL_MAX_PANELS; i++) {
        const TlPicture *picture = tl_plot_view_picture(self->views[i]);
        if (picture->plot && picture->style.font_size != present_style(self).font_size)
            queue_paint(self);
    }
}

static void tl_board_view_dispose(GObject *object) {
    TlBoardView *self = TL_BOARD_VIEW(object);
    g_clear_pointer(&self->painter, tl_worker_free);
    g_clear_handle_id(&self->paint_source, g_source_remove);
    for (size_t i = 0; i < TL_MAX_PANELS; i++)
        if (self->views[i])
            gtk_widget_unparent(GTK_WIDGET(g_steal_pointer(&self->views[i])));
    g_clear_pointer(&self->scene, tl_scene_unref);
    g_clear_pointer(&self->pinned, tl_scene_unref);
    g_clear_object(&self->solving);
    g_clear_object(&self->session);
    G_OBJECT_CLASS(tl_board_view_parent_class)->dispose(object);
}

static void tl_board_view_class_init(TlBoardViewClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = tl_board_view_dispose;
    widget_class->size_allocate = tl_board_view_size_allocate;
    widget_class->css_changed = tl_board_view_css_changed;
    gtk_widget_class_set_css_name(widget_class, "board");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_GROUP);
    scene_signal = g_signal_new("scene-changed", TL_TYPE_BOARD_VIEW, G_SIGNAL_RUN_LAST, 0, NULL,
                                NULL, NULL, G_TYPE_NONE, 0);
}

static void tl_board_view_init(TlBoardView *self G_GNUC_UNUSED) {}
