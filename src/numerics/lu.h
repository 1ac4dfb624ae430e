#pragma once

#include "numerics/pattern.h"

#include <complex.h>

/* A square matrix and its LU factors, with partial pivoting. For one thread at a time. */
typedef struct TlLu TlLu;

/* The value is the doubles in one number. */
typedef enum {
    TL_REAL = 1,
    TL_COMPLEX = 2,
} TlField;

/* The matrix is given whole, column after column. A banded one is factorised as such. NULL if it
 * needs more than `most_bytes`. */
TlLu *tl_lu_new(size_t n, TlField field, size_t most_bytes);
/* The matrix is given as the entries of `pattern`, which must outlive it. This is the quicker one
 * for many matrices of one pattern, however small or full. NULL as above. */
TlLu *tl_lu_new_sparse(const TlPattern *pattern, TlField field, size_t most_bytes);
void tl_lu_free(TlLu *lu);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlLu, tl_lu_free)

/* To be filled anew before each tl_lu_factorise. */
double *tl_lu_matrix(TlLu *lu);
double complex *tl_lu_complex_matrix(TlLu *lu);
/* False if the matrix is singular, or its sparse factors do not fit. */
bool tl_lu_factorise(TlLu *lu);

/* The solution replaces `vector`. */
void tl_lu_solve(const TlLu *lu, double *vector);
void tl_lu_solve_complex(const TlLu *lu, double complex *vector);
/* Of a real matrix. */
bool tl_lu_determinant_is_positive(const TlLu *lu);
