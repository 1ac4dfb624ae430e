#include "app/plots/board-view.h"

#include "app/common/widgets.h"
#include "app/plots/painting.h"

#include <adwaita.h>
#include <math.h>

/* A slider is taken to be at rest when it has not moved for this long. */
enum {
    REST_MILLISECONDS = 150,
};

struct _TlBoardView {
    GtkWidget parent_instance;
    TlSession *session;
    TlSolving *solving;
    TlWorker *painter;
    guint paint_source, rest_source;
    bool is_painting, has_changed; /* the latter, since the last painting began */
    TlPlotView *views[TL_MAX_PANELS];
    const TlBoard *board;
    const char *enlarged;
    TlCell cells[TL_MAX_PANELS];
    TlScene *scene;
    TlScene *preview; /* the last that had stale slots, while a slider moves */
    bool has_thick_lines;
    bool awaits_fresh_scene; /* the axes are fitted anew to the next scene that is current */
};

G_DEFINE_FINAL_TYPE(TlBoardView, tl_board_view, GTK_TYPE_WIDGET)

static guint scene_signal;

static TlStyle current_style(TlBoardView *self) {
    AdwStyleManager *manager = adw_style_manager_get_default();
    const double font_size =
        fmax(9, tl_font_pixels(gtk_widget_get_pango_context(GTK_WIDGET(self))) * 0.9);
    return (TlStyle){.is_dark = adw_style_manager_get_dark(manager),
                     .is_high_contrast = adw_style_manager_get_high_contrast(manager),
                     .is_interactive = true,
                     .font_size = font_size,
                     .line_width = font_size * (self->has_thick_lines ? 0.125 : 0.1)};
}

/* A preview has no reference yet. Until the slider rests it is kept where it is not stale, or the
 * reference's curve would flicker. */
static TlPlot *plot_to_paint(const TlBoardView *self, size_t slot) {
    const TlScene *scene = self->scene, *preview = self->preview;
    const bool keeps_preview = scene && preview && !(preview->stale_slots >> slot & 1) &&
                               tl_experiment_same_run(preview->experiment, scene->experiment) &&
                               tl_view_equal(preview->experiment->view, scene->experiment->view);
    return keeps_preview ? preview->plots[slot] : scene ? scene->plots[slot] : NULL;
}

static void paint_next(GtkWidget *widget);

/* One painting at a time, of just the plots that differ from their pictures. */
static gboolean paint(gpointer data) {
    TlBoardView *self = data;
    self->paint_source = 0;
    if (self->is_painting)
        return G_SOURCE_REMOVE;
    self->has_changed = false;
    const TlStyle style = current_style(self);
    TlPainting *painting = tl_painting_new(&style, GTK_WIDGET(self), paint_next);
    const TlView *view = tl_session_experiment(self->session)->view;
    for (size_t i = 0; i < self->board->slot_count; i++) {
        TlBounds zoom;
        const bool is_zoomed = tl_view_get_zoom(view, self->board->slots[i].name, &zoom);
        if (gtk_widget_get_visible(GTK_WIDGET(self->views[i])))
            tl_painting_add(painting, self->views[i], plot_to_paint(self, i),
                            is_zoomed ? &zoom : NULL);
    }
    self->is_painting = tl_painting_submit(painting, self->painter);
    return G_SOURCE_REMOVE;
}

/* Ahead of GTK's own drawing, but once for all the changes of one event. */
static void queue_paint(TlBoardView *self) {
    self->has_changed = true;
    if (!self->paint_source && self->painter)
        self->paint_source = g_idle_add_full(G_PRIORITY_DEFAULT, paint, self, NULL);
}

static void paint_next(GtkWidget *widget) {
    TlBoardView *self = TL_BOARD_VIEW(widget);
    self->is_painting = false;
    if (self->has_changed)
        queue_paint(self);
}

static gboolean note_rest(gpointer data) {
    TlBoardView *self = data;
    self->rest_source = 0;
    g_clear_pointer(&self->preview, tl_scene_unref);
    queue_paint(self);
    return G_SOURCE_REMOVE;
}

static void refit(TlBoardView *self) {
    for (size_t i = 0; i < TL_MAX_PANELS; i++)
        tl_plot_view_refit(self->views[i]);
}

