#pragma once

#include <glib.h>

/* An empty array of doubles with room for so many. */
static inline GArray *tl_doubles_new(size_t room) {
    return g_array_sized_new(FALSE, FALSE, sizeof(double), (guint)room);
}

/* Sorts doubles, or structs that begin with one, in rising order. */
static inline int tl_compare_doubles(const void *a, const void *b) {
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}
