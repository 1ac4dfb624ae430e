/* Normal random numbers by Marsaglia and Tsang's ziggurat: layers of equal area cover e^(−x²/2),
 * and a point of a layer is taken if it lies under the curve. */
#include "numerics/random.h"

#include <pthread.h>

/* Where the tail begins, such that the last layer ends at the top of the curve. */
static const double TAIL = 4.0388498461095045;

static TlZiggurat layers;

static double density(double x) {
    return exp(-x * x / 2);
}

static void stack_layers(void) {
    const double area = TAIL * density(TAIL) + sqrt(2 * atan(1)) * erfc(TAIL / sqrt(2));
    layers.widths[0] = area / density(TAIL);
    layers.widths[1] = TAIL;
    for (int i = 1; i < TL_ZIGGURAT_LAYERS; i++) {
        layers.heights[i] = density(layers.widths[i]);
        if (i + 1 < TL_ZIGGURAT_LAYERS)
            layers.widths[i + 1] = sqrt(-2 * log(layers.heights[i] + area / layers.widths[i]));
    }
    layers.heights[TL_ZIGGURAT_LAYERS] = 1;
}

const TlZiggurat *tl_ziggurat(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, stack_layers);
    return &layers;
}

/* In (0, 1]. */
static double uniform(uint64_t key, uint64_t counter) {
    return (1 - tl_random_signed(tl_random_bits(key, counter))) / 2;
}

static double beyond_tail(uint64_t key) {
    for (uint64_t counter = 0;; counter += 2) {
        const double excess = -log(uniform(key, counter)) / TAIL;
        if (excess * excess < -2 * log(uniform(key, counter + 1)))
            return TAIL + excess;
    }
}

double tl_random_normal_at_edge(const TlZiggurat *ziggurat, uint64_t bits) {
    for (;; bits = tl_random_bits(bits, 1)) {
        const uint64_t layer = bits % TL_ZIGGURAT_LAYERS;
        const double x = tl_random_signed(bits) * ziggurat->widths[layer];
        const double *height = &ziggurat->heights[layer];
        if (fabs(x) < ziggurat->widths[layer + 1])
            return x;
        if (layer == 0)
            return copysign(beyond_tail(bits), x);
        if (height[0] + uniform(bits, 0) * (height[1] - height[0]) < density(x))
            return x;
    }
}

static inline __attribute__((always_inline)) void draw_bits(uint64_t key, uint64_t first,
                                                            uint64_t stride, size_t count,
                                                            uint64_t *restrict bits,
                                                            double *restrict uniforms) {
    for (size_t i = 0; i < count; i++) {
        bits[i] = tl_random_bits(key, first + i * stride);
        uniforms[i] = tl_random_signed(bits[i]);
    }
}

#ifdef __x86_64__
__attribute__((target("avx512f,avx512dq,avx512vl"))) static void
draw_bits_avx512(uint64_t key, uint64_t first, uint64_t stride, size_t count, uint64_t *bits,
                 double *uniforms) {
    draw_bits(key, first, stride, count, bits, uniforms);
}
#endif

/* The layers are looked up one by one, which is quicker than gathering them. */
void tl_random_normals(const TlZiggurat *ziggurat, uint64_t key, uint64_t first, uint64_t stride,
                       size_t count, double *normals) {
    uint64_t bits[TL_MOST_NORMALS];
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        draw_bits_avx512(key, first, stride, count, bits, normals);
    else
#endif
        draw_bits(key, first, stride, count, bits, normals);
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        normals[i] = tl_ziggurat_place(ziggurat, bits[i], normals[i]);
}
