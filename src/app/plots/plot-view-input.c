/* The pointer, touch and keyboard on a plot. */
#include "app/plots/plot-view-private.h"

#include "app/plots/readout.h"
#include "boards/explore/starts.h"

#include <math.h>

static const double click_slack = 4; /* pixels */
static const double zoom_notch = 1.25;
static const double degrees_per_pixel = 0.5, degrees_per_key = 5;

static bool has_axes(const TlPlotView *self) {
    return self->picture.plot && self->picture.frame.width > 0;
}

/* The picture lags behind quick gestures; the session already has their zoom. */
static TlFrame current_frame(const TlPlotView *self) {
    TlFrame frame = self->picture.frame;
    TlBounds zoom;
    if (!self->picture.plot->has_equal_scales &&
        tl_view_get_zoom(tl_session_experiment(self->session)->view, self->slot->name, &zoom))
        frame.bounds = zoom;
    return frame;
}

/* The zoom is written into the user's text, so it gets no more digits than it needs. */
static TlRange tidy_range(TlRange range, bool is_log) {
    const TlRange finer = {range.low, range.low + (range.high - range.low) / 10};
    const TlRange scale = is_log ? range : finer;
    const TlRange tidy = {tl_round_within(range.low, scale, is_log),
                          tl_round_within(range.high, scale, is_log)};
    return tidy.low < tidy.high ? tidy : range;
}

static void show_pixels(TlPlotView *self, const TlFrame *frame, double left, double top,
                        double width, double height) {
    TlBounds bounds = tl_frame_bounds_under(frame, left, top, left + width, top + height);
    bounds.x = tidy_range(bounds.x, frame->x_is_log);
    bounds.y = tidy_range(bounds.y, frame->y_is_log);
    tl_session_set_zoom(self->session, self->slot->name, &bounds);
}

static void pan(TlPlotView *self, const TlFrame *frame, double right, double down) {
    show_pixels(self, frame, frame->left - right, frame->top - down, frame->width, frame->height);
}

/* Magnifies about the pixel (x, y). */
static void zoom(TlPlotView *self, const TlFrame *frame, double x, double y, double x_factor,
                 double y_factor) {
    show_pixels(self, frame, x - (x - frame->left) / x_factor, y - (y - frame->top) / y_factor,
                frame->width / x_factor, frame->height / y_factor);
}

static TlCamera current_camera(const TlPlotView *self) {
    return tl_view_camera(tl_session_experiment(self->session)->view);
}

/* The near side follows the pointer. */
static void turn(TlPlotView *self, TlCamera from, double right, double down) {
    const TlCamera camera = {remainder(round(2 * (from.turn - right)) / 2, 360) + 0.0,
                             CLAMP(round(2 * (from.tilt + down)) / 2, -90, 90) + 0.0};
    tl_session_set_camera(self->session, &camera);
}

/* The key of the legend's entry there, or NULL. */
static const char *legend_key_at(const TlPlotView *self, double x, double y) {
    const TlLegendTargets *targets = &self->picture.targets;
    for (size_t i = 0; i < targets->count; i++)
        if (tl_box_contains(tl_box_grow(targets->boxes[i], click_slack), (TlPoint){x, y}))
            return targets->layers[i]->key;
    return NULL;
}

static void toggle_curve(TlPlotView *self, const char *key) {
    g_autofree char *copy = g_strdup(key);
    g_signal_emit_by_name(self, "legend-clicked", copy);
}

static void set_from_pixel(TlPlotView *self, double pixel_x, double pixel_y) {
    const TlFrame frame = self->picture.frame;
    g_autoptr(TlPlot) plot = tl_plot_ref(self->picture.plot);
    if (!tl_frame_contains(&frame, pixel_x, pixel_y))
        return;
    double x, y;
    tl_frame_to_data(&frame, pixel_x, pixel_y, &x, &y);
    x = tl_round_within(x, frame.bounds.x, frame.x_is_log);
    y = tl_round_within(y, frame.bounds.y, frame.y_is_log);
    /* A click in the margin beyond θ = 1 means nothing, and needs no message. */
    if (plot->x.setting)
        tl_session_set(self->session, plot->x.setting, x, false, NULL);
    if (plot->y.setting)
        tl_session_set(self->session, plot->y.setting, y, plot->x.setting != NULL, NULL);
    if ((plot->start_x || plot->start_y) && self->presses < 2) {
        g_autofree char *starts =
            tl_starts_with(tl_session_experiment(self->session)->view, plot, x, y);
        tl_session_set_view(self->session, TL_ORBITS_KEY, starts);
        self->has_started_orbit = true;
    }
}

static void open_menu(TlPlotView *self, double x, double y) {
    gtk_popover_set_pointing_to(self->menu, &(GdkRectangle){(int)x, (int)y, 1, 1});
    gtk_popover_popup(self->menu);
}

static GdkModifierType modifiers_of(gpointer controller) {
    return gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(controller));
}

