#pragma once

#include "engine/vector/code.h"
#include "engine/vector/packing.h"

/* Gives the values their places. A pack that only its own section reads, and only as a whole or in
 * part but never together with another, borrows a row for so long. All others lie in the order of
 * their groups, so that x[i + 1] is a row as x[i] is. */
typedef struct {
    const TlPacking *packing;
    TlVectorCode *vector;
    uint32_t *places;   /* for each value; for one of the setup, TL_NO_NODE until it is imported */
    uint32_t *pack_of;  /* for each value */
    uint32_t *last_use; /* for each pack that borrows a row, the pack that reads it last */
    GArray *free_rows;
    GHashTable *filled_rows; /* from a setup value to a row that is full of it */
} TlAllocator;

enum {
    /* A shorter pack is quicker one value at a time. */
    TL_SHORTEST_VECTOR = 8,
};

void tl_allocator_init(TlAllocator *allocator, const TlPacking *packing, TlVectorCode *vector);
void tl_allocator_clear(TlAllocator *allocator);

uint32_t tl_allocator_borrow_row(TlAllocator *allocator);
void tl_allocator_return_row(TlAllocator *allocator, uint32_t row);

/* Around the writing of a pack's instructions. */
void tl_allocator_open_pack(TlAllocator *allocator, uint32_t pack);
void tl_allocator_close_pack(TlAllocator *allocator, uint32_t pack);

uint32_t tl_allocator_place(TlAllocator *allocator, uint32_t value);
/* A row that will hold these values of the setup section. */
uint32_t tl_allocator_import_row(TlAllocator *allocator, const uint32_t *values, size_t count);
