#pragma once

#include <glib.h>
#include <stdbool.h>

/* Adds the resolution, and the experiment unless it is NULL, to a PNG that Cairo wrote. */
void tl_png_annotate(GString *png, double dpi, const char *experiment);

bool tl_png_is_one(const char *bytes, size_t size);

/* NULL if it carries none, or if `is_damaged`. */
char *tl_png_find_experiment(const char *bytes, size_t size, bool *is_damaged);
