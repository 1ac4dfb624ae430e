#include "app/common/widgets.h"

double tl_font_pixels(PangoContext *context) {
    const PangoFontDescription *font = pango_context_get_font_description(context);
    const double size = pango_units_to_double(pango_font_description_get_size(font));
    const double resolution = pango_cairo_context_get_resolution(context);
    return pango_font_description_get_size_is_absolute(font)
               ? size
               : size * (resolution > 0 ? resolution : 96) / 72;
}

void tl_box_clear(GtkBox *box) {
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(box)));)
        gtk_box_remove(box, child);
}

void tl_widget_set_css_class(GtkWidget *widget, const char *name, bool is_on) {
    (is_on ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(widget, name);
}

void tl_widget_set_label(gpointer widget, const char *label) {
    gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL, label,
                                   -1);
}

void tl_button_set_icon(GtkButton *button, const char *icon, const char *label) {
    gtk_button_set_icon_name(button, icon);
    gtk_widget_set_tooltip_text(GTK_WIDGET(button), label);
    tl_widget_set_label(button, label);
}

void tl_widget_set_controller_phase(GtkWidget *widget, GType type, GtkPropagationPhase phase) {
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(widget);
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_object(controllers, i);
        if (G_TYPE_CHECK_INSTANCE_TYPE(controller, type))
            gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(controller), phase);
    }
}

char *tl_label_shorten(const char *label, glong most_characters) {
    if (g_utf8_strlen(label, -1) <= most_characters)
        return g_strdup(label);
    g_autofree char *start = g_utf8_substring(label, 0, most_characters);
    return g_strconcat(start, "…", NULL);
}
