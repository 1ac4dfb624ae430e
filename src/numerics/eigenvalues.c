/* All eigenvalues of a dense matrix, by LAPACK's QR algorithm. */
#include "numerics/eigenvalues.h"

#include <glib.h>
#include <lapacke.h>
#include <math.h>

bool tl_all_finite(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

bool tl_eigenvalues(double *matrix, size_t size, double complex *values) {
    const lapack_int n = (lapack_int)size;
    g_autofree double *parts = g_new0(double, 2 * size);
    if (!tl_all_finite(matrix, size * size) ||
        LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, matrix, n, parts, parts + size, NULL, 1, NULL,
                      1) != 0)
        return false;
    for (size_t i = 0; i < size; i++)
        values[i] = parts[i] + I * parts[size + i];
    return true;
}

bool tl_complex_eigenvalues(double complex *matrix, size_t size, double complex *values) {
    const lapack_int n = (lapack_int)size;
    return tl_all_finite((const double *)matrix, 2 * size * size) &&
           LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', n, matrix, n, values, NULL, 1, NULL, 1) == 0;
}
