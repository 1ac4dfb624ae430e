#pragma once

#include "model/view.h"

/* Lists in the values of a view. Their items may hold brackets, as in [u[1], y(t - 1)]. */

/* The parts between the separators that stand outside all brackets, trimmed, without empty ones.
 * NULL has none. */
GStrv tl_list_split(const char *text, char separator);
GStrv tl_list_split_first(const char *text, char separator, size_t most);

/* The items of "[a, b]" or "a, b", or the one item of any other value. NULL has none. */
GStrv tl_list_items(const char *value);
/* "[a, b]", or a lone item as it is. `items` ends with NULL. Free with g_free. */
char *tl_list_text(const char *const *items);

/* Splits "NAME = VALUE" in place, leaving the name in `assignment`. NULL if it has no "=". */
const char *tl_split_assignment(char *assignment);
