/* Gauss–Legendre rules from the eigenvectors of the Jacobi matrix (Golub and Welsch). */
#include "numerics/quadrature.h"

#include <glib.h>
#include <lapacke.h>
#include <math.h>

void tl_gauss_legendre(size_t count, double *nodes, double *weights) {
    const lapack_int order = (lapack_int)count;
    g_autofree double *vectors = g_new0(double, count *count);
    for (size_t i = 0; i < count; i++) {
        const double k = (double)i + 1;
        nodes[i] = 0.5;
        weights[i] = 0.5 * k / sqrt(4 * k * k - 1);
    }
    LAPACKE_dstev(LAPACK_COL_MAJOR, 'V', order, nodes, weights, vectors, order);
    for (size_t i = 0; i < count; i++)
        weights[i] = vectors[count * i] * vectors[count * i];
}
