#pragma once

#include <gtk/gtk.h>

/* The size of a widget's type, which follows large text and the presentation. */
double tl_font_pixels(GtkWidget *widget);
