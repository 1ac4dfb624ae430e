#pragma once

#include <glib.h>

/* Translates an XPPAUT .ode file into .dde text that tl_model_parse accepts. Warnings and refusals
 * go to `diagnostics` with their place in the .ode text. Returns NULL if there was an error. The
 * comments that it adds are English in every locale. Tables and included files are looked for in
 * `folder`, which may be NULL, and become part of the text. */
char *tl_xpp_import(const char *text, const char *title, const char *folder,
                    GPtrArray *diagnostics);
