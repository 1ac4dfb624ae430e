#pragma once

#include "numerics/lu.h"

/* For lu.c. As LAPACK's getrf and getrs, except that the diagonal holds the pivots' reciprocals. */
bool tl_tiny_lu_factorise(TlField field, size_t n, double *matrix, int *pivots);
void tl_tiny_lu_solve(TlField field, size_t n, const double *factors, const int *pivots,
                      double *vector);
