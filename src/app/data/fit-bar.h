#pragma once

#include "app/core/session.h"

#include <gtk/gtk.h>

/* Fits the ticked sliders to the measurements, and shows the result. Hidden for a model without
 * measurements. */
#define TL_TYPE_FIT_BAR (tl_fit_bar_get_type())
G_DECLARE_FINAL_TYPE(TlFitBar, tl_fit_bar, TL, FIT_BAR, GtkBox)

void tl_fit_bar_bind(TlFitBar *self, TlSession *session);
