#pragma once

#include "engine/native/emit-ring.h"

/* One lane has no use for vectors, but what depends only on the pass and on values far enough back,
 * such as sin(y(t − τ)), can be computed for many passes at once, one in each lane. */
typedef struct {
    bool *is_foreseen; /* for each register */
    size_t count;      /* of those; 0 if looking ahead does not pay */
    LLVMValueRef buffer;
    LLVMValueRef length; /* the passes that one filling of the buffer serves */
} TlAhead;

/* Before the loop. `reaches` has the setup section's registers that past values read by. */
void tl_ahead_init(TlAhead *ahead, const TlEmitter *emitter, const TlEmittedReach *reaches);
void tl_ahead_clear(TlAhead *ahead);

/* Fills the buffer from the ring's pass on. */
void tl_ahead_fill(const TlAhead *ahead, const TlEmitter *emitter, const TlEmittedRing *ring,
                   const TlEmittedReach *reaches);
/* Puts the registers there as they are, which for one lane serves one pass. */
void tl_ahead_store(const TlAhead *ahead, const TlEmitter *emitter);
void tl_ahead_take(const TlAhead *ahead, const TlEmitter *emitter, LLVMValueRef position);
