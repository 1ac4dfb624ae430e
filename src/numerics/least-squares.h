#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Matrices of any shape and rank, column after column. These destroy `matrix`. */

/* The shortest x that minimises |Ax − b|, where directions weaker than `tolerance` times the
 * strongest count as null. It replaces b in `vector`, which has room for both. */
bool tl_least_squares(double *matrix, size_t rows, size_t columns, double tolerance,
                      double *vector);

/* An orthonormal basis of the vectors c with |cᵀA| below about `tolerance`, one after another.
 * NULL if `*count` is 0. Free with g_free. */
double *tl_left_null_space(double *matrix, size_t rows, size_t columns, double tolerance,
                           size_t *count);
