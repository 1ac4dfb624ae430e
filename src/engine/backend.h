#pragma once

#include "engine/program.h"

/* What runs the programs. The choice changes their speed and never a bit of their results. */
typedef enum {
    /* The interpreter, until a thread in the background has compiled what is run much. A large
     * program that repeats itself, as a network does, runs as vector code instead. */
    TL_BACKEND_AUTOMATIC,
    TL_BACKEND_INTERPRETER,
    /* Waits for the compiler. A program that suits neither is still interpreted. */
    TL_BACKEND_NATIVE,
} TlBackend;

/* For tests and benchmarks; it holds for the whole process. See also tl_limit_vector_size. */
void tl_backend_choose(TlBackend backend);

/* Whether this build can make native code. Loads the compiler to find out. */
bool tl_backend_has_native(void);

/* How many programs have been compiled so far. */
size_t tl_backend_compiled_count(void);
/* And how many have become vector code. */
size_t tl_backend_vectorised_count(void);

/* The program's native code for 1 lane or for interleaved vectors, or NULL if it is to be
 * interpreted for now. `interpreted` counts the passes that the caller has made since it asked. */
const TlNative *tl_backend_native(TlProgram *program, size_t width, size_t interpreted);

/* The program's vector code for 1 lane, or NULL. The caller is about to make so many passes. */
const TlVectorCode *tl_backend_vector(TlProgram *program, uint64_t passes);
