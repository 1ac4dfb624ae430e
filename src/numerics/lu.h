#pragma once

#include <stdbool.h>
#include <stddef.h>

/* A square matrix and its factors with partial pivoting, by LAPACK. A banded one, such as a
 * discretised diffusion has, is factorised as such. */
typedef struct TlLu TlLu;

/* NULL if it needs more than `most_bytes`. */
TlLu *tl_lu_new(size_t n, size_t most_bytes);
void tl_lu_free(TlLu *lu);

/* To be filled, column after column, before each tl_lu_factorise. */
double *tl_lu_matrix(TlLu *lu);
/* False if the matrix is singular. */
bool tl_lu_factorise(TlLu *lu);

/* The solution replaces `vector`. */
void tl_lu_solve(const TlLu *lu, double *vector);
bool tl_lu_determinant_is_positive(const TlLu *lu);
