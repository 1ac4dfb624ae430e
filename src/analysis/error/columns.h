#pragma once

#include <glib.h>

/* Room for a block of rows, column by column as the solvers write them. */
typedef struct {
    double **columns;
    size_t column_count, capacity;
} TlColumns;

/* The rows of a block that stays in the cache, however many columns it has. */
size_t tl_columns_capacity(size_t column_count);

TlColumns tl_columns_make(size_t column_count, size_t capacity);
void tl_columns_clear(TlColumns *block);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlColumns, tl_columns_clear)

/* 0 to count − 1: a model's first quantities, which are its states and then its outputs. */
size_t *tl_first_quantities(size_t count);
