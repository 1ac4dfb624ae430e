#pragma once

#include <math.h>
#include <stddef.h>
#include <stdint.h>

/* Counter-based random numbers: each is a function of a key and a counter alone, so they can be
 * drawn in any order and on any thread. */

/* The two halves of Steele, Lea and Flood's SplitMix64. The state is linear in the counter. */
static inline uint64_t tl_random_state(uint64_t key, uint64_t counter) {
    return key + (counter + 1) * UINT64_C(0x9e3779b97f4a7c15);
}

static inline uint64_t tl_random_mix(uint64_t bits) {
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

/* Its output number `counter` from the state `key`. It serves as the key of another stream too. */
static inline uint64_t tl_random_bits(uint64_t key, uint64_t counter) {
    return tl_random_mix(tl_random_state(key, counter));
}

/* Uniform in [−1, 1), from the upper 53 bits. */
static inline double tl_random_signed(uint64_t bits) {
    return (double)((int64_t)bits >> 11) * 0x1p-52;
}

enum {
    TL_ZIGGURAT_LAYERS = 1024,
    TL_MOST_NORMALS = 64, /* at a time */
};

/* The half-widths of the layers, and the density there. */
typedef struct {
    double widths[TL_ZIGGURAT_LAYERS + 1], heights[TL_ZIGGURAT_LAYERS + 1];
} TlZiggurat;

const TlZiggurat *tl_ziggurat(void);
double tl_random_normal_at_edge(const TlZiggurat *ziggurat, uint64_t bits);

/* A standard normal number from random bits. */
static inline double tl_random_normal(const TlZiggurat *ziggurat, uint64_t bits) {
    const double *width = &ziggurat->widths[bits % TL_ZIGGURAT_LAYERS];
    const double x = tl_random_signed(bits) * width[0];
    return __builtin_expect(fabs(x) < width[1], 1) ? x : tl_random_normal_at_edge(ziggurat, bits);
}

/* The same numbers for the counters first, first + stride, …, but in the processor's vectors.
 * `count` is a multiple of 8. */
void tl_random_normals(const TlZiggurat *ziggurat, uint64_t key, uint64_t first, uint64_t stride,
                       size_t count, double *normals);
