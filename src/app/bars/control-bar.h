#pragma once

#include "app/core/session.h"

#include <gtk/gtk.h>

/* A widget for each control of the session's board. */
#define TL_TYPE_CONTROL_BAR (tl_control_bar_get_type())
G_DECLARE_FINAL_TYPE(TlControlBar, tl_control_bar, TL, CONTROL_BAR, GtkBox)

/* The controls for the menu go into the box in the popover of `more`. */
void tl_control_bar_bind(TlControlBar *self, TlSession *session, GtkMenuButton *more);
