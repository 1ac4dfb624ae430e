/* Register allocation for vector code. */
#include "engine/vector/allocator.h"

enum {
    ALIGNMENT = 8, /* doubles in a cache line */
};

static const uint32_t FOR_GOOD = UINT32_MAX;

static TlPack pack_at(const TlAllocator *allocator, uint32_t pack) {
    return g_array_index(allocator->packing->packs, TlPack, pack);
}

static uint32_t take_places(const TlAllocator *allocator, size_t count) {
    size_t *end = &allocator->vector->place_count;
    if (count >= ALIGNMENT)
        *end += -*end % ALIGNMENT;
    *end += count;
    return (uint32_t)(*end - count);
}

static void place_pack(const TlAllocator *allocator, TlPack pack, uint32_t row) {
    for (uint32_t lane = 0; lane < pack.count; lane++)
        allocator->places[allocator->packing->members[pack.first + lane]] = row + lane;
}

static void note_uses(const TlAllocator *allocator, uint32_t user) {
    const TlPacking *packing = allocator->packing;
    const TlPack pack = pack_at(allocator, user);
    const uint32_t *members = packing->members + pack.first;
    for (size_t i = 0; i < tl_packing_arity(packing, members[0]); i++) {
        const uint32_t first = packing->args[members[0]][i];
        if (first < packing->first_value)
            continue;
        bool is_of_one_pack = true;
        for (size_t lane = 0; lane < pack.count; lane++)
            is_of_one_pack &=
                allocator->pack_of[packing->args[members[lane]][i]] == allocator->pack_of[first];
        for (size_t lane = 0; lane < (is_of_one_pack ? 1 : pack.count); lane++) {
            uint32_t *last =
                &allocator->last_use[allocator->pack_of[packing->args[members[lane]][i]]];
            *last = MAX(*last, is_of_one_pack ? user : FOR_GOOD);
        }
    }
}

void tl_allocator_init(TlAllocator *allocator, const TlPacking *packing, TlVectorCode *vector) {
    const uint32_t pack_count = packing->packs->len;
    *allocator = (TlAllocator){
        .packing = packing,
        .vector = vector,
        .places = g_new(uint32_t, packing->value_count),
        .pack_of = g_new0(uint32_t, packing->value_count),
        .last_use = g_new0(uint32_t, pack_count),
        .free_rows = g_array_new(FALSE, FALSE, sizeof(uint32_t)),
        .filled_rows = g_hash_table_new(NULL, NULL),
    };
    memset(allocator->places, 0xff, packing->value_count * sizeof(uint32_t));
    for (uint32_t index = 0; index < pack_count; index++) {
        const TlPack pack = pack_at(allocator, index);
        for (size_t lane = 0; lane < pack.count; lane++) {
            const uint32_t value = packing->members[pack.first + lane];
            allocator->pack_of[value] = index;
            if (packing->is_kept[value] || pack.count < TL_SHORTEST_VECTOR)
                allocator->last_use[index] = FOR_GOOD;
        }
    }
    for (uint32_t index = 0; index < pack_count; index++)
        note_uses(allocator, index);
    for (uint32_t member = 0; member < packing->value_count - packing->first_value;) {
        const uint32_t index = allocator->pack_of[packing->members[member]];
        const TlPack pack = pack_at(allocator, index);
        if (allocator->last_use[index] == FOR_GOOD)
            place_pack(allocator, pack, take_places(allocator, pack.count));
        member += pack.count;
    }
}

void tl_allocator_clear(TlAllocator *allocator) {
    g_free(allocator->places);
    g_free(allocator->pack_of);
    g_free(allocator->last_use);
    g_array_unref(allocator->free_rows);
    g_hash_table_unref(allocator->filled_rows);
}

uint32_t tl_allocator_borrow_row(TlAllocator *allocator) {
    GArray *rows = allocator->free_rows;
    if (rows->len == 0)
        return take_places(allocator, TL_LONGEST_PACK);
    const uint32_t row = tl_id_at(rows, rows->len - 1);
    g_array_set_size(rows, rows->len - 1);
    return row;
}

void tl_allocator_return_row(TlAllocator *allocator, uint32_t row) {
    g_array_append_val(allocator->free_rows, row);
}

void tl_allocator_open_pack(TlAllocator *allocator, uint32_t pack) {
    if (allocator->last_use[pack] != FOR_GOOD)
        place_pack(allocator, pack_at(allocator, pack), tl_allocator_borrow_row(allocator));
}

void tl_allocator_close_pack(TlAllocator *allocator, uint32_t pack) {
    const TlPacking *packing = allocator->packing;
    const uint32_t value = packing->members[pack_at(allocator, pack).first];
    for (size_t i = 0; i < tl_packing_arity(packing, value); i++) {
        const uint32_t arg = packing->args[value][i], used = allocator->pack_of[arg];
        if (arg >= packing->first_value && allocator->last_use[used] == pack) {
            allocator->last_use[used] = FOR_GOOD;
            tl_allocator_return_row(
                allocator, allocator->places[packing->members[pack_at(allocator, used).first]]);
        }
    }
}

static void import(const TlAllocator *allocator, uint32_t place, uint32_t value) {
    const uint32_t pair[] = {place, allocator->packing->program->code[value].target};
    g_array_append_vals(allocator->vector->imports, pair, G_N_ELEMENTS(pair));
}

uint32_t tl_allocator_place(TlAllocator *allocator, uint32_t value) {
    if (allocator->places[value] == TL_NO_NODE) {
        allocator->places[value] = take_places(allocator, 1);
        import(allocator, allocator->places[value], value);
    }
    return allocator->places[value];
}

uint32_t tl_allocator_import_row(TlAllocator *allocator, const uint32_t *values, size_t count) {
    const bool is_uniform = memcmp(values, values + 1, (count - 1) * sizeof *values) == 0;
    gpointer key = GUINT_TO_POINTER(values[0]), known = NULL;
    if (is_uniform && g_hash_table_lookup_extended(allocator->filled_rows, key, NULL, &known))
        return GPOINTER_TO_UINT(known);
    const uint32_t length = is_uniform ? TL_LONGEST_PACK : (uint32_t)count;
    const uint32_t row = take_places(allocator, length);
    for (uint32_t lane = 0; lane < length; lane++)
        import(allocator, row + lane, values[is_uniform ? 0 : lane]);
    if (is_uniform)
        g_hash_table_insert(allocator->filled_rows, key, GUINT_TO_POINTER(row));
    return row;
}
