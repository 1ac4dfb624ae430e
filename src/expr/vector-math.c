/* Each function is written once, as loops of correctly rounded operations, and is inlined for each
 * width. So the compiler makes the vectors, and the bits cannot depend on them. */
#include "expr/vector-math.h"

#include <glib.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#define INLINED static inline __attribute__((always_inline))
/* Else GCC unrolls a short loop entirely, and then no longer sees the vectors in it. */
#define IN_VECTORS _Pragma("GCC unroll 4")

enum {
    MOST = 32, /* numbers at a time */
};

INLINED void integer_powers(size_t count, const double *restrict a, double b,
                            double *restrict results) {
    double squares[MOST];
    IN_VECTORS
    for (size_t i = 0; i < count; i++) {
        results[i] = 1;
        squares[i] = a[i];
    }
    for (unsigned bits = (unsigned)fabs(b); bits; bits >>= 1) {
        IN_VECTORS
        for (size_t i = 0; i < count; i++) {
            results[i] *= bits & 1 ? squares[i] : 1;
            squares[i] *= squares[i];
        }
    }
    if (b >= 0)
        return;
    IN_VECTORS
    for (size_t i = 0; i < count; i++)
        results[i] = 1 / results[i];
}

double tl_plain_power(double a, double b) {
    if (!tl_is_small_integer(b))
        return pow(a, b);
    double result;
    integer_powers(1, &a, b, &result);
    return result;
}

#ifdef __x86_64__

/* Beyond these the C library serves. */
static const double LARGEST_ANGLE = 1e9;
static const double MOST_TWOS_IN_BASE = 1000;
/* A power's relative error, about 2e-16·|b ln a|, is what the rounding of b itself causes. */
static const double MOST_TWOS_IN_POWER = 92;

/* Adding this rounds a number to a whole one, which then stands in the lowest bits. */
static const double ROUNDER = 0x1.8p52;
static const double HALF_PI_PARTS[] = {0x1.921fb54442d18p0, 0x1.1a62633145c07p-54,
                                       -0x1.f1976b7ed8fbcp-110};
static const uint64_t SIGN_BIT = UINT64_C(1) << 63;

/* Taylor's coefficients, lowest first, after the leading terms. */
static const double SINE[] = {
    -1 / 6.0,        1 / 120.0,        -1 / 5040.0,          1 / 362880.0,
    -1 / 39916800.0, 1 / 6227020800.0, -1 / 1307674368000.0, 1 / 355687428096000.0,
};
static const double COSINE[] = {
    -1 / 2.0,       1 / 24.0,        -1 / 720.0,         1 / 40320.0,
    -1 / 3628800.0, 1 / 479001600.0, -1 / 87178291200.0, 1 / 20922789888000.0,
};
static const double TWICE_ARTANH[] = {
    2 / 3.0, 2 / 5.0, 2 / 7.0, 2 / 9.0, 2 / 11.0, 2 / 13.0, 2 / 15.0, 2 / 17.0, 2 / 19.0, 2 / 21.0,
};
static const double EXPONENTIAL[] = {
    1 / 2.0,     1 / 6.0,      1 / 24.0,      1 / 120.0,      1 / 720.0,       1 / 5040.0,
    1 / 40320.0, 1 / 362880.0, 1 / 3628800.0, 1 / 39916800.0, 1 / 479001600.0, 1 / 6227020800.0,
};

