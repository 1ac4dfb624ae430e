#pragma once

#include "model/experiment.h"

typedef enum {
    TL_ORIGIN_DDE,
    TL_ORIGIN_ODE,
    TL_ORIGIN_FIGURE,
} TlOrigin;

/* The .dde text in a file: a .dde's own, an .ode's translation, or what a PNG or SVG carries. The
 * text is not checked. "-" is standard input. An import's warnings go to `diagnostics`. */
char *tl_open_text(const char *path, TlOrigin *origin, GPtrArray *diagnostics, GError **error);

/* The checked experiment in such a file, or of a built-in name where no file has that name. */
TlExperiment *tl_open_experiment(const char *path_or_name, GPtrArray *diagnostics, GError **error);
