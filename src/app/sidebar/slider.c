#include "app/sidebar/slider.h"

#include "app/common/toast.h"
#include "app/common/widgets.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/free.h"
#include "model/data/data.h"

#include <math.h>
#include <string.h>

/* Without a button held, moves this close together are undone as one. */
static const gint64 same_move_microseconds = 600000;
static const double sweep_seconds = 15; /* from one end to the other */
/* Labels of marks closer than this share of the scale would collide. */
static const double label_room = 0.1;

struct _TlSlider {
    GtkBox parent_instance;
    GtkLabel *symbol, *meaning;
    GtkEditable *entry;
    GtkToggleButton *sweep;
    GtkCheckButton *free;
    GtkRange *scale;

    TlSession *session;
    char *name;
    TlScaleKind kind;
    TlRange declared, range;
    GArray *marks;
    double value;
    bool is_showing; /* the scale is being set, not moved */

    gint64 moved_at; /* 0 if the next move is a new one */

    guint sweep_tick;
    gint64 sweep_time;
    double sweep_phase; /* 0 to 1 going up, 1 to 2 coming down */
};

G_DEFINE_FINAL_TYPE(TlSlider, tl_slider, GTK_TYPE_BOX)

/* The scale always runs from 0 to 1, so that GTK never meets 1e−9 or 1e24. */
static double position_of(const TlSlider *self, double value) {
    const TlRange range = self->range;
    const double position = self->kind == TL_SCALE_LOG
                                ? (log(value) - log(range.low)) / (log(range.high) - log(range.low))
                                : (value / 2 - range.low / 2) / (range.high / 2 - range.low / 2);
    return isfinite(position) ? position : 0;
}

/* A round number, as fine as `divisions` of the scale. */
static double value_at(const TlSlider *self, double position, double divisions) {
    const TlRange range = self->range;
    if (position <= 0 || position >= 1)
        return position <= 0 ? range.low : range.high;
    for (guint i = 0; i < self->marks->len; i++)
        if (fabs(position_of(self, g_array_index(self->marks, double, i)) - position) <
            0.5 / divisions)
            return g_array_index(self->marks, double, i);
    if (self->kind == TL_SCALE_LOG)
        return tl_number_round(exp(log(range.low) * (1 - position) + log(range.high) * position),
                               divisions > 1000 ? 3 : 2);
    const double value = range.low * (1 - position) + range.high * position;
    const double grain =
        self->kind == TL_SCALE_WHOLE
            ? 1
            : pow(10, round(log10(range.high / divisions - range.low / divisions)));
    const double rounded = tl_number_round(round(value / grain) * grain + 0.0, 15);
    return isfinite(rounded) ? CLAMP(rounded, range.low, range.high) : value;
}

static void show_value(TlSlider *self) {
    const TlNumberText text = tl_number_exact(self->value);
    if (!g_str_equal(gtk_editable_get_text(self->entry), text.text))
        gtk_editable_set_text(self->entry, text.text);
    /* A fitted value has more digits than a dragged one, and must not lose its exponent. */
    gtk_editable_set_max_width_chars(self->entry, CLAMP((int)strlen(text.text), 7, 14));
    gtk_widget_remove_css_class(GTK_WIDGET(self->entry), "error");
    self->is_showing = true;
    gtk_range_set_value(self->scale, position_of(self, self->value));
    self->is_showing = false;
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->scale), GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT,
                                   text.text, -1);
}

static bool request(TlSlider *self, double value, bool continues) {
    g_autoptr(GError) error = NULL;
    if (value != self->value)
        self->moved_at = g_get_monotonic_time();
    if (!tl_session_set(self->session, self->name, value, continues, &error))
        tl_toast(GTK_WIDGET(self), "%s", error->message);
    return !error;
}

static void on_scale_moved(TlSlider *self) {
    if (self->is_showing)
        return;
    const bool is_held = gtk_widget_has_css_class(GTK_WIDGET(self->scale), "dragging");
    request(self, value_at(self, gtk_range_get_value(self->scale), 400),
            self->moved_at > 0 &&
                (is_held || g_get_monotonic_time() - self->moved_at < same_move_microseconds));
    show_value(self);
}

static void on_scale_pressed(TlSlider *self) {
    self->moved_at = 0;
}

static gboolean on_scale_grabbed(TlSlider *self) {
    tl_slider_stop_sweeping(self);
    return GDK_EVENT_PROPAGATE;
}

static void on_entry_done(TlSlider *self) {
    if (!self->session)
        return;
    g_autofree char *text = g_strdup(gtk_editable_get_text(self->entry));
    double value = 0;
    const bool is_number = tl_number_parse_typed(text, &value);
    const bool is_allowed = is_number && (self->kind != TL_SCALE_WHOLE || value == round(value));
    if (!is_number)
        tl_toast(GTK_WIDGET(self), _("“%s” is not a number. Type one such as 0.25 or 1e-3."), text);
    else if (!is_allowed)
        tl_toast(GTK_WIDGET(self), _("“%s” is not a whole number."), text);
    if (is_allowed && request(self, value, false))
        show_value(self);
    else
        gtk_widget_add_css_class(GTK_WIDGET(self->entry), "error");
}

