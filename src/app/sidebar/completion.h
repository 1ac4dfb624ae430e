#pragma once

#include <gtksourceview/gtksource.h>

/* Offers the text's own names, and the language's keywords and functions, as the user types. */
#define TL_TYPE_COMPLETION (tl_completion_get_type())
G_DECLARE_FINAL_TYPE(TlCompletion, tl_completion, TL, COMPLETION, GObject)
