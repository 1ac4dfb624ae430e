#include "app/bars/control-bar.h"

#include "app/bars/tick-list.h"
#include "app/bars/wrap-layout.h"
#include "app/common/toast.h"
#include "app/common/widgets.h"
#include "base/i18n.h"
#include "base/number.h"

enum {
    SEARCH_FROM_CHOICES = 16,
    MAX_CHOICE_CHARACTERS = 24,
};

struct _TlControlBar {
    GtkBox parent_instance;
    TlSession *session;
    GtkMenuButton *more;
    GPtrArray *controls; /* of TlControl */
    GPtrArray *widgets;  /* the input of each, owned by the bar or the menu */
    bool is_showing, is_committing;
    guint refresh_source;
};

G_DEFINE_FINAL_TYPE(TlControlBar, tl_control_bar, GTK_TYPE_BOX)

static bool is_ticked_off(const TlControl *control) {
    return control->kind == TL_CONTROL_QUANTITIES && control->choice_values->len > 0;
}

static char *entered_value(TlControlBar *self, const TlControl *control, GtkWidget *widget) {
    if (is_ticked_off(control))
        return tl_tick_list_value(widget, control);
    if (control->kind == TL_CONTROL_CHOICE) {
        const guint choice = gtk_drop_down_get_selected(GTK_DROP_DOWN(widget));
        return g_strdup(choice < control->choice_values->len
                            ? g_ptr_array_index(control->choice_values, choice)
                            : control->value);
    }
    if (control->kind == TL_CONTROL_SWITCH)
        return g_strdup(gtk_switch_get_active(GTK_SWITCH(widget)) ? "yes" : "no");

    g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(widget))));
    double number = 0;
    if (control->kind != TL_CONTROL_NUMBER || text[0] == '\0')
        return g_steal_pointer(&text);
    if (tl_number_parse_typed(text, &number))
        return g_strdup(tl_number_exact(number).text);
    tl_toast(GTK_WIDGET(self), _("“%s” is not a number. Type one such as 0.25 or 1e-3."), text);
    return g_strdup(control->value);
}

static void commit(TlControlBar *self, GtkWidget *widget) {
    guint position = 0;
    if (self->is_showing || !self->session || !g_ptr_array_find(self->widgets, widget, &position))
        return;
    const TlControl *control = g_ptr_array_index(self->controls, position);
    g_autofree char *value = entered_value(self, control, widget);
    g_autofree char *key = g_strdup(control->key);
    if (g_strcmp0(value, control->value ? control->value : "") == 0 && !self->refresh_source)
        return;
    self->is_committing = true;
    if (control->rescales)
        tl_session_set_zoom(self->session, control->rescales, NULL);
    tl_session_set_view(self->session, key, value && value[0] ? value : NULL);
    self->is_committing = false;
}

static void on_notify(GtkWidget *widget, GParamSpec *property G_GNUC_UNUSED, TlControlBar *self) {
    commit(self, widget);
}

static void on_ticked(GtkWidget *list, gpointer bar) {
    commit(bar, list);
}

static void on_focus_left(TlControlBar *self, GtkEventController *focus) {
    commit(self, gtk_event_controller_get_widget(focus));
}

static GtkWidget *new_drop_down(const TlControl *control) {
    GtkStringList *labels = gtk_string_list_new(NULL);
    for (guint i = 0; i < control->choice_labels->len; i++)
        gtk_string_list_take(
            labels, tl_label_shorten(control->choice_labels->pdata[i], MAX_CHOICE_CHARACTERS));
    GtkWidget *widget = gtk_drop_down_new(
        G_LIST_MODEL(labels), gtk_property_expression_new(GTK_TYPE_STRING_OBJECT, NULL, "string"));
    gtk_drop_down_set_enable_search(GTK_DROP_DOWN(widget),
                                    control->choice_labels->len >= SEARCH_FROM_CHOICES);
    return widget;
}

