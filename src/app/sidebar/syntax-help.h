#pragma once

#include <gtk/gtk.h>

/* A window with the model language on one page. It hides when closed. */
GtkWindow *tl_syntax_help_new(GtkWindow *parent);
