#pragma once

#include "app/core/session.h"

#include <gtk/gtk.h>

/* Fills `box` with the session's equations as mathematics, and keeps them up to date. */
void tl_equations_bind(GtkBox *box, TlSession *session);
