/* LU factorisation with partial pivoting. Dense and banded matrices go to LAPACK, sparse ones to
 * KLU, and tiny ones to plain Gaussian elimination. */
#include "numerics/lu.h"

#include "numerics/lu-sparse.h"
#include "numerics/lu-tiny.h"

#include <lapacke.h>
#include <string.h>

enum {
    /* Up to here a library's calls cost more than its arithmetic. */
    LARGEST_TINY = 12,
};

struct TlLu {
    lapack_int n;
    TlField field;
    const TlPattern *pattern; /* or NULL */
    double *entries;          /* in the pattern's order */
    TlSparseLu *sparse;       /* or NULL, and then these hold the factors: */
    double *matrix, *column;
    int *pivots;
    lapack_int below, above; /* the diagonals that are not all 0 */
};

TlLu *tl_lu_new(size_t n, TlField field, size_t most_bytes) {
    const size_t bytes = n * n * field * sizeof(double);
    double *matrix = bytes <= most_bytes ? g_try_malloc(bytes) : NULL;
    if (!matrix)
        return NULL;
    TlLu *lu = g_new(TlLu, 1);
    *lu = (TlLu){.n = (lapack_int)n,
                 .field = field,
                 .matrix = matrix,
                 .column = g_new(double, n),
                 .pivots = g_new(int, n)};
    return lu;
}

TlLu *tl_lu_new_sparse(const TlPattern *pattern, TlField field, size_t most_bytes) {
    const size_t n = pattern->size, count = tl_pattern_count(pattern);
    TlLu *lu = NULL;
    if (n <= LARGEST_TINY || 2 * count > n * n) {
        lu = tl_lu_new(n, field, most_bytes);
    } else {
        const TlLu made = {.sparse = tl_sparse_lu_new(pattern, field, most_bytes)};
        lu = made.sparse ? g_memdup2(&made, sizeof made) : NULL;
    }
    if (lu) {
        lu->pattern = pattern;
        lu->entries = lu->matrix && count == n * n ? NULL : g_new0(double, field *count);
    }
    return lu;
}

void tl_lu_free(TlLu *lu) {
    g_clear_pointer(&lu->sparse, tl_sparse_lu_free);
    g_free(lu->entries);
    g_free(lu->matrix);
    g_free(lu->column);
    g_free(lu->pivots);
    g_free(lu);
}

double *tl_lu_matrix(TlLu *lu) {
    return lu->entries ? lu->entries : lu->matrix;
}

double complex *tl_lu_complex_matrix(TlLu *lu) {
    return (double complex *)tl_lu_matrix(lu);
}

static bool is_tiny(const TlLu *lu) {
    return lu->pattern && lu->n <= LARGEST_TINY;
}

/* In LAPACK's band storage, which has room for what pivoting adds. */
static lapack_int band_rows(const TlLu *lu) {
    return 2 * lu->below + lu->above + 1;
}

static bool is_banded(const TlLu *lu) {
    return !is_tiny(lu) && band_rows(lu) < lu->n;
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

static void scatter_entries(const TlLu *lu) {
    const TlPattern *pattern = lu->pattern;
    const size_t n = pattern->size, parts = lu->field;
    memset(lu->matrix, 0, n * n * parts * sizeof(double));
    for (size_t j = 0; j < n; j++) {
        for (size_t k = (size_t)pattern->starts[j]; k < (size_t)pattern->starts[j + 1]; k++) {
            double *entry = lu->matrix + parts * ((size_t)pattern->rows[k] + n * j);
            entry[0] = lu->entries[parts * k];
            entry[parts - 1] = lu->entries[parts * k + parts - 1];
        }
    }
}

bool tl_lu_factorise(TlLu *lu) {
    if (lu->sparse)
        return tl_sparse_lu_factorise(lu->sparse, lu->entries);
    if (lu->entries)
        scatter_entries(lu);
    if (is_tiny(lu))
        return tl_tiny_lu_factorise(lu->field, (size_t)lu->n, lu->matrix, lu->pivots);
    if (lu->field == TL_COMPLEX)
        return LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, lu->n, lu->n, (double complex *)lu->matrix,
                                   lu->n, lu->pivots) == 0;
    measure_band(lu);
    if (!is_banded(lu))
        return LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, lu->n, lu->n, lu->matrix, lu->n, lu->pivots) ==
               0;
    pack_band(lu);
    return LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, lu->n, lu->n, lu->below, lu->above, lu->matrix,
                               band_rows(lu), lu->pivots) == 0;
}

void tl_lu_solve(const TlLu *lu, double *vector) {
    if (lu->sparse)
        tl_sparse_lu_solve(lu->sparse, vector);
    else if (is_tiny(lu))
        tl_tiny_lu_solve(lu->field, (size_t)lu->n, lu->matrix, lu->pivots, vector);
    else if (lu->field == TL_COMPLEX)
        LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', lu->n, 1, (const double complex *)lu->matrix,
                            lu->n, lu->pivots, (double complex *)vector, lu->n);
    else if (is_banded(lu))
        LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, 'N', lu->n, lu->below, lu->above, 1, lu->matrix,
                            band_rows(lu), lu->pivots, vector, lu->n);
    else
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', lu->n, 1, lu->matrix, lu->n, lu->pivots, vector,
                            lu->n);
}

void tl_lu_solve_complex(const TlLu *lu, double complex *vector) {
    tl_lu_solve(lu, (double *)vector);
}

bool tl_lu_determinant_is_positive(const TlLu *lu) {
    if (lu->sparse)
        return tl_sparse_lu_determinant_is_positive(lu->sparse);
    bool is_positive = true;
    for (lapack_int i = 0; i < lu->n; i++) {
        const double pivot = is_banded(lu) ? *band_entry(lu, i, i) : *dense_entry(lu, i, i);
        is_positive ^= (pivot < 0) != (lu->pivots[i] != i + 1);
    }
    return is_positive;
}
