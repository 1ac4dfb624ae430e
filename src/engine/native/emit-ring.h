#pragma once

#include "engine/native/emit.h"

/* A frame's ring, seen from the pass being emitted. */
typedef struct {
    LLVMValueRef values, mask, slot_count, pass;
} TlEmittedRing;

/* How far back a past value reads: worked out before the loop if only parameters decide it. */
typedef struct {
    LLVMValueRef passes[TL_INTERLEAVED_VECTORS]; /* 32-bit integers */
    LLVMValueRef common;                         /* that of lane 0 */
    LLVMValueRef differs;                        /* one bit: some lane has another */
} TlEmittedReach;

TlEmittedReach tl_emit_reach(const TlEmitter *emitter, const TlInstruction *past_value);
void tl_emit_ring_read(const TlEmitter *emitter, const TlEmittedRing *ring,
                       const TlInstruction *past_value, const TlEmittedReach *reach);

/* The address of slot 0 for a pass. */
LLVMValueRef tl_emit_ring_row(const TlEmitter *emitter, const TlEmittedRing *ring,
                              LLVMValueRef pass);
