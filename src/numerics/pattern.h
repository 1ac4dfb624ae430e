#pragma once

#include <glib.h>
#include <stdbool.h>

/* Where a square matrix may differ from 0, in compressed columns: column j has the entries from
 * starts[j] up to starts[j + 1], which lie in rows[entry], in rising order. */
typedef struct {
    size_t size;
    int *starts, *rows;
} TlPattern;

typedef struct {
    int row, column;
} TlPatternEntry;

/* Of these entries, which may repeat, and of the whole diagonal. */
TlPattern *tl_pattern_new(size_t size, const TlPatternEntry *entries, size_t count);
void tl_pattern_free(TlPattern *pattern);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlPattern, tl_pattern_free)

static inline size_t tl_pattern_count(const TlPattern *pattern) {
    return (size_t)pattern->starts[pattern->size];
}

/* The number of an entry that is there. */
size_t tl_pattern_find(const TlPattern *pattern, size_t row, size_t column);

/* Gives each column a colour such that columns of one colour share no row, so that one directional
 * derivative yields them all. Returns the number of colours. */
size_t tl_pattern_colour(const TlPattern *pattern, size_t *colours);
