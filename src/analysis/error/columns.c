#include "analysis/error/columns.h"

enum {
    BLOCK_CELLS = 1 << 15,
    MIN_ROWS = 16,
    MAX_ROWS = 2048,
};

size_t tl_columns_capacity(size_t column_count) {
    return CLAMP(BLOCK_CELLS / MAX(column_count, 1), MIN_ROWS, MAX_ROWS);
}

TlColumns tl_columns_make(size_t column_count, size_t capacity) {
    TlColumns block = {g_new(double *, column_count), column_count, capacity};
    for (size_t i = 0; i < column_count; i++)
        block.columns[i] = g_new(double, capacity);
    return block;
}

void tl_columns_clear(TlColumns *block) {
    for (size_t i = 0; i < block->column_count; i++)
        g_free(block->columns[i]);
    g_free(block->columns);
    *block = (TlColumns){0};
}

size_t *tl_first_quantities(size_t count) {
    size_t *quantities = g_new(size_t, count);
    for (size_t i = 0; i < count; i++)
        quantities[i] = i;
    return quantities;
}