static void on_clicked(GtkWidget *button, TlControlBar *self) {
    guint position = 0;
    if (!g_ptr_array_find(self->widgets, button, &position))
        return;
    const TlControl *control = g_ptr_array_index(self->controls, position);
    double value = 0;
    self->is_committing = true;
    if (tl_number_parse(control->value, &value))
        tl_session_set(self->session, control->key, value, false, NULL);
    self->is_committing = false;
}

static GtkWidget *new_input(TlControlBar *self, const TlControl *control) {
    GtkWidget *widget = NULL;
    if (is_ticked_off(control)) {
        widget = tl_tick_list_new(control, on_ticked, self);
    } else if (control->kind == TL_CONTROL_CHOICE) {
        widget = new_drop_down(control);
        g_signal_connect(widget, "notify::selected", G_CALLBACK(on_notify), self);
    } else if (control->kind == TL_CONTROL_BUTTON) {
        widget = gtk_button_new_with_label(control->label);
        gtk_widget_set_margin_start(widget, 12);
        g_signal_connect(widget, "clicked", G_CALLBACK(on_clicked), self);
    } else if (control->kind == TL_CONTROL_SWITCH) {
        widget = gtk_switch_new();
        g_signal_connect(widget, "notify::active", G_CALLBACK(on_notify), self);
    } else {
        const int characters = control->kind == TL_CONTROL_TEXT ? 18 : 7;
        widget = g_object_new(GTK_TYPE_ENTRY, "width-chars", characters, "max-width-chars",
                              characters, "placeholder-text", control->hint, NULL);
        g_signal_connect_swapped(widget, "activate", G_CALLBACK(commit), self);
        GtkEventController *focus = gtk_event_controller_focus_new();
        g_signal_connect_swapped(focus, "leave", G_CALLBACK(on_focus_left), self);
        gtk_widget_add_controller(widget, focus);
    }
    gtk_widget_set_valign(widget, GTK_ALIGN_CENTER);
    gtk_widget_set_tooltip_text(widget, control->hint);
    tl_widget_set_label(widget, control->label);
    return widget;
}

/* The position of the input that has the focus, or beyond the last. */
static guint focused_position(const TlControlBar *self) {
    guint position = 0;
    while (
        position < self->widgets->len &&
        !(gtk_widget_get_state_flags(self->widgets->pdata[position]) & GTK_STATE_FLAG_FOCUS_WITHIN))
        position++;
    return position;
}

static void rebuild(TlControlBar *self) {
    const guint focused = focused_position(self);
    const bool had_focus = focused < self->widgets->len;
    g_ptr_array_set_size(self->widgets, 0);
    tl_box_clear(GTK_BOX(self));
    GtkBox *menu = GTK_BOX(gtk_popover_get_child(gtk_menu_button_get_popover(self->more)));
    tl_box_clear(menu);
    for (guint i = 0; i < self->controls->len; i++) {
        const TlControl *control = g_ptr_array_index(self->controls, i);
        GtkWidget *input = new_input(self, control);
        GtkWidget *pair = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
        if (control->kind != TL_CONTROL_BUTTON)
            gtk_box_append(GTK_BOX(pair),
                           g_object_new(GTK_TYPE_LABEL, "label", control->label, "xalign", 0.0,
                                        "hexpand", control->place == TL_PLACE_MENU, NULL));
        gtk_box_append(GTK_BOX(pair), input);
        gtk_box_append(control->place == TL_PLACE_MENU ? menu : GTK_BOX(self), pair);
        g_ptr_array_add(self->widgets, input);
    }
    gtk_widget_set_visible(GTK_WIDGET(self->more),
                           gtk_widget_get_first_child(GTK_WIDGET(menu)) != NULL);
    if (had_focus && focused < self->widgets->len)
        gtk_widget_grab_focus(self->widgets->pdata[focused]);
}