static void on_enter(TlPlotView *self, double x, double y) {
    self->cursor_x = x;
    self->cursor_y = y;
}

static void on_motion(TlPlotView *self, double x, double y, GtkEventController *motion) {
    on_enter(self, x, y);
    /* GTK makes up a motion without a time when the layout changes. A pointer left lying on a plot
     * would cover each step of a lesson with its values. */
    if (gtk_event_controller_get_current_event_time(motion) == GDK_CURRENT_TIME)
        return;
    tl_plot_view_move_cursor(self, self->drag == TL_DRAG_NONE || self->drag == TL_DRAG_UNDECIDED, x,
                             y);
    if (!self->has_cursor)
        gtk_widget_set_cursor_from_name(GTK_WIDGET(self), self->drag == TL_DRAG_TURN  ? "grabbing"
                                                          : legend_key_at(self, x, y) ? "pointer"
                                                                                      : NULL);
}

static void on_leave(TlPlotView *self) {
    tl_plot_view_move_cursor(self, false, 0, 0);
}

static void on_pressed(TlPlotView *self, int count, double x, double y, GtkGestureSingle *click) {
    const bool has_started_orbit = self->has_started_orbit;
    self->has_started_orbit = false;
    self->presses = count;
    if (gtk_gesture_single_get_current_button(click) == GDK_BUTTON_SECONDARY) {
        open_menu(self, x, y);
    } else if (legend_key_at(self, x, y)) {
        toggle_curve(self, legend_key_at(self, x, y));
    } else if (count == 2) {
        /* Its first half was no click of its own. */
        if (has_started_orbit)
            tl_session_undo(self->session, false);
        tl_plot_view_reset_zoom(self);
    }
}

static void on_drag_begin(TlPlotView *self, double x, double y) {
    gtk_widget_grab_focus(GTK_WIDGET(self));
    const bool is_on_plot =
        gtk_widget_pick(GTK_WIDGET(self), x, y, GTK_PICK_DEFAULT) == GTK_WIDGET(self);
    self->drag = has_axes(self) && is_on_plot ? TL_DRAG_UNDECIDED : TL_DRAG_NONE;
    if (self->drag != TL_DRAG_NONE)
        self->gesture_frame = current_frame(self);
    self->gesture_camera = current_camera(self);
    self->box = GRAPHENE_RECT_INIT((float)x, (float)y, 0, 0);
}

