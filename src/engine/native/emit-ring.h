#pragma once

#include "engine/native/emit.h"

/* A frame's ring, seen from the pass being emitted. */
typedef struct {
    LLVMValueRef values, mask, pass;
    LLVMValueRef row_size; /* the numbers of one pass */
    LLVMValueRef row;      /* how many passes this call has made */
} TlEmittedRing;

/* How far back a past value reads: worked out before the loop if only parameters decide it. */
typedef struct {
    LLVMValueRef passes[TL_INTERLEAVED_VECTORS]; /* 32-bit integers */
    LLVMValueRef common;                         /* that of lane 0 */
    LLVMValueRef differs;                        /* one bit: some lane has another */
    LLVMValueRef least[TL_INTERLEAVED_VECTORS], most[TL_INTERLEAVED_VECTORS]; /* in each vector */
    LLVMValueRef is_scattered; /* one bit: those lie far apart in some vector */
} TlEmittedReach;

TlEmittedReach tl_emit_reach(const TlEmitter *emitter, const TlInstruction *past_value);
void tl_emit_ring_read(const TlEmitter *emitter, const TlEmittedRing *ring,
                       const TlInstruction *past_value, const TlEmittedReach *reach);

/* Once in each pass on many lanes: two reads of one slot at fixed distances, which mostly differ by
 * one pass. Then the older value is the last pass's newer one, which saves a gather. `reaches` is
 * by register. */
void tl_emit_ring_read_pair(const TlEmitter *emitter, const TlEmittedRing *ring,
                            const TlInstruction *newer, const TlInstruction *older,
                            const TlEmittedReach *reaches);

/* The number of the pass, in each lane of a vector of doubles. */
LLVMValueRef tl_emit_pass(const TlEmitter *emitter, const TlEmittedRing *ring);

/* Vectors of 32-bit integers, which serve as no ring holds 2³¹ numbers: the same in each lane, and
 * first, first + step … */
LLVMValueRef tl_emit_narrow_splat(const TlEmitter *emitter, LLVMValueRef integer);
LLVMValueRef tl_emit_ramp(const TlEmitter *emitter, size_t first, size_t step);

/* One vector, each lane from its own place in the row so many passes back. */
LLVMValueRef tl_emit_gather(const TlEmitter *emitter, const TlEmittedRing *ring,
                            LLVMValueRef passes, LLVMValueRef places);

/* The address of slot 0 for a pass. */
LLVMValueRef tl_emit_ring_row(const TlEmitter *emitter, const TlEmittedRing *ring,
                              LLVMValueRef pass);
