#include "numerics/lu.h"

#include <glib.h>
#include <lapacke.h>
#include <string.h>

struct TlLu {
    lapack_int n;
    lapack_int below, above; /* the diagonals that are not all 0 */
    double *matrix, *column;
    lapack_int *pivots;
};

TlLu *tl_lu_new(size_t n, size_t most_bytes) {
    double *matrix = n * n * sizeof(double) <= most_bytes ? g_try_new(double, n *n) : NULL;
    if (!matrix)
        return NULL;
    TlLu *lu = g_new(TlLu, 1);
    *lu = (TlLu){(lapack_int)n, 0, 0, matrix, g_new(double, n), g_new(lapack_int, n)};
    return lu;
}

void tl_lu_free(TlLu *lu) {
    g_free(lu->matrix);
    g_free(lu->column);
    g_free(lu->pivots);
    g_free(lu);
}

double *tl_lu_matrix(TlLu *lu) {
    return lu->matrix;
}

/* In LAPACK's band storage, which has room for what pivoting adds. */
static lapack_int band_rows(const TlLu *lu) {
    return 2 * lu->below + lu->above + 1;
}

static bool is_banded(const TlLu *lu) {
    return band_rows(lu) < lu->n;
}

static double *dense_entry(const TlLu *lu, lapack_int i, lapack_int j) {
    return lu->matrix + i + (ptrdiff_t)lu->n * j;
}

static double *band_entry(const TlLu *lu, lapack_int i, lapack_int j) {
    return lu->matrix + (lu->below + lu->above + i - j) + (ptrdiff_t)band_rows(lu) * j;
}

static void measure_band(TlLu *lu) {
    lu->below = lu->above = 0;
    for (lapack_int j = 0; j < lu->n; j++) {
        for (lapack_int i = 0; i < lu->n; i++) {
            if (*dense_entry(lu, i, j) != 0) {
                lu->below = MAX(lu->below, i - j);
                lu->above = MAX(lu->above, j - i);
            }
        }
    }
}

/* In place: a packed column ends before the next dense one begins. */
static void pack_band(const TlLu *lu) {
    for (lapack_int j = 0; j < lu->n; j++) {
        memcpy(lu->column, dense_entry(lu, 0, j), (size_t)lu->n * sizeof(double));
        for (lapack_int i = j - lu->below - lu->above; i <= j + lu->below; i++)
            *band_entry(lu, i, j) = i >= 0 && i < lu->n ? lu->column[i] : 0;
    }
}

bool tl_lu_factorise(TlLu *lu) {
    measure_band(lu);
    if (!is_banded(lu))
        return LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, lu->n, lu->n, lu->matrix, lu->n, lu->pivots) ==
               0;
    pack_band(lu);
    return LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, lu->n, lu->n, lu->below, lu->above, lu->matrix,
                               band_rows(lu), lu->pivots) == 0;
}

void tl_lu_solve(const TlLu *lu, double *vector) {
    if (is_banded(lu))
        LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, 'N', lu->n, lu->below, lu->above, 1, lu->matrix,
                            band_rows(lu), lu->pivots, vector, lu->n);
    else
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', lu->n, 1, lu->matrix, lu->n, lu->pivots, vector,
                            lu->n);
}

bool tl_lu_determinant_is_positive(const TlLu *lu) {
    bool is_positive = true;
    for (lapack_int i = 0; i < lu->n; i++) {
        const double pivot = is_banded(lu) ? *band_entry(lu, i, i) : *dense_entry(lu, i, i);
        is_positive ^= (pivot < 0) != (lu->pivots[i] != i + 1);
    }
    return is_positive;
}
