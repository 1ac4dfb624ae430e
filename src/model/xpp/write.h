#pragma once

#include "model/xpp/settings.h"

/* The .dde text, in the order of the .ode file, with each warning as a comment above its line. The
 * file's diagnostics are in the order of their lines. `origins` gets for each line of the text a
 * pointer into the file's text, where it comes from. NULL after an error. */
char *tl_xpp_write(TlXppFile *file, const TlXppSettings *settings, const char *title,
                   GPtrArray *origins);
