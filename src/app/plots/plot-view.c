#include "app/plots/plot-view-private.h"

#include "app/common/widgets.h"
#include "base/i18n.h"
#include "boards/explore/starts.h"
#include "plot/data/probe.h"

#include <math.h>

G_DEFINE_FINAL_TYPE(TlPlotView, tl_plot_view, GTK_TYPE_WIDGET)

static guint resized_signal, instant_signal;

static bool same_axis(const TlAxis *a, const TlAxis *b) {
    return g_strcmp0(a->label, b->label) == 0 && a->is_log == b->is_log;
}

bool tl_plot_view_steady_bounds(TlPlotView *self, const TlPlot *plot, TlBounds *bounds) {
    const TlPlot *shown = self->picture.plot;
    *bounds = self->steady_bounds;
    return self->has_steady_bounds && shown && same_axis(&shown->x, &plot->x) &&
           same_axis(&shown->y, &plot->y);
}

void tl_plot_view_refit(TlPlotView *self) {
    self->has_steady_bounds = false;
    self->fit_epoch++;
}

unsigned tl_plot_view_fit_epoch(TlPlotView *self) {
    return self->fit_epoch;
}

void tl_plot_view_take_picture(TlPlotView *self, TlPicture *picture, const TlBounds *fitted) {
    tl_picture_clear(&self->picture);
    self->picture = *picture;
    *picture = (TlPicture){0};
    const TlPlot *plot = self->picture.plot;
    self->has_steady_bounds = plot && fitted && self->picture.fit_epoch == self->fit_epoch &&
                              self->picture.frame.width > 0;
    if (self->has_steady_bounds)
        self->steady_bounds = *fitted;

    gtk_widget_set_visible(self->reset_button, plot && !fitted);
    gtk_widget_action_set_enabled(
        GTK_WIDGET(self), "plot.remove-orbits",
        plot && (plot->start_x || plot->start_y || plot->spatial) &&
            tl_view_get(tl_session_experiment(self->session)->view, TL_ORBITS_KEY));
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "plot.copy-csv", plot != NULL);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "plot.copy-latex", plot && plot->table);
    g_autofree char *description = tl_translate(!plot               ? ""
                                                : plot->message     ? plot->message
                                                : plot->description ? plot->description
                                                                    : plot->subtitle);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                   description ? description : "", -1);
    /* Another instant may now lie under the cursor. */
    tl_plot_view_move_cursor(self, self->has_cursor, self->cursor_x, self->cursor_y);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

const TlPicture *tl_plot_view_picture(TlPlotView *self) {
    return &self->picture;
}

void tl_plot_view_set_slot(TlPlotView *self, const TlSlot *slot) {
    gtk_widget_set_visible(GTK_WIDGET(self), slot != NULL);
    tl_plot_view_move_cursor(self, false, self->cursor_x, self->cursor_y);
    if (slot == self->slot)
        return;
    self->slot = slot;
    self->drag = TL_DRAG_NONE;
    tl_plot_view_refit(self);
    tl_picture_clear(&self->picture);
    gtk_widget_queue_draw(GTK_WIDGET(self));
    if (slot)
        tl_widget_set_label(self, _(slot->title));
}

void tl_plot_view_set_enlarged(TlPlotView *self, bool is_enlarged) {
    tl_button_set_icon(GTK_BUTTON(self->enlarge_button),
                       is_enlarged ? "view-restore-symbolic" : "view-fullscreen-symbolic",
                       is_enlarged ? _("Show All Plots") : _("Enlarge This Plot"));
}

void tl_plot_view_mark_instant(TlPlotView *self, double instant) {
    if (isnan(instant) && isnan(self->marked_instant))
        return;
    self->marked_instant = instant;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

void tl_plot_view_set_playhead(TlPlotView *self, const TlPlayhead *playhead) {
    self->playhead = *playhead;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

void tl_plot_view_move_cursor(TlPlotView *self, bool has_cursor, double x, double y) {
    const TlPicture *picture = &self->picture;
    has_cursor = has_cursor && picture->plot && tl_frame_contains(&picture->frame, x, y);
    if (!has_cursor && !self->has_cursor)
        return;
    self->has_cursor = has_cursor;
    self->cursor_x = x;
    self->cursor_y = y;
    TlReading reading;
    const bool has_point =
        has_cursor && tl_plot_probe(picture->plot, &picture->frame, x, y, &reading);
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self), !has_cursor              ? NULL
                                                      : picture->plot->spatial ? "grab"
                                                                               : "crosshair");
    g_signal_emit(self, instant_signal, 0, has_point ? reading.instant : NAN);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

void tl_plot_view_reset_zoom(TlPlotView *self) {
    tl_plot_view_refit(self);
    if (self->picture.plot && self->picture.plot->spatial)
        tl_session_set_camera(self->session, NULL);
    tl_session_set_zoom(self->session, self->slot->name, NULL);
    g_signal_emit(self, resized_signal, 0);
}

static void snapshot_overlay(TlPlotView *self, GtkSnapshot *snapshot, const graphene_rect_t *area) {
    const TlPicture *picture = &self->picture;
    const bool is_playing = !isnan(self->playhead.instant);
    const bool is_marked = !isnan(self->marked_instant);
    const bool is_selecting = self->drag == TL_DRAG_BOX;
    if (picture->frame.width <= 0 || !(is_playing || is_marked || is_selecting || self->has_cursor))
        return;
    cairo_t *cr = gtk_snapshot_append_cairo(snapshot, area);
    if (is_playing)
        tl_playhead_draw(&self->playhead, picture->plot, &picture->frame, &picture->style, cr);
    if (is_marked)
        tl_overlay_draw_instant(picture, self->marked_instant, cr);
    if (is_selecting)
        tl_overlay_draw_selection(picture, &self->box, cr);
    if (self->has_cursor)
        tl_overlay_draw_cursor(picture, self->cursor_x, self->cursor_y, GTK_WIDGET(self), cr);
    cairo_destroy(cr);
}

static void tl_plot_view_snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
    TlPlotView *self = TL_PLOT_VIEW(widget);
    if (self->picture.texture) {
        const graphene_rect_t area =
            GRAPHENE_RECT_INIT(0, 0, (float)self->picture.width, (float)self->picture.height);
        gtk_snapshot_append_texture(snapshot, self->picture.texture, &area);
        snapshot_overlay(self, snapshot, &area);
    }
    gtk_widget_snapshot_child(widget, self->buttons, snapshot);
}

