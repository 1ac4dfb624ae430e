#pragma once

#include <glib.h>

/* The names of the built-in models, the paper's three first. Ends with NULL. */
const char *const *tl_gallery_names(void);

/* A built-in model's .dde text, or NULL for an unknown name. Free with g_free. */
char *tl_gallery_text(const char *name);

/* A built-in model's title or sentence in the user's language; any other words as they are. */
const char *tl_gallery_translate(const char *words);

/* The short commented example that a new model starts from, translated. Free with g_free. */
char *tl_gallery_template(void);
