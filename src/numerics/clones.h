#pragma once

/* Compiles a function also for wider vectors, and has the loader pick the version. The sanitizers
 * are not yet set up when it does. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__) &&                \
    !defined(__SANITIZE_THREAD__)
#define TL_VECTOR_CLONES __attribute__((target_clones("avx2", "default")))
#else
#define TL_VECTOR_CLONES
#endif

/* Four neighbours in an array of doubles, for a loop that the compiler does not vectorise well. */
typedef double TlQuad
    __attribute__((vector_size(4 * sizeof(double)), aligned(sizeof(double)), may_alias));
/* What comparing them gives: all bits set where it holds. */
typedef long long TlQuadMask __attribute__((vector_size(4 * sizeof(long long))));
