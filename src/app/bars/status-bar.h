#pragma once

#include "app/core/solving.h"

#include <gtk/gtk.h>

/* What the run came to, or how far it is, with a button to stop it. */
#define TL_TYPE_STATUS_BAR (tl_status_bar_get_type())
G_DECLARE_FINAL_TYPE(TlStatusBar, tl_status_bar, TL, STATUS_BAR, GtkBox)

void tl_status_bar_bind(TlStatusBar *self, TlSolving *solving);
