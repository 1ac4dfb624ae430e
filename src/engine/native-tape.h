#pragma once

#include "engine/cache.h"

/* A long tape that reads no past and pays only as native code. Its user has another way to the same
 * results, and takes that until the code is ready. For one thread at a time. */
typedef struct TlNativeOnlyTape TlNativeOnlyTape;

/* NULL if none is kept under this key. */
TlNativeOnlyTape *tl_native_tape_find(const TlProgramKey *key, const double *parameters);
/* `results` holds TlNodeIds. */
TlNativeOnlyTape *tl_native_tape_new(const TlProgramKey *key, const TlGraph *graph,
                                     const GArray *results, const double *parameters);
void tl_native_tape_free(TlNativeOnlyTape *tape);

/* `forgone` runs were wanted since the last call; enough of them have it compiled. */
bool tl_native_tape_is_ready(TlNativeOnlyTape *tape, size_t forgone);
/* Once it is ready. */
void tl_native_tape_run(TlNativeOnlyTape *tape, const double *states, double *results);
