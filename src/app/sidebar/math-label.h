#pragma once

#include <gtk/gtk.h>

/* One equation with its fractions and sums built up. It wraps, and shrinks what cannot wrap. */
#define TL_TYPE_MATH_LABEL (tl_math_label_get_type())
G_DECLARE_FINAL_TYPE(TlMathLabel, tl_math_label, TL, MATH_LABEL, GtkWidget)

/* The same line of tl_model_typeset_display and of tl_model_typeset, which is read aloud. */
GtkWidget *tl_math_label_new(const char *display, const char *markup);
