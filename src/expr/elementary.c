/* Chooses where each elementary function comes from: our own series, SLEEF, or the C library. */
#include "expr/elementary.h"

#include "expr/lookup.h"
#include "expr/special.h"
#include "expr/vector-math.h"

#include <glib.h>
#include <stdatomic.h>
#include <string.h>

#ifdef TL_HAVE_SLEEF
#include <immintrin.h>
#endif

enum {
    BATCH = 32, /* suits every function that takes many numbers */
    LEAST_PADDED = 4,
};

static atomic_size_t vector_limit = 8;

static size_t processor_vector_size(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512f") ? 8 : 4;
#endif
    return 2;
}

size_t tl_vector_size(void) {
    const size_t size = processor_vector_size();
    const size_t limit = atomic_load_explicit(&vector_limit, memory_order_relaxed);
    return size < limit ? size : limit;
}

void tl_limit_vector_size(size_t size) {
    atomic_store(&vector_limit, size);
}

static const TlElementary from_libm[TL_OP_COUNT] = {
    [TL_OP_SIN] = {.unary = sin},
    [TL_OP_COS] = {.unary = cos},
    [TL_OP_TAN] = {.unary = tan},
    [TL_OP_ASIN] = {.unary = asin},
    [TL_OP_ACOS] = {.unary = acos},
    [TL_OP_ATAN] = {.unary = atan},
    [TL_OP_SINH] = {.unary = sinh},
    [TL_OP_COSH] = {.unary = cosh},
    [TL_OP_TANH] = {.unary = tanh},
    [TL_OP_EXP] = {.unary = exp},
    [TL_OP_LOG] = {.unary = log},
    [TL_OP_LOG10] = {.unary = log10},
    [TL_OP_ERF] = {.unary = erf},
    [TL_OP_POWER] = {.binary = tl_plain_power},
    [TL_OP_ATAN2] = {.binary = atan2},
    [TL_OP_LOOKUP] = {.binary = tl_table_lookup},
    [TL_OP_LOCATE] = {.binary = tl_table_locate},
    [TL_OP_ERFC] = {.unary = erfc},
    [TL_OP_TGAMMA] = {.unary = tgamma},
    [TL_OP_LGAMMA] = {.unary = tl_log_gamma},
    [TL_OP_BESSELJ] = {.binary = tl_bessel_j},
    [TL_OP_BESSELY] = {.binary = tl_bessel_y},
    [TL_OP_POLYGAMMA] = {.binary = tl_polygamma},
};

#ifdef TL_HAVE_SLEEF

/* SLEEF's "finz" functions agree bit for bit at every width. They need fused multiply-add, and its
 * header hides them from a file that must also run on a processor without. */
typedef double OneAtATime(double);
typedef __m256d FourAtATime(__m256d);
typedef __m512d EightAtATime(__m512d);

OneAtATime Sleef_finz_tand1_u10purecfma, Sleef_finz_atand1_u10purecfma,
    Sleef_finz_tanhd1_u35purecfma, Sleef_finz_expd1_u10purecfma, Sleef_finz_logd1_u10purecfma;
FourAtATime Sleef_finz_tand4_u10avx2, Sleef_finz_atand4_u10avx2, Sleef_finz_tanhd4_u35avx2,
    Sleef_finz_expd4_u10avx2, Sleef_finz_logd4_u10avx2;
EightAtATime Sleef_finz_tand8_u10avx512f, Sleef_finz_atand8_u10avx512f,
    Sleef_finz_tanhd8_u35avx512f, Sleef_finz_expd8_u10avx512f, Sleef_finz_logd8_u10avx512f;

static const struct {
    OneAtATime *one;
    FourAtATime *four;
    EightAtATime *eight;
} from_sleef[TL_OP_COUNT] = {
    [TL_OP_TAN] = {Sleef_finz_tand1_u10purecfma, Sleef_finz_tand4_u10avx2,
                   Sleef_finz_tand8_u10avx512f},
    [TL_OP_ATAN] = {Sleef_finz_atand1_u10purecfma, Sleef_finz_atand4_u10avx2,
                    Sleef_finz_atand8_u10avx512f},
    [TL_OP_TANH] = {Sleef_finz_tanhd1_u35purecfma, Sleef_finz_tanhd4_u35avx2,
                    Sleef_finz_tanhd8_u35avx512f},
    [TL_OP_EXP] = {Sleef_finz_expd1_u10purecfma, Sleef_finz_expd4_u10avx2,
                   Sleef_finz_expd8_u10avx512f},
    [TL_OP_LOG] = {Sleef_finz_logd1_u10purecfma, Sleef_finz_logd4_u10avx2,
                   Sleef_finz_logd8_u10avx512f},
};

__attribute__((target("avx2"))) static void
by_fours(TlOp op, size_t count, const double *a, const double *b G_GNUC_UNUSED, double *results) {
    for (size_t i = 0; i < count; i += 4)
        _mm256_storeu_pd(results + i, from_sleef[op].four(_mm256_loadu_pd(a + i)));
}

__attribute__((target("avx512f"))) static void
by_eights(TlOp op, size_t count, const double *a, const double *b G_GNUC_UNUSED, double *results) {
    for (size_t i = 0; i < count; i += 8)
        _mm512_storeu_pd(results + i, from_sleef[op].eight(_mm512_loadu_pd(a + i)));
}

#endif

bool tl_is_elementary(TlOp op) {
    return from_libm[op].unary || from_libm[op].binary;
}

TlElementary tl_elementary(TlOp op) {
#ifdef __x86_64__
    if (processor_vector_size() >= 4 && tl_vector_math_covers(op))
        return tl_vector_math_one(op);
#endif
#ifdef TL_HAVE_SLEEF
    if (processor_vector_size() >= 4 && from_sleef[op].one)
        return (TlElementary){.unary = from_sleef[op].one};
#endif
    return from_libm[op];
}

static void one_by_one(TlOp op, size_t count, const double *a, const double *b, double *results) {
    const TlElementary function = tl_elementary(op);
    for (size_t i = 0; i < count; i++)
        results[i] = function.unary ? function.unary(a[i]) : function.binary(a[i], b[i]);
}

TlElementaryMany tl_elementary_many(TlOp op G_GNUC_UNUSED, size_t count G_GNUC_UNUSED) {
#ifdef __x86_64__
    const size_t size = tl_vector_size();
    if (tl_vector_math_covers(op) && tl_vector_math_many(count, size))
        return tl_vector_math_many(count, size);
#endif
#ifdef TL_HAVE_SLEEF
    if (from_sleef[op].one && size >= 4 && count % size == 0)
        return size == 8 ? by_eights : by_fours;
#endif
    return one_by_one;
}

void tl_elementary_apply(TlOp op, size_t count, const double *a, const double *b, double *results) {
    const TlElementaryMany batched = tl_elementary_many(op, BATCH);
    const size_t rest = count % BATCH, first = count - rest;
    batched(op, first, a, b, results);
    const TlElementaryMany exact = tl_elementary_many(op, rest);
    if (exact != one_by_one || batched == one_by_one || rest < LEAST_PADDED) {
        exact(op, rest, a + first, b + first, results + first);
        return;
    }
    double padded[3][BATCH];
    for (size_t i = 0; i < BATCH; i++) {
        padded[0][i] = a[MIN(first + i, count - 1)];
        padded[1][i] = b[MIN(first + i, count - 1)];
    }
    batched(op, BATCH, padded[0], padded[1], padded[2]);
    memcpy(results + first, padded[2], rest * sizeof(double));
}