/* The buttons sit in the corner beside the x label, where they hide neither data nor legend. */
static void tl_plot_view_size_allocate(GtkWidget *widget, int width, int height,
                                       int baseline G_GNUC_UNUSED) {
    TlPlotView *self = TL_PLOT_VIEW(widget);
    GtkRequisition size;
    gtk_widget_get_preferred_size(self->buttons, NULL, &size);
    gtk_widget_size_allocate(
        self->buttons,
        &(GtkAllocation){width - size.width, height - size.height, size.width, size.height}, -1);
    gtk_popover_present(self->menu);
    if (width != self->painted_width || height != self->painted_height) {
        self->painted_width = width;
        self->painted_height = height;
        g_signal_emit(self, resized_signal, 0);
    }
}

static void run_action(GtkWidget *widget, const char *name, GVariant *parameter G_GNUC_UNUSED) {
    TlPlotView *self = TL_PLOT_VIEW(widget);
    const char *verb = strchr(name, '.') + 1;
    if (g_str_equal(verb, "reset-zoom")) {
        tl_plot_view_reset_zoom(self);
        return;
    }
    if (g_str_equal(verb, "remove-orbits")) {
        tl_session_set_view(self->session, TL_ORBITS_KEY, NULL);
        return;
    }
    /* The rest are the window's actions of the same name, for this slot. */
    g_autofree char *action = g_strdup_printf("win.%s", verb);
    gtk_widget_activate_action(widget, action, "s", self->slot->name);
}

static void tl_plot_view_dispose(GObject *object) {
    TlPlotView *self = TL_PLOT_VIEW(object);
    gtk_widget_dispose_template(GTK_WIDGET(self), TL_TYPE_PLOT_VIEW);
    tl_picture_clear(&self->picture);
    g_clear_object(&self->session);
    G_OBJECT_CLASS(tl_plot_view_parent_class)->dispose(object);
}

static void tl_plot_view_class_init(TlPlotViewClass *class) {
    static const char *const actions[] = {"plot.reset-zoom",   "plot.enlarge",  "plot.export",
                                          "plot.copy-figure",  "plot.copy-csv", "plot.copy-latex",
                                          "plot.remove-orbits"};
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = tl_plot_view_dispose;
    widget_class->snapshot = tl_plot_view_snapshot;
    widget_class->size_allocate = tl_plot_view_size_allocate;
    gtk_widget_class_set_css_name(widget_class, "plot");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/thetalag/Thetalag/ui/plot-view.ui");
    gtk_widget_class_bind_template_child(widget_class, TlPlotView, buttons);
    gtk_widget_class_bind_template_child(widget_class, TlPlotView, reset_button);
    gtk_widget_class_bind_template_child(widget_class, TlPlotView, enlarge_button);
    gtk_widget_class_bind_template_child(widget_class, TlPlotView, menu);
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++)
        gtk_widget_class_install_action(widget_class, actions[i], NULL, run_action);
    resized_signal = g_signal_new("resized", TL_TYPE_PLOT_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 0);
    g_signal_new("legend-clicked", TL_TYPE_PLOT_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 1, G_TYPE_STRING);
    instant_signal = g_signal_new("instant-changed", TL_TYPE_PLOT_VIEW, G_SIGNAL_RUN_LAST, 0, NULL,
                                  NULL, NULL, G_TYPE_NONE, 1, G_TYPE_DOUBLE);
}

static void tl_plot_view_init(TlPlotView *self) {
    self->marked_instant = NAN;
    self->playhead = TL_NO_PLAYHEAD;
    gtk_widget_init_template(GTK_WIDGET(self));
    tl_plot_view_add_controllers(self);
}

TlPlotView *tl_plot_view_new(TlSession *session) {
    TlPlotView *self = g_object_new(TL_TYPE_PLOT_VIEW, NULL);
    self->session = g_object_ref(session);
    return self;
}
