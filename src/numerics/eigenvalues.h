#pragma once

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

/* Square matrices are stored column after column. */

bool tl_all_finite(const double *values, size_t count);

/* These destroy `matrix`. False if it is not finite or LAPACK does not converge. */
bool tl_eigenvalues(double *matrix, size_t size, double complex *values);
bool tl_complex_eigenvalues(double complex *matrix, size_t size, double complex *values);
