#pragma once

#include <glib.h>

/* Translates an XPPAUT .ode file into .dde text that tl_model_parse accepts. Warnings and refusals
 * go to `diagnostics` with their place in the .ode text. Returns NULL if there was an error. The
 * comments that it adds are English in every locale. */
char *tl_xpp_import(const char *text, const char *title, GPtrArray *diagnostics);
