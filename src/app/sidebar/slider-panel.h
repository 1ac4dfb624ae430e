#pragma once

#include "app/core/session.h"

#include <gtk/gtk.h>

/* The sliders of the method and of the model's parameters. */
#define TL_TYPE_SLIDER_PANEL (tl_slider_panel_get_type())
G_DECLARE_FINAL_TYPE(TlSliderPanel, tl_slider_panel, TL, SLIDER_PANEL, GtkBox)

void tl_slider_panel_bind(TlSliderPanel *self, TlSession *session);

/* Shows only the sliders of these settings; NULL shows all. */
void tl_slider_panel_restrict(TlSliderPanel *self, const char *const *names);

/* Puts the parameters above the method, for when the editor or a lesson leaves little room. */
void tl_slider_panel_lead_with_parameters(TlSliderPanel *self, bool leads);
