/* Rank-deficient least squares and null spaces, by LAPACK's QR with column pivoting. */
#include "numerics/least-squares.h"

#include <glib.h>
#include <lapacke.h>
#include <math.h>

bool tl_least_squares(double *matrix, size_t rows, size_t columns, double tolerance,
                      double *vector) {
    g_autofree lapack_int *pivots = g_new0(lapack_int, columns);
    lapack_int rank = 0;
    return LAPACKE_dgelsy(LAPACK_COL_MAJOR, (lapack_int)rows, (lapack_int)columns, 1, matrix,
                          (lapack_int)rows, vector, (lapack_int)MAX(rows, columns), pivots,
                          tolerance, &rank) == 0;
}

double *tl_left_null_space(double *matrix, size_t rows, size_t columns, double tolerance,
                           size_t *count) {
    const lapack_int m = (lapack_int)rows;
    const size_t reflections = MIN(rows, columns);
    g_autofree lapack_int *pivots = g_new0(lapack_int, columns);
    g_autofree double *factors = g_new0(double, reflections);
    *count = 0;
    if (LAPACKE_dgeqp3(LAPACK_COL_MAJOR, m, (lapack_int)columns, matrix, m, pivots, factors) != 0)
        return NULL;
    size_t rank = 0;
    while (rank < reflections && fabs(matrix[rank + rows * rank]) > tolerance)
        rank++;
    if (rank == rows)
        return NULL;
    *count = rows - rank;
    double *basis = g_new0(double, *count *rows);
    for (size_t k = 0; k < *count; k++)
        basis[rank + k + rows * k] = 1;
    LAPACKE_dormqr(LAPACK_COL_MAJOR, 'L', 'N', m, (lapack_int)*count, (lapack_int)reflections,
                   matrix, m, factors, basis, m);
    return basis;
}
