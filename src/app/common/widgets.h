#pragma once

#include <gtk/gtk.h>
#include <stdbool.h>

/* Small things that GTK has no single call for. */

/* The size of the type, which follows large text and the presentation. */
double tl_font_pixels(PangoContext *context);

void tl_box_clear(GtkBox *box);
void tl_widget_set_css_class(GtkWidget *widget, const char *name, bool is_on);

/* What a screen reader calls it. */
void tl_widget_set_label(gpointer widget, const char *label);
void tl_button_set_icon(GtkButton *button, const char *icon, const char *label);

/* For the controllers of that type which GTK itself has added. GTK_PHASE_NONE turns them off. */
void tl_widget_set_controller_phase(GtkWidget *widget, GType type, GtkPropagationPhase phase);

/* Ends in an ellipsis if it had more characters. Free with g_free. */
char *tl_label_shorten(const char *label, glong most_characters);
