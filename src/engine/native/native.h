#pragma once

#include "engine/program.h"
#include "engine/tape.h"

/* A program as the processor's own code. */

/* Makes up to `passes` passes and returns how many. It moves on the frame's variables, ring and
 * iterations, but neither its pass nor its outputs. */
typedef uint64_t (*TlNativeLoop)(TlLoopFrame *frame, uint64_t passes);

/* Reads the setup section's registers, and writes those that the tests of `if` have. */
typedef void (*TlNativeTape)(double *registers, double time, const double *states,
                             TlPastReader *past, double *results);

struct TlNative {
    TlNativeLoop loop; /* the one that fits the program is set */
    TlNativeTape tape;
    struct LLVMOrcOpaqueLLJIT *owner;
};

/* These two are for one thread at a time. False, or NULL, where no native code can be had. */
bool tl_native_load(void);
TlNative *tl_native_new(const TlProgram *program, size_t width);

void tl_native_free(TlNative *native);
