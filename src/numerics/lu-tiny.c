/* Gaussian elimination with partial pivoting, for a few equations. It is written once and inlined
 * for each field, in which a number is one double or two. */
#include "numerics/lu-tiny.h"

#include <math.h>

#define INLINED static inline __attribute__((always_inline))

typedef struct {
    double re, im;
} Number;

INLINED Number get(TlField field, const double *array, size_t i) {
    return (Number){array[field * i], field == TL_COMPLEX ? array[2 * i + 1] : 0};
}

INLINED void put(TlField field, double *array, size_t i, Number a) {
    array[field * i] = a.re;
    if (field == TL_COMPLEX)
        array[2 * i + 1] = a.im;
}

INLINED double magnitude(TlField field, Number a) {
    return field == TL_COMPLEX ? fabs(a.re) + fabs(a.im) : fabs(a.re);
}

INLINED Number product(TlField field, Number a, Number b) {
    if (field == TL_REAL)
        return (Number){a.re * b.re, 0};
    return (Number){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* Scaled, so that no square overflows. */
INLINED Number reciprocal(TlField field, Number a) {
    if (field == TL_REAL)
        return (Number){1 / a.re, 0};
    const double scale = 1 / magnitude(field, a), re = scale * a.re, im = scale * a.im;
    const double factor = scale / (re * re + im * im);
    return (Number){factor * re, -factor * im};
}

INLINED void swap(TlField field, double *array, size_t i, size_t j) {
    const Number first = get(field, array, i);
    put(field, array, i, get(field, array, j));
    put(field, array, j, first);
}

INLINED void subtract_multiple(TlField field, double *to, const double *column, Number factor,
                               size_t first, size_t end) {
    for (size_t i = first; i < end; i++) {
        const Number a = get(field, to, i), b = product(field, get(field, column, i), factor);
        put(field, to, i, (Number){a.re - b.re, a.im - b.im});
    }
}

INLINED bool factorise(TlField field, size_t n, double *matrix, int *pivots) {
    for (size_t k = 0; k < n; k++) {
        double *column = matrix + field * n * k;
        size_t top = k;
        for (size_t i = k + 1; i < n; i++)
            if (magnitude(field, get(field, column, i)) > magnitude(field, get(field, column, top)))
                top = i;
        pivots[k] = (int)top + 1;
        for (size_t j = 0; top != k && j < n; j++)
            swap(field, matrix, k + n * j, top + n * j);
        const Number inverse = reciprocal(field, get(field, column, k));
        if (!isfinite(magnitude(field, inverse)))
            return false;
        put(field, column, k, inverse);
        for (size_t i = k + 1; i < n; i++)
            put(field, column, i, product(field, get(field, column, i), inverse));
        for (size_t j = k + 1; j < n; j++) {
            const Number factor = get(field, matrix, k + n * j);
            if (magnitude(field, factor) != 0)
                subtract_multiple(field, matrix + field * n * j, column, factor, k + 1, n);
        }
    }
    return true;
}

INLINED void solve(TlField field, size_t n, const double *factors, const int *pivots,
                   double *vector) {
    for (size_t k = 0; k < n; k++)
        if ((size_t)pivots[k] != k + 1)
            swap(field, vector, k, (size_t)pivots[k] - 1);
    for (size_t k = 0; k < n; k++)
        subtract_multiple(field, vector, factors + field * n * k, get(field, vector, k), k + 1, n);
    for (size_t k = n; k-- > 0;) {
        const Number x = product(field, get(field, vector, k), get(field, factors, k + n * k));
        put(field, vector, k, x);
        subtract_multiple(field, vector, factors + field * n * k, x, 0, k);
    }
}

bool tl_tiny_lu_factorise(TlField field, size_t n, double *matrix, int *pivots) {
    return field == TL_REAL ? factorise(TL_REAL, n, matrix, pivots)
                            : factorise(TL_COMPLEX, n, matrix, pivots);
}

void tl_tiny_lu_solve(TlField field, size_t n, const double *factors, const int *pivots,
                      double *vector) {
    if (field == TL_REAL)
        solve(TL_REAL, n, factors, pivots, vector);
    else
        solve(TL_COMPLEX, n, factors, pivots, vector);
}
