#pragma once

#include "app/core/session.h"

#include <gtk/gtk.h>

/* The session's text, with its errors underlined and the first of them spelled out beneath,
 * with its fixes. */
#define TL_TYPE_EDITOR (tl_editor_get_type())
G_DECLARE_FINAL_TYPE(TlEditor, tl_editor, TL, EDITOR, GtkBox)

void tl_editor_bind(TlEditor *self, TlSession *session);
