/* Normal random numbers by Marsaglia and Tsang's ziggurat: layers of equal area cover e^(−x²/2),
 * and a point of a layer is taken if it lies under the curve. */
#include "numerics/random.h"

#include <pthread.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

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

#ifdef __x86_64__
#define AVX512 __attribute__((target("avx512f,avx512dq,avx512vl")))

/* The widths of four layers, each beside the next layer's. Loads are quicker than gathers. */
AVX512 static inline __m512d load_widths(const TlZiggurat *ziggurat, const uint64_t *bits) {
    const double *widths = ziggurat->widths;
    __m512d pairs = _mm512_castpd128_pd512(_mm_loadu_pd(widths + bits[0] % TL_ZIGGURAT_LAYERS));
    pairs = _mm512_insertf64x2(pairs, _mm_loadu_pd(widths + bits[2] % TL_ZIGGURAT_LAYERS), 1);
    pairs = _mm512_insertf64x2(pairs, _mm_loadu_pd(widths + bits[4] % TL_ZIGGURAT_LAYERS), 2);
    return _mm512_insertf64x2(pairs, _mm_loadu_pd(widths + bits[6] % TL_ZIGGURAT_LAYERS), 3);
}

AVX512 static void draw_avx512(const TlZiggurat *ziggurat, uint64_t key, uint64_t first,
                               uint64_t stride, size_t count, double *normals) {
    uint64_t bits[TL_MOST_NORMALS], at_edge = 0, state = tl_random_state(key, first);
    const uint64_t jump = tl_random_state(key, first + stride) - state;
    for (size_t i = 0; i < count; i++, state += jump) {
        bits[i] = tl_random_mix(state);
        normals[i] = tl_random_signed(bits[i]);
    }
    for (size_t i = 0; i + 8 <= count; i += 8) {
        const __m512d even = load_widths(ziggurat, bits + i),
                      odd = load_widths(ziggurat, bits + i + 1);
        const __m512d x =
            _mm512_mul_pd(_mm512_loadu_pd(normals + i), _mm512_unpacklo_pd(even, odd));
        _mm512_storeu_pd(normals + i, x);
        at_edge |= (uint64_t)_mm512_cmp_pd_mask(_mm512_abs_pd(x), _mm512_unpackhi_pd(even, odd),
                                                _CMP_GE_OQ)
                   << i;
    }
    for (; at_edge != 0; at_edge &= at_edge - 1) {
        const int i = __builtin_ctzll(at_edge);
        normals[i] = tl_random_normal_at_edge(ziggurat, bits[i]);
    }
}
#endif

void tl_random_normals(const TlZiggurat *ziggurat, uint64_t key, uint64_t first, uint64_t stride,
                       size_t count, double *normals) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) {
        draw_avx512(ziggurat, key, first, stride, count, normals);
        return;
    }
#endif
    for (size_t i = 0; i < count; i++)
        normals[i] = tl_random_normal(ziggurat, tl_random_bits(key, first + i * stride));
}