static void on_drag_update(TlPlotView *self, double right, double down, GtkGestureDrag *drag) {
    if (self->drag == TL_DRAG_UNDECIDED && hypot(right, down) > click_slack) {
        const bool turns = has_axes(self) && self->picture.plot->spatial &&
                           !(modifiers_of(drag) & GDK_CONTROL_MASK);
        self->drag = modifiers_of(drag) & GDK_SHIFT_MASK ? TL_DRAG_BOX
                     : turns                             ? TL_DRAG_TURN
                                                         : TL_DRAG_PAN;
        on_leave(self);
    }
    self->box.size = GRAPHENE_SIZE_INIT((float)right, (float)down);
    if (self->drag == TL_DRAG_PAN)
        pan(self, &self->gesture_frame, right, down);
    if (self->drag == TL_DRAG_TURN)
        turn(self, self->gesture_camera, degrees_per_pixel * right, degrees_per_pixel * down);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_drag_end(TlPlotView *self) {
    const TlDrag drag = has_axes(self) ? self->drag : TL_DRAG_NONE;
    self->drag = TL_DRAG_NONE;
    const graphene_rect_t *box = graphene_rect_normalize(&self->box);
    if (drag == TL_DRAG_UNDECIDED)
        set_from_pixel(self, box->origin.x, box->origin.y);
    else if (drag == TL_DRAG_BOX && box->size.width > click_slack && box->size.height > click_slack)
        show_pixels(self, &self->gesture_frame, box->origin.x, box->origin.y, box->size.width,
                    box->size.height);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

/* Over an axis, or with Shift or Control, only one direction zooms. */
static gboolean on_scroll(TlPlotView *self, double right, double down,
                          GtkEventControllerScroll *scroll) {
    if (!has_axes(self))
        return GDK_EVENT_PROPAGATE;
    const TlFrame frame = current_frame(self);
    const bool is_wheel = gtk_event_controller_scroll_get_unit(scroll) == GDK_SCROLL_UNIT_WHEEL;
    const double factor = pow(zoom_notch, -(right + down) / (is_wheel ? 1 : 25));
    const bool only_x =
        self->cursor_y > frame.top + frame.height || (modifiers_of(scroll) & GDK_SHIFT_MASK);
    const bool only_y = self->cursor_x < frame.left || (modifiers_of(scroll) & GDK_CONTROL_MASK);
    zoom(self, &frame, self->cursor_x, self->cursor_y, only_y ? 1 : factor, only_x ? 1 : factor);
    return GDK_EVENT_STOP;
}

static void on_pinch_begin(TlPlotView *self) {
    self->drag = TL_DRAG_NONE;
    self->gesture_frame = has_axes(self) ? current_frame(self) : (TlFrame){0};
}

static void on_pinch(TlPlotView *self, double factor, GtkGesture *pinch) {
    double x, y;
    if (self->gesture_frame.width > 0 && factor > 0 &&
        gtk_gesture_get_bounding_box_center(pinch, &x, &y))
        zoom(self, &self->gesture_frame, x, y, factor, factor);
}

/* Arrows pan, or turn a plot in space; with Shift they move the cursor, and Enter then clicks. The
 * digits click the legend's entries. */
static bool press_key_on_axes(TlPlotView *self, guint key, GdkModifierType modifiers) {
    const TlFrame frame = current_frame(self);
    const double x = self->has_cursor ? self->cursor_x : frame.left + frame.width / 2;
    const double y = self->has_cursor ? self->cursor_y : frame.top + frame.height / 2;
    const int right = (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
    const int down = (key == GDK_KEY_Down) - (key == GDK_KEY_Up);
    const size_t entry = key - GDK_KEY_1;
    self->presses = 0;
    if ((right || down) && (modifiers & GDK_SHIFT_MASK))
        tl_plot_view_move_cursor(self, true,
                                 CLAMP(x + 3 * right, frame.left, frame.left + frame.width),
                                 CLAMP(y + 3 * down, frame.top, frame.top + frame.height));
    else if ((right || down) && self->picture.plot->spatial)
        turn(self, current_camera(self), degrees_per_key * right, degrees_per_key * down);
    else if (key >= GDK_KEY_1 && key <= GDK_KEY_9 && entry < self->picture.targets.count)
        toggle_curve(self, self->picture.targets.layers[entry]->key);
    else if (right || down)
        pan(self, &frame, -right * frame.width / 10, -down * frame.height / 10);
    else if (key == GDK_KEY_plus || key == GDK_KEY_equal || key == GDK_KEY_KP_Add)
        zoom(self, &frame, x, y, zoom_notch, zoom_notch);
    else if (key == GDK_KEY_minus || key == GDK_KEY_KP_Subtract)
        zoom(self, &frame, x, y, 1 / zoom_notch, 1 / zoom_notch);
    else if (key == GDK_KEY_0 || key == GDK_KEY_Home)
        tl_plot_view_reset_zoom(self);
    else if (key == GDK_KEY_Return && self->has_cursor)
        set_from_pixel(self, x, y);
    else
        return false;
    return true;
}

static gboolean on_key(TlPlotView *self, guint key, guint code G_GNUC_UNUSED,
                       GdkModifierType modifiers) {
    GtkWidget *widget = GTK_WIDGET(self);
    if (!gtk_widget_is_focus(widget) || (modifiers & (GDK_CONTROL_MASK | GDK_ALT_MASK)))
        return GDK_EVENT_PROPAGATE;
    if (key == GDK_KEY_Menu || (key == GDK_KEY_F10 && (modifiers & GDK_SHIFT_MASK)))
        open_menu(self, gtk_widget_get_width(widget) / 2.0, gtk_widget_get_height(widget) / 2.0);
    else if (key == GDK_KEY_f)
        gtk_widget_activate_action(widget, "plot.enlarge", NULL);
    else
        return has_axes(self) && press_key_on_axes(self, key, modifiers);
    return GDK_EVENT_STOP;
}

static void listen(TlPlotView *self, gpointer controller, const char *signal, GCallback callback) {
    g_signal_connect_swapped(controller, signal, callback, self);
    if (!gtk_event_controller_get_widget(controller))
        gtk_widget_add_controller(GTK_WIDGET(self), controller);
}

void tl_plot_view_add_controllers(TlPlotView *self) {
    GtkEventController *motion = gtk_event_controller_motion_new();
    listen(self, motion, "enter", G_CALLBACK(on_enter));
    listen(self, motion, "motion", G_CALLBACK(on_motion));
    listen(self, motion, "leave", G_CALLBACK(on_leave));
    listen(self, gtk_event_controller_focus_new(), "leave", G_CALLBACK(on_leave));

    GtkGesture *click = gtk_gesture_click_new();
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(click), 0);
    listen(self, click, "pressed", G_CALLBACK(on_pressed));

    GtkGesture *drag = gtk_gesture_drag_new();
    listen(self, drag, "drag-begin", G_CALLBACK(on_drag_begin));
    listen(self, drag, "drag-update", G_CALLBACK(on_drag_update));
    listen(self, drag, "drag-end", G_CALLBACK(on_drag_end));

    GtkGesture *pinch = gtk_gesture_zoom_new();
    listen(self, pinch, "begin", G_CALLBACK(on_pinch_begin));
    listen(self, pinch, "scale-changed", G_CALLBACK(on_pinch));

    listen(self, gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES), "scroll",
           G_CALLBACK(on_scroll));
    listen(self, gtk_event_controller_key_new(), "key-pressed", G_CALLBACK(on_key));
}
