#pragma once

#include <glib.h>
#include <stdbool.h>

/* Makes an SVG that Cairo wrote the same in every run, and adds the experiment unless it is NULL.
 */
void tl_svg_annotate(GString *svg, const char *experiment);

bool tl_svg_is_one(const char *bytes, size_t size);

/* NULL if it carries none, or if `is_damaged`. */
char *tl_svg_find_experiment(const char *bytes, size_t size, bool *is_damaged);
