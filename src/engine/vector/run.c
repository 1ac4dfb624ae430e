#include "engine/vector/code.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

double *tl_vector_memory_new(const TlVectorCode *vector) {
    const size_t size = (vector->place_count * sizeof(double) / TL_CACHE_LINE + 1) * TL_CACHE_LINE;
    double *memory = aligned_alloc(TL_CACHE_LINE, size);
    return memory ? memset(memory, 0, size) : NULL;
}

void tl_vector_import(const TlVectorCode *vector, const double *registers, double *memory) {
    for (size_t i = 0; i < vector->imports->len; i += 2)
        memory[tl_id_at(vector->imports, i)] = registers[tl_id_at(vector->imports, i + 1)];
}

static const double *source_of(const TlVectorInstruction *instruction, const TlInputs *inputs,
                               const double *memory) {
    if (instruction->source == TL_FROM_RING)
        return tl_ring_row(inputs->frame, memory[instruction->b]);
    return instruction->source == TL_FROM_VARIABLES ? inputs->variables : memory;
}

static void fill(double *to, size_t count, double value) {
    for (size_t k = 0; k < count; k++)
        to[k] = value;
}

static void gather(double *restrict to, size_t count, const double *from, const uint32_t *indices) {
    for (size_t k = 0; k < count; k++)
        to[k] = from[indices[k]];
}

static void gather_from_ring(double *restrict to, size_t count, TlLoopFrame frame,
                             const double *back, const uint32_t *slots) {
    frame.ring_width = 1;
    for (size_t k = 0; k < count; k++)
        to[k] = tl_ring_row(&frame, back[k])[slots[k]];
}

void tl_vector_run(const TlVectorCode *vector, size_t routine, const TlInputs *inputs,
                   double *memory, double *target) {
    const uint32_t *indices = (const uint32_t *)vector->indices->data;
    for (size_t i = vector->starts[routine]; i < vector->starts[routine + 1]; i++) {
        const TlVectorInstruction *one = &g_array_index(vector->code, TlVectorInstruction, i);
        double *to = target + one->to;
        switch (one->kind) {
        case TL_VECTOR_APPLY:
            tl_op_apply_many(one->op, one->count, memory + one->a, memory + one->b, memory + one->c,
                             to);
            break;
        case TL_VECTOR_PAIR:
            tl_op_apply_pair(one->pair, one->count, memory + one->a, memory + one->b,
                             memory + one->c, to);
            break;
        case TL_VECTOR_COPY:
            memmove(to, source_of(one, inputs, memory) + one->a, one->count * sizeof(double));
            break;
        case TL_VECTOR_FILL:
            fill(to, one->count, source_of(one, inputs, memory)[one->a]);
            break;
        case TL_VECTOR_GATHER:
            gather(to, one->count, source_of(one, inputs, memory), indices + one->a);
            break;
        case TL_VECTOR_RING_GATHER:
            gather_from_ring(to, one->count, *inputs->frame, memory + one->b, indices + one->a);
            break;
        case TL_VECTOR_SCALARS:
            tl_interpret_scalars(&g_array_index(vector->scalars, TlInstruction, one->a), one->count,
                                 inputs, memory);
            break;
        }
    }
}
