#pragma once

#include "engine/loop.h"

#include <stdatomic.h>

/* Expressions or a loop, put in order for running: the one form that the interpreter and the
 * compiler read. Each node of the graph has become a register. Threads share a program. */

typedef enum {
    TL_SECTION_SETUP,     /* what depends on the parameters alone */
    TL_SECTION_VARIABLES, /* reads those of the frame */
    TL_SECTION_ENTRY,     /* the first values of the carried variables */
    TL_SECTION_HEAD,      /* each pass, before the iteration */
    TL_SECTION_BODY,      /* each iteration */
    TL_SECTION_TAIL,      /* each pass, after the iteration */
    TL_SECTION_END,
} TlSection;

typedef struct {
    TlOp op;
    uint32_t index; /* as in TlNode */
    uint32_t target, args[3];
    double value; /* of a constant; for a past value, the id that its node had */
} TlInstruction;

enum {
    /* Native code comes for a vector size of 1, 2, 4 or 8, and works on this many at once. */
    TL_VECTOR_SIZES = 4,
    TL_INTERLEAVED_VECTORS = 4,
    TL_MOST_LANES = 8 * TL_INTERLEAVED_VECTORS,
};

/* The lanes in that many of this processor's vectors. */
size_t tl_interleaved_width(void);

typedef struct TlNative TlNative;
typedef struct TlVectorCode TlVectorCode;

/* The program's native code for one width, and how far it has come. The backend's business. */
typedef struct {
    _Atomic(TlNative *) native;
    atomic_size_t heat;
    atomic_bool ordered;
} TlNativeSlot;

typedef struct {
    atomic_size_t references;
    bool is_tape; /* the inputs mean what they mean in a model, and there are only results */
    TlInstruction *code;
    size_t starts[TL_SECTION_END + 1];
    size_t register_count;
    TlLoop loop; /* in registers */
    TlNativeSlot slots[TL_VECTOR_SIZES];
    /* The backend's too: its vector code, and the passes asked for until that was made. */
    _Atomic(TlVectorCode *) vector;
    atomic_size_t vector_heat;
} TlProgram;

/* NULL if a loop, which may be far larger than its model, does not fit in memory. */
TlProgram *tl_program_new(const TlGraph *graph, const TlLoop *loop, bool is_tape);
TlProgram *tl_program_ref(TlProgram *program);
void tl_program_unref(TlProgram *program);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlProgram, tl_program_unref)

/* Elements of a loop's lists. */
static inline TlNodeId tl_id_at(const GArray *ids, size_t index) {
    return g_array_index(ids, TlNodeId, index);
}

static inline TlUpdate tl_update_at(const GArray *updates, size_t index) {
    return g_array_index(updates, TlUpdate, index);
}