INLINED uint64_t bits_of(double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

INLINED double number_of(uint64_t bits) {
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

INLINED double cubic(double x, const double *c) {
    return fma(fma(c[3], x, c[2]), x * x, fma(c[1], x, c[0]));
}

/* Of 8, 10 or 12 coefficients. Estrin's scheme, as Horner's would wait for each result in turn. */
INLINED double polynomial(double x, const double *c, size_t count) {
    const double fourth = (x * x) * (x * x);
    double rest = cubic(x, c + 4);
    if (count > 8)
        rest = fma(count == 10 ? fma(c[9], x, c[8]) : cubic(x, c + 8), fourth, rest);
    return fma(rest, fourth, cubic(x, c));
}

/* |a| = n·π/2 + r with |r| ≤ π/4; the cosine is the sine a quarter turn later. */
INLINED void sines(bool is_cosine, size_t count, const double *restrict a,
                   double *restrict results) {
    double rests[MOST];
    uint64_t quarters[MOST], any_large = 0;
    IN_VECTORS
    for (size_t i = 0; i < count; i++) {
        const double size = fabs(a[i]), rounded = fma(size, 2 / G_PI, ROUNDER);
        const double n = ROUNDER - rounded;
        rests[i] =
            fma(n, HALF_PI_PARTS[2], fma(n, HALF_PI_PARTS[1], fma(n, HALF_PI_PARTS[0], size)));
        quarters[i] = bits_of(rounded) + is_cosine;
        any_large |= size > LARGEST_ANGLE;
    }
    IN_VECTORS
    for (size_t i = 0; i < count; i++) {
        const double r = rests[i], square = r * r;
        const double sine = fma(r * square, polynomial(square, SINE, G_N_ELEMENTS(SINE)), r);
        const double cosine = fma(square, polynomial(square, COSINE, G_N_ELEMENTS(COSINE)), 1);
        const uint64_t is_odd = 0 - (quarters[i] & 1);
        const uint64_t sign = (quarters[i] << 62 ^ (is_cosine ? 0 : bits_of(a[i]))) & SIGN_BIT;
        results[i] = number_of(((bits_of(cosine) & is_odd) | (bits_of(sine) & ~is_odd)) ^ sign);
    }
    for (size_t i = 0; any_large && i < count; i++)
        if (fabs(a[i]) > LARGEST_ANGLE)
            results[i] = is_cosine ? cos(a[i]) : sin(a[i]);
}

/* Whole powers and square roots are left to functions that are exact where they can be. A base
 * that is not positive and finite has a k out of range. */
INLINED bool has_series(double b, double k, double n) {
    return (fabs(k) <= MOST_TWOS_IN_BASE) & (fabs(n) <= MOST_TWOS_IN_POWER) & (b != 0.5) &
           (b != rint(b));
}

/* With a = 2^k·m and m near 1, a^b = 2^n·exp((bk − n) ln 2 + b ln m), where n makes the argument
 * small. With f = m − 1 and s = f/(m + 1), ln m = 2 artanh s, and 2s = f − sf. */
INLINED void powers(size_t count, const double *restrict a, const double *restrict b,
                    double *restrict results) {
    if (tl_is_small_integer(b[0]) && memcmp(b, b + 1, (count - 1) * sizeof *b) == 0) {
        integer_powers(count, a, b[0], results);
        return;
    }
    double ks[MOST], fs[MOST], ss[MOST], ns[MOST], rests[MOST];
    IN_VECTORS
    for (size_t i = 0; i < count; i++) {
        const uint64_t field = (bits_of(a[i]) + bits_of(1) - bits_of(G_SQRT2 / 2)) >> 52;
        const double m = number_of(bits_of(a[i]) + bits_of(1) - (field << 52));
        ks[i] = number_of(bits_of(ROUNDER) + field) - (ROUNDER + 1023);
        fs[i] = m - 1;
        ss[i] = (m - 1) / (m + 1);
    }
    IN_VECTORS
    for (size_t i = 0; i < count; i++) {
        const double s = ss[i], tail = polynomial(s * s, TWICE_ARTANH, G_N_ELEMENTS(TWICE_ARTANH));
        rests[i] = b[i] * fma(s, fma(s * s, tail, -fs[i]), fs[i]);
    }
    IN_VECTORS
    for (size_t i = 0; i < count; i++) {
        ns[i] = rint(fma(rests[i], 1 / G_LN2, b[i] * ks[i]));
        rests[i] = fma(fma(b[i], ks[i], -ns[i]), G_LN2, rests[i]);
    }
    IN_VECTORS
    for (size_t i = 0; i < count; i++) {
        const double r = rests[i], tail = polynomial(r, EXPONENTIAL, G_N_ELEMENTS(EXPONENTIAL));
        results[i] = number_of(bits_of(1 + fma(r * r, tail, r)) + (bits_of(ns[i] + ROUNDER) << 52));
    }
    uint64_t series_count = 0;
    IN_VECTORS
    for (size_t i = 0; i < count; i++)
        series_count += has_series(b[i], ks[i], ns[i]);
    for (size_t i = 0; series_count < count && i < count; i++)
        if (!has_series(b[i], ks[i], ns[i]))
            results[i] = tl_plain_power(a[i], b[i]);
}

INLINED void apply(TlOp op, size_t count, const double *a, const double *b, double *results) {
    if (op == TL_OP_POWER)
        powers(count, a, b, results);
    else if (op == TL_OP_COS)
        sines(true, count, a, results);
    else
        sines(false, count, a, results);
}

__attribute__((target("avx2,fma"))) static void by_fours(TlOp op, size_t count, const double *a,
                                                         const double *b, double *results) {
    for (size_t i = 0; i < count; i += MOST / 2)
        apply(op, MOST / 2, a + i, b + i, results + i);
}

__attribute__((target("avx512f,fma"))) static void by_eights(TlOp op, size_t count, const double *a,
                                                             const double *b, double *results) {
    for (size_t i = 0; i < count; i += MOST)
        apply(op, MOST, a + i, b + i, results + i);
}

TlElementaryMany tl_vector_math_many(size_t count, size_t vector_size) {
    if (vector_size == 8 && count % MOST == 0)
        return by_eights;
    return vector_size >= 4 && count % (MOST / 2) == 0 ? by_fours : NULL;
}

INLINED double one(TlOp op, double a, double b) {
    double result;
    apply(op, 1, &a, &b, &result);
    return result;
}

__attribute__((target("fma"))) static double one_sine(double a) {
    return one(TL_OP_SIN, a, 0);
}

__attribute__((target("fma"))) static double one_cosine(double a) {
    return one(TL_OP_COS, a, 0);
}

__attribute__((target("fma"))) static double one_power(double a, double b) {
    return one(TL_OP_POWER, a, b);
}

TlElementary tl_vector_math_one(TlOp op) {
    if (op == TL_OP_POWER)
        return (TlElementary){.binary = one_power};
    return (TlElementary){.unary = op == TL_OP_SIN ? one_sine : one_cosine};
}

#endif