/* What was refused stays for mending while the field has the focus, and no longer. */
static void on_entry_left(TlSlider *self) {
    if (!self->session)
        return;
    if (!gtk_widget_has_css_class(GTK_WIDGET(self->entry), "error"))
        on_entry_done(self);
    show_value(self);
}

static void on_entry_changed(TlSlider *self) {
    gtk_widget_remove_css_class(GTK_WIDGET(self->entry), "error");
}

static gboolean sweep_frame(GtkWidget *widget, GdkFrameClock *clock, gpointer data G_GNUC_UNUSED) {
    TlSlider *self = TL_SLIDER(widget);
    const gint64 now = gdk_frame_clock_get_frame_time(clock);
    const double seconds = self->sweep_time ? (double)(now - self->sweep_time) / G_USEC_PER_SEC : 0;
    self->sweep_time = now;
    self->sweep_phase = fmod(self->sweep_phase + seconds / sweep_seconds, 2);
    if (!request(self, value_at(self, 1 - fabs(1 - self->sweep_phase), 2000), self->moved_at > 0))
        tl_slider_stop_sweeping(self);
    return G_SOURCE_CONTINUE;
}

static void on_sweep_toggled(TlSlider *self) {
    if (self->sweep_tick)
        gtk_widget_remove_tick_callback(GTK_WIDGET(self), self->sweep_tick);
    self->sweep_time = self->moved_at = 0;
    self->sweep_phase = position_of(self, self->value);
    self->sweep_tick = gtk_toggle_button_get_active(self->sweep)
                           ? gtk_widget_add_tick_callback(GTK_WIDGET(self), sweep_frame, NULL, NULL)
                           : 0;
}

void tl_slider_stop_sweeping(TlSlider *self) {
    gtk_toggle_button_set_active(self->sweep, FALSE);
}

static void on_free_toggled(TlSlider *self) {
    if (self->is_showing)
        return;
    g_autofree char *value = tl_view_free_with(tl_session_experiment(self->session)->view,
                                               self->name, gtk_check_button_get_active(self->free));
    tl_session_set_view(self->session, TL_FREE_KEY, value);
}

static void show_free(TlSlider *self) {
    if (!self->session)
        return;
    const TlExperiment *experiment = tl_session_experiment(self->session);
    const bool can_be_fitted =
        tl_model_observation_count(experiment->model) > 0 &&
        tl_model_find_parameter(experiment->model, self->name) != TL_NOT_FOUND;
    gtk_widget_set_visible(GTK_WIDGET(self->free), can_be_fitted);
    self->is_showing = true;
    gtk_check_button_set_active(self->free,
                                can_be_fitted && tl_view_is_free(experiment->view, self->name));
    self->is_showing = false;
}

static bool are_near(const TlSlider *self, double mark, double other, double share) {
    return fabs(position_of(self, mark) - position_of(self, other)) < share;
}

/* GTK centres a label on its mark, so blanks on one side push it away from a close neighbour. */
static char *mark_label(const TlSlider *self, const TlSliderSpec *spec, size_t mark) {
    static const char push[] = "\u2002\u2002";
    const double *marks = spec->marks;
    const bool has_left = mark > 0 && are_near(self, marks[mark], marks[mark - 1], label_room);
    const bool has_right =
        mark + 1 < spec->mark_count && are_near(self, marks[mark], marks[mark + 1], label_room);
    if (has_left && (has_right || are_near(self, marks[mark], marks[mark - 1], label_room / 2)))
        return NULL;
    const TlNumberText number = tl_number_shown(marks[mark], 4);
    return g_strconcat(has_left ? push : "",
                       spec->mark_labels ? spec->mark_labels[mark] : number.text,
                       has_right ? push : "", NULL);
}

static void show_marks(TlSlider *self, const TlSliderSpec *spec) {
    gtk_scale_clear_marks(GTK_SCALE(self->scale));
    g_array_set_size(self->marks, 0);
    g_array_append_vals(self->marks, spec->marks, (guint)spec->mark_count);
    for (size_t i = 0; i < spec->mark_count; i++) {
        const double position = position_of(self, spec->marks[i]);
        g_autofree char *label = mark_label(self, spec, i);
        if (position >= 0 && position <= 1)
            gtk_scale_add_mark(GTK_SCALE(self->scale), position, GTK_POS_BOTTOM, label);
    }
}

static void name_for_readers(gpointer widget, const char *format, const char *name) {
    g_autofree char *label = g_strdup_printf(format, name);
    tl_widget_set_label(widget, label);
}

