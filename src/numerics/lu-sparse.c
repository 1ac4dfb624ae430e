/* Sparse LU by SuiteSparse's KLU. The ordering is found once for the pattern, and the pivots of one
 * matrix serve the next ones for as long as the factors do not grow. */
#include "numerics/lu-sparse.h"

#include <suitesparse/klu.h>

/* A diagonal entry is the pivot if it has this share of its column's largest. */
static const double PIVOT_THRESHOLD = 0.1;
/* Beside that of the matrix for which the pivots were chosen. */
static const double MOST_GROWTH = 100;

struct TlSparseLu {
    const TlPattern *pattern;
    bool is_complex;
    klu_common common;
    klu_symbolic *ordering;
    klu_numeric *factors;
    double reciprocal_growth;
};

TlSparseLu *tl_sparse_lu_new(const TlPattern *pattern, TlField field, size_t most_bytes) {
    TlSparseLu *lu = g_new(TlSparseLu, 1);
    *lu = (TlSparseLu){.pattern = pattern, .is_complex = field == TL_COMPLEX};
    klu_defaults(&lu->common);
    lu->common.tol = PIVOT_THRESHOLD;
    lu->ordering = klu_analyze((int)pattern->size, pattern->starts, pattern->rows, &lu->common);
    const double entry_bytes = (double)(field * sizeof(double) + sizeof(int));
    if (!lu->ordering || (lu->ordering->lnz + lu->ordering->unz) * entry_bytes > (double)most_bytes)
        g_clear_pointer(&lu, tl_sparse_lu_free);
    return lu;
}

static void drop_factors(TlSparseLu *lu) {
    (lu->is_complex ? klu_z_free_numeric : klu_free_numeric)(&lu->factors, &lu->common);
}

void tl_sparse_lu_free(TlSparseLu *lu) {
    drop_factors(lu);
    klu_free_symbolic(&lu->ordering, &lu->common);
    g_free(lu);
}

static double reciprocal_growth(TlSparseLu *lu, double *entries) {
    (lu->is_complex ? klu_z_rgrowth : klu_rgrowth)(lu->pattern->starts, lu->pattern->rows, entries,
                                                   lu->ordering, lu->factors, &lu->common);
    return lu->common.rgrowth;
}

static bool refactorise(TlSparseLu *lu, double *entries) {
    /* A block of one entry is not tested for 0 here, but makes the estimate of the condition 0. */
    return (lu->is_complex ? klu_z_refactor : klu_refactor)(lu->pattern->starts, lu->pattern->rows,
                                                            entries, lu->ordering, lu->factors,
                                                            &lu->common) &&
           (lu->is_complex ? klu_z_rcond : klu_rcond)(lu->ordering, lu->factors, &lu->common) &&
           lu->common.rcond > 0 &&
           MOST_GROWTH * reciprocal_growth(lu, entries) > lu->reciprocal_growth;
}

bool tl_sparse_lu_factorise(TlSparseLu *lu, double *entries) {
    if (lu->factors && refactorise(lu, entries))
        return true;
    drop_factors(lu);
    lu->factors = (lu->is_complex ? klu_z_factor : klu_factor)(
        lu->pattern->starts, lu->pattern->rows, entries, lu->ordering, &lu->common);
    if (lu->factors)
        lu->reciprocal_growth = reciprocal_growth(lu, entries);
    return lu->factors;
}

void tl_sparse_lu_solve(TlSparseLu *lu, double *vector) {
    (lu->is_complex ? klu_z_solve : klu_solve)(lu->ordering, lu->factors, (int)lu->pattern->size, 1,
                                               vector, &lu->common);
}

static bool is_odd(const int *permutation, size_t n) {
    g_autofree bool *seen = g_new0(bool, n);
    bool odd = false;
    for (size_t first = 0; first < n; first++) {
        for (size_t i = first; !seen[i]; i = (size_t)permutation[i]) {
            seen[i] = true;
            odd ^= i != first;
        }
    }
    return odd;
}

bool tl_sparse_lu_determinant_is_positive(const TlSparseLu *lu) {
    const size_t n = lu->pattern->size;
    const double *diagonal = lu->factors->Udiag;
    bool is_positive = is_odd(lu->factors->Pnum, n) == is_odd(lu->ordering->Q, n);
    for (size_t i = 0; i < n; i++)
        is_positive ^= diagonal[i] < 0;
    return is_positive;
}