static void compose_scene(TlBoardView *self) {
    const TlScene *computed = tl_solving_scene(self->solving);
    g_clear_pointer(&self->scene, tl_scene_unref);
    if (computed && computed->board == self->board)
        self->scene = tl_scene_with_view(computed, tl_session_experiment(self->session)->view);
    if (self->scene && self->scene->stale_slots && self->rest_source) {
        g_clear_pointer(&self->preview, tl_scene_unref);
        self->preview = tl_scene_ref(self->scene);
    }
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

/* Returns whether any has changed. */
static bool place_slots(TlBoardView *self) {
    bool has_changed = false;
    for (size_t i = 0; i < self->board->slot_count; i++) {
        const TlCell cell = tl_board_cell(self->board, tl_session_experiment(self->session), i);
        has_changed |= memcmp(&cell, &self->cells[i], sizeof cell) != 0;
        self->cells[i] = cell;
        if (cell.width == 0 && self->enlarged == self->board->slots[i].name)
            self->enlarged = NULL;
    }
    return has_changed;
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
        self->is_painting = false;
    }
    if ((changes & (TL_CHANGE_MODEL | TL_CHANGE_VIEW) && place_slots(self)) || is_other_board ||
        (changes & TL_CHANGE_OPENED))
        arrange(self);
    if (changes & TL_CHANGE_SETTINGS && !(changes & TL_CHANGE_MODEL)) {
        g_clear_handle_id(&self->rest_source, g_source_remove);
        self->rest_source = g_timeout_add(REST_MILLISECONDS, note_rest, self);
    }
    if (changes & (TL_CHANGE_FRESH | TL_CHANGE_MODEL))
        self->awaits_fresh_scene = true;
    if (is_other_board || (changes & (TL_CHANGE_ZOOM | TL_CHANGE_CAMERA)))
        compose_scene(self);
}

static void mark_instant(TlBoardView *self, double instant) {
    for (size_t i = 0; i < TL_MAX_PANELS; i++)
        if (self->views[i])
            tl_plot_view_mark_instant(self->views[i], instant);
}

static void toggle_curve(TlBoardView *self, const char *key) {
    if (!self->scene)
        return;
    g_autofree char *hidden = tl_scene_toggle_hidden(self->scene, key);
    self->awaits_fresh_scene = true;
    tl_session_set_view(self->session, "hide", hidden);
}

void tl_board_view_bind(TlBoardView *self, TlSession *session, TlSolving *solving) {
    self->session = g_object_ref(session);
    self->solving = g_object_ref(solving);
    for (size_t i = 0; i < TL_MAX_PANELS; i++) {
        self->views[i] = tl_plot_view_new(session);
        gtk_widget_set_parent(GTK_WIDGET(self->views[i]), GTK_WIDGET(self));
        g_signal_connect_swapped(self->views[i], "resized", G_CALLBACK(queue_paint), self);
        g_signal_connect_swapped(self->views[i], "instant-changed", G_CALLBACK(mark_instant), self);
        g_signal_connect_swapped(self->views[i], "legend-clicked", G_CALLBACK(toggle_curve), self);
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

void tl_board_view_enlarge(TlBoardView *self, const char *slot) {
    self->enlarged = NULL;
    for (size_t i = 0; i < self->board->slot_count; i++)
        if (self->cells[i].width > 0 && g_strcmp0(self->board->slots[i].name, slot) == 0)
            self->enlarged = self->board->slots[i].name;
    arrange(self);
}

const char *tl_board_view_enlarged(TlBoardView *self) {
    return self->enlarged;
}

unsigned tl_board_view_slots(TlBoardView *self) {
    unsigned slots = 0;
    for (size_t i = 0; i < self->board->slot_count; i++)
        if (self->enlarged ? self->enlarged == self->board->slots[i].name
                           : self->cells[i].width > 0)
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

bool tl_board_view_is_painting(TlBoardView *self) {
    return self->paint_source || self->preview || !tl_worker_is_idle(self->painter);
}

static void tl_board_view_size_allocate(GtkWidget *widget, int width, int height,
                                        int baseline G_GNUC_UNUSED) {
    const TlBoardView *self = TL_BOARD_VIEW(widget);
    int columns = 1, rows = 1;
    for (size_t i = 0; i < self->board->slot_count; i++) {
        const TlCell *cell = &self->cells[i];
        columns = MAX(columns, cell->column + cell->width);
        rows = MAX(rows, cell->row + cell->height);
    }
    for (size_t i = 0; i < self->board->slot_count; i++) {
        GtkWidget *view = GTK_WIDGET(self->views[i]);
        const TlCell cell = self->enlarged ? (TlCell){0, 0, columns, rows} : self->cells[i];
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
        if (picture->plot && picture->style.font_size != current_style(self).font_size)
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
    g_clear_pointer(&self->preview, tl_scene_unref);
    g_clear_handle_id(&self->rest_source, g_source_remove);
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