static void show_value(const TlControl *control, GtkWidget *widget) {
    guint choice = 0;
    const char *value = control->value ? control->value : "";
    if (control->kind == TL_CONTROL_BUTTON)
        return;
    if (is_ticked_off(control))
        tl_tick_list_show(widget, control);
    else if (control->kind == TL_CONTROL_SWITCH)
        gtk_switch_set_active(GTK_SWITCH(widget), g_str_equal(value, "yes"));
    else if (control->kind != TL_CONTROL_CHOICE)
        gtk_editable_set_text(GTK_EDITABLE(widget), value);
    else if (g_ptr_array_find_with_equal_func(control->choice_values, value, g_str_equal, &choice))
        gtk_drop_down_set_selected(GTK_DROP_DOWN(widget), choice);
}

static bool same_widget(const TlControl *a, const TlControl *b) {
    if (a->kind != b->kind || a->place != b->place || !g_str_equal(a->key, b->key) ||
        !g_str_equal(a->label, b->label))
        return false;

    bool is_same = a->choice_labels->len == b->choice_labels->len;
    for (guint i = 0; is_same && i < a->choice_labels->len; i++)
        is_same = g_str_equal(a->choice_labels->pdata[i], b->choice_labels->pdata[i]);
    return is_same;
}

static gboolean refresh(gpointer data) {
    TlControlBar *self = data;
    self->refresh_source = 0;
    const TlExperiment *experiment = tl_session_experiment(self->session);
    const TlBoard *board = tl_board_of(experiment);
    g_autoptr(GPtrArray) old = self->controls;
    self->controls = tl_controls_new();
    if (board->list_controls)
        board->list_controls(experiment, self->controls);

    for (guint i = self->controls->len; i-- > 0;)
        if (((const TlControl *)self->controls->pdata[i])->place == TL_PLACE_NONE)
            g_ptr_array_remove_index(self->controls, i);

    bool is_same = old->len == self->controls->len;
    for (guint i = 0; is_same && i < old->len; i++)
        is_same = same_widget(old->pdata[i], self->controls->pdata[i]);
    self->is_showing = true;
    if (!is_same)
        rebuild(self);
    for (guint i = 0; i < self->controls->len; i++)
        show_value(self->controls->pdata[i], self->widgets->pdata[i]);
    self->is_showing = false;
    return G_SOURCE_REMOVE;
}

static void follow_session(TlControlBar *self, unsigned changes) {
    if (!(changes & (TL_CHANGE_MODEL | TL_CHANGE_SETTINGS | TL_CHANGE_VIEW)))
        return;
    g_clear_handle_id(&self->refresh_source, g_source_remove);
    /* One choice can change the others. A widget must not be destroyed inside its own signal. */
    if (self->is_committing)
        self->refresh_source = g_idle_add_full(G_PRIORITY_DEFAULT, refresh, self, NULL);
    else
        refresh(self);
}

void tl_control_bar_bind(TlControlBar *self, TlSession *session, GtkMenuButton *more) {
    self->more = more;
    self->session = g_object_ref(session);
    g_signal_connect_object(session, "changed", G_CALLBACK(follow_session), self,
                            G_CONNECT_SWAPPED);
    follow_session(self, TL_CHANGE_ALL);
}

static void tl_control_bar_dispose(GObject *object) {
    TlControlBar *self = TL_CONTROL_BAR(object);
    g_clear_handle_id(&self->refresh_source, g_source_remove);
    g_clear_object(&self->session);
    G_OBJECT_CLASS(tl_control_bar_parent_class)->dispose(object);
}

static void tl_control_bar_finalize(GObject *object) {
    TlControlBar *self = TL_CONTROL_BAR(object);
    g_ptr_array_unref(self->controls);
    g_ptr_array_unref(self->widgets);
    G_OBJECT_CLASS(tl_control_bar_parent_class)->finalize(object);
}

static void tl_control_bar_class_init(TlControlBarClass *class) {
    G_OBJECT_CLASS(class)->dispose = tl_control_bar_dispose;
    G_OBJECT_CLASS(class)->finalize = tl_control_bar_finalize;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "controls");
}

static void tl_control_bar_init(TlControlBar *self) {
    self->controls = tl_controls_new();
    self->widgets = g_ptr_array_new();
    gtk_widget_set_layout_manager(GTK_WIDGET(self), tl_wrap_layout_new());
}
