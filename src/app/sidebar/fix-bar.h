#pragma once

#include "app/core/session.h"
#include "model/diagnostic.h"

#include <gtk/gtk.h>

/* Called with the session's text as a fix leaves it. */
typedef void (*TlFixHandler)(GtkWidget *owner, const char *text);

/* Fills `bar` with a button for each fix of `foremost`, which is one of the session's diagnostics
 * or NULL. The first button applies the safe fixes of the other diagnostics too. */
void tl_fix_bar_show(GtkBox *bar, TlSession *session, const TlDiagnostic *foremost,
                     TlFixHandler handler, GtkWidget *owner);
