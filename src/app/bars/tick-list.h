#pragma once

#include "boards/control.h"

#include <gtk/gtk.h>

/* A button that opens a list in which one choice or several are ticked. */

/* `changed` is called with the button and `data` when the user has changed a tick. */
GtkWidget *tl_tick_list_new(const TlControl *control,
                            void (*changed)(GtkWidget *list, gpointer data), gpointer data);

/* The choices that are ticked, as a view lists them: those of the control's value first, in its
 * order. Free with g_free. */
char *tl_tick_list_value(GtkWidget *list, const TlControl *control);
void tl_tick_list_show(GtkWidget *list, const TlControl *control);
