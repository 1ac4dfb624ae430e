#pragma once

#include "engine/program.h"

/* A program's values, sorted into packs whose members are computed alike and side by side. Value k
 * is that of instruction k; after those come the loop's updated variables. The setup section's
 * values are in no pack. */

enum {
    TL_LONGEST_PACK = 384, /* so that the packs in use stay in the first-level cache */
};

typedef struct {
    uint32_t first, count; /* among the members */
    uint32_t deadline;     /* a value at which it is first wanted */
} TlPack;

typedef struct {
    const TlProgram *program;
    uint32_t first_value, first_variable, value_count;
    uint32_t (*args)[3]; /* for each value, its arguments' values */
    uint32_t *value_of;  /* for each register, after a pass */
    uint32_t *at_entry;  /* for each carried variable, the value that it begins as */
    bool *is_kept;       /* for each value: it is read after its section has ended */
    uint32_t *members;   /* values */
    GArray *packs;       /* of TlPack, in an order in which they can run */
} TlPacking;

void tl_packing_init(TlPacking *packing, const TlProgram *program);
void tl_packing_clear(TlPacking *packing);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlPacking, tl_packing_clear)

static inline size_t tl_packing_arity(const TlPacking *packing, uint32_t value) {
    return value < packing->first_variable ? tl_op_arity(packing->program->code[value].op) : 0;
}

/* TL_SECTION_END for an updated variable. */
TlSection tl_packing_section(const TlPacking *packing, uint32_t value);
