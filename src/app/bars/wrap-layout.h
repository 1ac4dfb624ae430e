#pragma once

#include <gtk/gtk.h>

/* Lays children out like words: side by side at their natural width, on as many rows as it takes.
 */
GtkLayoutManager *tl_wrap_layout_new(void);
