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

/* The experiment in such a file, or of a built-in name where no file has that name. The model is
 * checked; the settings are for tl_experiment_check, once the caller has made its changes. */
TlExperiment *tl_open_experiment(const char *path_or_name, GPtrArray *diagnostics, GError **error);

/* The checked .dde text of the same, except that text on standard input is taken as XPPAUT's. */
char *tl_open_import(const char *path_or_name, GPtrArray *diagnostics, GError **error);

bool tl_is_lesson_path(const char *path);

/* A file's name without folder and extension. Free with g_free. */
char *tl_open_bare_name(const char *path);

/* The FILE in FILE:LINE:COLUMN. Free with g_free. */
char *tl_open_shown_name(const char *path_or_name);

/* Makes a TL_ERROR_MODEL of the first errors, each as FILE:LINE:COLUMN: cause. */
void tl_open_report_errors(const GPtrArray *diagnostics, const char *path, GError **error);
