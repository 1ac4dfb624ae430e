/* Normal random numbers by Marsaglia and Tsang's ziggurat: layers of equal area cover e^(−x²/2),
 * and a point of a layer is taken if it lies under the curve. */
#include "numerics/random.h"

#include <pthread.h>
#include <stdbool.h>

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

/* Leaves NaN for the few points at the edge of a layer, and returns how many those are. */
static inline __attribute__((always_inline)) uint64_t draw_inner(const double *restrict widths,
                                                                 uint64_t key, uint64_t first,
                                                                 uint64_t stride, size_t count,
                                                                 double *restrict normals) {
    uint64_t left = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t bits = tl_random_bits(key, first + i * stride),
                       layer = bits % TL_ZIGGURAT_LAYERS;
        const double x = tl_random_signed(bits) * widths[layer];
        const bool is_inner = fabs(x) < widths[layer + 1];
        normals[i] = is_inner ? x : NAN;
        left += !is_inner;
    }
    return left;
}

#ifdef __x86_64__
__attribute__((target("avx512f,avx512dq,avx512vl"))) static uint64_t
draw_inner_avx512(const double *widths, uint64_t key, uint64_t first, uint64_t stride, size_t count,
                  double *normals) {
    return draw_inner(widths, key, first, stride, count, normals);
}
#endif

void tl_random_normals(const TlZiggurat *ziggurat, uint64_t key, uint64_t first, uint64_t stride,
                       size_t count, double *normals) {
    uint64_t left = 0;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        left = draw_inner_avx512(ziggurat->widths, key, first, stride, count, normals);
    else
#endif
        left = draw_inner(ziggurat->widths, key, first, stride, count, normals);
    for (size_t i = 0; left > 0; i++) {
        if (isnan(normals[i])) {
            normals[i] =
                tl_random_normal_at_edge(ziggurat, tl_random_bits(key, first + i * stride));
            left--;
        }
    }
}
