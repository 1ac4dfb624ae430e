#include "model/elementary.h"

#include <math.h>
#include <stdatomic.h>

#ifdef TL_HAVE_SLEEF
#include <immintrin.h>
#endif

enum {
    LARGEST_SMALL_INTEGER = 32,
    /* Up to this |b ln a|, exp(b ln a) is a^b to 3e-15 and costs a third of a rounded power. */
    LARGEST_QUICK_LOGARITHM = 8,
    CHUNK = 32,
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

bool tl_is_small_integer(double exponent) {
    return fabs(exponent) <= LARGEST_SMALL_INTEGER && (int)exponent == exponent;
}

static double integer_power(double a, double b) {
    double product = 1;
    for (unsigned bits = (unsigned)fabs(b); bits; bits >>= 1) {
        if (bits & 1)
            product *= a;
        a *= a;
    }
    return b < 0 ? 1 / product : product;
}

static double plain_power(double a, double b) {
    return tl_is_small_integer(b) ? integer_power(a, b) : pow(a, b);
}

static const TlElementary from_libm[TL_OP_SELECT + 1] = {
    [TL_OP_SIN] = {sin},
    [TL_OP_COS] = {cos},
    [TL_OP_TAN] = {tan},
    [TL_OP_ASIN] = {asin},
    [TL_OP_ACOS] = {acos},
    [TL_OP_ATAN] = {atan},
    [TL_OP_SINH] = {sinh},
    [TL_OP_COSH] = {cosh},
    [TL_OP_TANH] = {tanh},
    [TL_OP_EXP] = {exp},
    [TL_OP_LOG] = {log},
    [TL_OP_LOG10] = {log10},
    [TL_OP_ERF] = {erf},
    [TL_OP_POWER] = {.binary = plain_power},
    [TL_OP_ATAN2] = {.binary = atan2},
};

#ifdef TL_HAVE_SLEEF

/* SLEEF's "finz" functions agree bit for bit at every width. They need fused multiply-add, and its
 * header hides them from a file that must also run on a processor without. */
typedef double OneAtATime(double);
typedef __m256d FourAtATime(__m256d);
typedef __m512d EightAtATime(__m512d);

OneAtATime Sleef_finz_sind1_u10purecfma, Sleef_finz_cosd1_u10purecfma, Sleef_finz_tand1_u10purecfma,
    Sleef_finz_atand1_u10purecfma, Sleef_finz_tanhd1_u35purecfma, Sleef_finz_expd1_u10purecfma,
    Sleef_finz_logd1_u10purecfma;
FourAtATime Sleef_finz_sind4_u10avx2, Sleef_finz_cosd4_u10avx2, Sleef_finz_tand4_u10avx2,
    Sleef_finz_atand4_u10avx2, Sleef_finz_tanhd4_u35avx2, Sleef_finz_expd4_u10avx2,
    Sleef_finz_logd4_u10avx2;
EightAtATime Sleef_finz_sind8_u10avx512f, Sleef_finz_cosd8_u10avx512f, Sleef_finz_tand8_u10avx512f,
    Sleef_finz_atand8_u10avx512f, Sleef_finz_tanhd8_u35avx512f, Sleef_finz_expd8_u10avx512f,
    Sleef_finz_logd8_u10avx512f;

static const struct {
    OneAtATime *one;
    FourAtATime *four;
    EightAtATime *eight;
} from_sleef[TL_OP_SELECT + 1] = {
    [TL_OP_SIN] = {Sleef_finz_sind1_u10purecfma, Sleef_finz_sind4_u10avx2,
                   Sleef_finz_sind8_u10avx512f},
    [TL_OP_COS] = {Sleef_finz_cosd1_u10purecfma, Sleef_finz_cosd4_u10avx2,
                   Sleef_finz_cosd8_u10avx512f},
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

static bool has_quick_power(double b, double logarithm) {
    return fabs(logarithm) <= LARGEST_QUICK_LOGARITHM && b != 0.5 && !tl_is_small_integer(b);
}

static double power(double a, double b) {
    if (tl_is_small_integer(b))
        return integer_power(a, b);
    const double logarithm = b * from_sleef[TL_OP_LOG].one(a);
    return has_quick_power(b, logarithm) ? from_sleef[TL_OP_EXP].one(logarithm) : pow(a, b);
}

/* Inlined into each of its callers, whose processor features then vectorise its loops. */
static inline __attribute__((always_inline)) void power_of_chunk(size_t count,
                                                                 const double *restrict a,
                                                                 const double *restrict b,
                                                                 double *restrict results) {
    double work[CHUNK];
    long differing = 0, unusual = 0;
    for (size_t i = 0; i < count; i++)
        differing |= b[i] != b[0];
    if (!differing && tl_is_small_integer(b[0])) {
        for (size_t i = 0; i < count; i++) {
            results[i] = 1;
            work[i] = a[i];
        }
        for (unsigned bits = (unsigned)fabs(b[0]); bits; bits >>= 1) {
            for (size_t i = 0; bits & 1 && i < count; i++)
                results[i] *= work[i];
            for (size_t i = 0; i < count; i++)
                work[i] *= work[i];
        }
        for (size_t i = 0; b[0] < 0 && i < count; i++)
            results[i] = 1 / results[i];
        return;
    }

    tl_elementary_many(TL_OP_LOG, count, a, NULL, work);
    for (size_t i = 0; i < count; i++) {
        work[i] *= b[i];
        /* 2b is whole for ½ and for the integers. */
        unusual |= !(fabs(work[i]) <= LARGEST_QUICK_LOGARITHM) | (rint(2 * b[i]) == 2 * b[i]);
    }
    tl_elementary_many(TL_OP_EXP, count, work, NULL, results);
    for (size_t i = 0; unusual && i < count; i++)
        if (!has_quick_power(b[i], work[i]))
            results[i] = plain_power(a[i], b[i]);
}

/* These two return how many results they have written. */
__attribute__((target("avx2"))) static size_t by_fours(TlOp op, size_t count, const double *a,
                                                       const double *b, double *results) {
    size_t i = 0;
    for (; op == TL_OP_POWER && i + CHUNK / 2 <= count; i += CHUNK / 2)
        power_of_chunk(CHUNK / 2, a + i, b + i, results + i);
    for (; from_sleef[op].four && i + 4 <= count; i += 4)
        _mm256_storeu_pd(results + i, from_sleef[op].four(_mm256_loadu_pd(a + i)));
    return i;
}

__attribute__((target("avx512f"))) static size_t by_eights(TlOp op, size_t count, const double *a,
                                                           const double *b, double *results) {
    size_t i = 0;
    for (; op == TL_OP_POWER && i + CHUNK <= count; i += CHUNK)
        power_of_chunk(CHUNK, a + i, b + i, results + i);
    for (; from_sleef[op].eight && i + 8 <= count; i += 8)
        _mm512_storeu_pd(results + i, from_sleef[op].eight(_mm512_loadu_pd(a + i)));
    return i;
}

#endif

bool tl_is_elementary(TlOp op) {
    return from_libm[op].unary || from_libm[op].binary;
}

TlElementary tl_elementary(TlOp op) {
#ifdef TL_HAVE_SLEEF
    if (processor_vector_size() >= 4 && op == TL_OP_POWER)
        return (TlElementary){.binary = power};
    if (processor_vector_size() >= 4 && from_sleef[op].one)
        return (TlElementary){.unary = from_sleef[op].one};
#endif
    return from_libm[op];
}

void tl_elementary_many(TlOp op, size_t count, const double *a, const double *b, double *results) {
    size_t done = 0;
#ifdef TL_HAVE_SLEEF
    const size_t size = tl_vector_size();
    if (size >= 4)
        done = (size == 8 ? by_eights : by_fours)(op, count, a, b, results);
#endif
    for (size_t i = done; i < count; i++)
        results[i] = tl_op_apply(op, a[i], tl_op_arity(op) == 2 ? b[i] : 0, 0);
}
