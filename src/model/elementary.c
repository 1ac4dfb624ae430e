#include "model/elementary.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

#ifdef TL_HAVE_SLEEF
#include <immintrin.h>
#endif

enum {
    LARGEST_SMALL_INTEGER = 32,
    /* exp(b ln a) costs a third of a rounded power. Its relative error, about 2e-16·|b ln a|, is
     * what the rounding of b itself causes. It serves up to this |b ln a|. */
    LARGEST_QUICK_LOGARITHM = 64,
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

/* Whole powers and square roots are left to functions that are exact where they can be. */
static inline bool has_quick_power(double b, double logarithm) {
    return (fabs(logarithm) <= LARGEST_QUICK_LOGARITHM) & (b != 0.5) & (b != rint(b));
}

static double power(double a, double b) {
    if (tl_is_small_integer(b))
        return integer_power(a, b);
    const double logarithm = b * from_sleef[TL_OP_LOG].one(a);
    return has_quick_power(b, logarithm) ? from_sleef[TL_OP_EXP].one(logarithm) : pow(a, b);
}

/* A function of one argument on a whole number of vectors. */
typedef void (*Map)(TlOp op, size_t count, const double *a, double *results);

__attribute__((target("avx2"))) static inline void map_fours(TlOp op, size_t count, const double *a,
                                                             double *results) {
    for (size_t i = 0; i < count; i += 4)
        _mm256_storeu_pd(results + i, from_sleef[op].four(_mm256_loadu_pd(a + i)));
}

__attribute__((target("avx512f"))) static inline void map_eights(TlOp op, size_t count,
                                                                 const double *a, double *results) {
    for (size_t i = 0; i < count; i += 8)
        _mm512_storeu_pd(results + i, from_sleef[op].eight(_mm512_loadu_pd(a + i)));
}

/* The next two are inlined into each of their callers, whose processor features then vectorise
 * their loops. */
static inline __attribute__((always_inline)) void
integer_powers(size_t count, const double *restrict a, double b, double *restrict results) {
    double squares[CHUNK];
    for (size_t i = 0; i < count; i++) {
        results[i] = 1;
        squares[i] = a[i];
    }
    for (unsigned bits = (unsigned)fabs(b); bits; bits >>= 1) {
        for (size_t i = 0; bits & 1 && i < count; i++)
            results[i] *= squares[i];
        for (size_t i = 0; i < count; i++)
            squares[i] *= squares[i];
    }
    for (size_t i = 0; b < 0 && i < count; i++)
        results[i] = 1 / results[i];
}

static inline __attribute__((always_inline)) void powers(Map map, size_t count,
                                                         const double *restrict a,
                                                         const double *restrict b,
                                                         double *restrict results) {
    if (tl_is_small_integer(b[0]) && memcmp(b, b + 1, (count - 1) * sizeof *b) == 0) {
        integer_powers(count, a, b[0], results);
        return;
    }
    double logarithms[CHUNK];
    map(TL_OP_LOG, count, a, logarithms);
    for (size_t i = 0; i < count; i++)
        logarithms[i] *= b[i];
    map(TL_OP_EXP, count, logarithms, results);
    size_t quick_count = 0;
    for (size_t i = 0; i < count; i++)
        quick_count += has_quick_power(b[i], logarithms[i]);
    for (size_t i = 0; quick_count < count && i < count; i++)
        if (!has_quick_power(b[i], logarithms[i]))
            results[i] = plain_power(a[i], b[i]);
}

/* These two return how many results they have written. */
__attribute__((target("avx2"))) static size_t by_fours(TlOp op, size_t count, const double *a,
                                                       const double *b, double *results) {
    size_t done = from_sleef[op].four ? count - count % 4 : 0;
    map_fours(op, done, a, results);
    for (; op == TL_OP_POWER && done + CHUNK / 2 <= count; done += CHUNK / 2)
        powers(map_fours, CHUNK / 2, a + done, b + done, results + done);
    return done;
}

__attribute__((target("avx512f"))) static size_t by_eights(TlOp op, size_t count, const double *a,
                                                           const double *b, double *results) {
    size_t done = from_sleef[op].eight ? count - count % 8 : 0;
    map_eights(op, done, a, results);
    for (; op == TL_OP_POWER && done + CHUNK <= count; done += CHUNK)
        powers(map_eights, CHUNK, a + done, b + done, results + done);
    return done;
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
