#pragma once

#include "numerics/lu.h"

/* For lu.c, whose functions these follow. */
typedef struct TlSparseLu TlSparseLu;

TlSparseLu *tl_sparse_lu_new(const TlPattern *pattern, TlField field, size_t most_bytes);
void tl_sparse_lu_free(TlSparseLu *lu);

bool tl_sparse_lu_factorise(TlSparseLu *lu, double *entries);
void tl_sparse_lu_solve(TlSparseLu *lu, double *vector);
bool tl_sparse_lu_determinant_is_positive(const TlSparseLu *lu);