static void show_spec(TlSlider *self, const TlSliderSpec *spec) {
    gtk_label_set_text(self->symbol, spec->symbol ? spec->symbol : "");
    gtk_widget_set_visible(GTK_WIDGET(self->symbol), spec->symbol != NULL);
    gtk_label_set_text(self->meaning, spec->meaning ? spec->meaning : "");
    const char *name = spec->symbol ? spec->symbol : spec->meaning;
    name_for_readers(self->scale, "%s", name);
    name_for_readers(self->entry, _("Value of %s"), name);
    name_for_readers(self->free, _("Let the fit move %s"), name);
    name_for_readers(self->sweep, _("Sweep %s back and forth"), name);

    const double step =
        spec->kind == TL_SCALE_WHOLE ? 1 / (self->range.high - self->range.low) : 0.01;
    gtk_range_set_increments(self->scale, step, fmax(step, 0.1));
    show_marks(self, spec);
}

void tl_slider_show(TlSlider *self, const TlSliderSpec *spec, double value) {
    const size_t mark_bytes = spec->mark_count * sizeof(double);
    const bool is_same =
        spec->range.low == self->declared.low && spec->range.high == self->declared.high &&
        spec->mark_count == self->marks->len &&
        (mark_bytes == 0 || memcmp(spec->marks, self->marks->data, mark_bytes) == 0);
    const bool is_beyond = value < self->range.low || value > self->range.high;
    const bool is_new = value != self->value;
    self->value = value;
    if (!is_same || is_beyond) {
        self->kind = spec->kind;
        self->declared = spec->range;
        self->range = (TlRange){fmin(spec->range.low, value), fmax(spec->range.high, value)};
        show_spec(self, spec);
    }
    if (is_new || !is_same)
        show_value(self);
}

const char *tl_slider_name(TlSlider *self) {
    return self->name;
}

static void tl_slider_dispose(GObject *object) {
    TlSlider *self = TL_SLIDER(object);
    g_clear_object(&self->session);
    G_OBJECT_CLASS(tl_slider_parent_class)->dispose(object);
}

static void tl_slider_finalize(GObject *object) {
    TlSlider *self = TL_SLIDER(object);
    g_array_unref(self->marks);
    g_free(self->name);
    G_OBJECT_CLASS(tl_slider_parent_class)->finalize(object);
}

static void tl_slider_class_init(TlSliderClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = tl_slider_dispose;
    G_OBJECT_CLASS(class)->finalize = tl_slider_finalize;
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/thetalag/Thetalag/ui/slider.ui");
    gtk_widget_class_bind_template_child(widget_class, TlSlider, symbol);
    gtk_widget_class_bind_template_child(widget_class, TlSlider, meaning);
    gtk_widget_class_bind_template_child(widget_class, TlSlider, entry);
    gtk_widget_class_bind_template_child(widget_class, TlSlider, sweep);
    gtk_widget_class_bind_template_child(widget_class, TlSlider, scale);
    gtk_widget_class_bind_template_child(widget_class, TlSlider, free);
    gtk_widget_class_bind_template_callback(widget_class, on_free_toggled);
    gtk_widget_class_bind_template_callback(widget_class, on_scale_moved);
    gtk_widget_class_bind_template_callback(widget_class, on_scale_grabbed);
    gtk_widget_class_bind_template_callback(widget_class, on_entry_done);
    gtk_widget_class_bind_template_callback(widget_class, on_entry_left);
    gtk_widget_class_bind_template_callback(widget_class, on_entry_changed);
    gtk_widget_class_bind_template_callback(widget_class, on_sweep_toggled);
}

static void tl_slider_init(TlSlider *self) {
    self->marks = g_array_new(FALSE, FALSE, sizeof(double));
    self->declared = (TlRange){NAN, NAN};
    gtk_widget_init_template(GTK_WIDGET(self));
    /* The wheel scrolls the list, and must not change whichever slider passes under it. */
    tl_widget_set_controller_phase(GTK_WIDGET(self->scale), GTK_TYPE_EVENT_CONTROLLER_SCROLL,
                                   GTK_PHASE_NONE);
    GtkEventController *press = GTK_EVENT_CONTROLLER(gtk_gesture_click_new());
    gtk_event_controller_set_propagation_phase(press, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(press, "pressed", G_CALLBACK(on_scale_pressed), self);
    gtk_widget_add_controller(GTK_WIDGET(self), press);
    /* Ctrl+Z takes back the move, also while the field has the focus. */
    gtk_editable_set_enable_undo(self->entry, FALSE);
}

TlSlider *tl_slider_new(TlSession *session, const char *name) {
    TlSlider *self = g_object_new(TL_TYPE_SLIDER, "name", name, NULL);
    self->session = g_object_ref(session);
    self->name = g_strdup(name);
    g_signal_connect_object(session, "changed", G_CALLBACK(show_free), self, G_CONNECT_SWAPPED);
    show_free(self);
    return self;
}
