#pragma once

#include <gtk/gtk.h>

/* Shows a short message, as plain text, in the window that holds `widget`. It replaces the last. */
void tl_toast(GtkWidget *widget, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The same with a button that activates `action`. It stays until dismissed or replaced. */
void tl_toast_with_action(GtkWidget *widget, const char *message, const char *label,
                          const char *action);

/* The same with a bar, of which the caller gets a reference, and Cancel for `action`. */
GtkProgressBar *tl_toast_with_progress(GtkWidget *widget, const char *message, const char *action);

/* Takes the last message away. */
void tl_toast_dismiss(GtkWidget *widget);
