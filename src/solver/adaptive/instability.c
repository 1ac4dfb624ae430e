/* Looks for growing modes that are too fast for the step. An L-stable method damps these, and then
 * follows a slow branch that the true solution leaves. From shifts near both axes,
 * inverse iteration picks the nearest characteristic root, and Newton's method on M(λ)v = 0 (Ruhe's
 * nonlinear inverse iteration) refines it. Only a root that has converged counts. */
#include "solver/adaptive/instability.h"

#include <math.h>

enum {
    MOST_SHIFTS = 80,
    FIRST_ITERATIONS = 8,
    MOST_NEWTON_STEPS = 10,
};

static const double SHIFT_RATIO = 1.73;

/* v ← M⁻¹M′v, normalised. Returns the distance from the root to λ that this suggests. */
static double complex iterate(const TlIterationMatrix *matrix, size_t n, const TlLu *lu,
                              double complex lambda, double complex *vector) {
    double complex *image = vector + n, overlap = 0;
    tl_iteration_matrix_derivative(matrix, lambda, vector, image);
    tl_lu_solve_complex(lu, image);
    double square = 0;
    for (size_t i = 0; i < n; i++) {
        overlap += conj(image[i]) * vector[i];
        square += creal(image[i]) * creal(image[i]) + cimag(image[i]) * cimag(image[i]);
    }
    const double factor = 1 / sqrt(square);
    for (size_t i = 0; i < n; i++)
        vector[i] = factor * image[i];
    return overlap / square;
}

static double growth_near(TlIterationMatrix *matrix, size_t n, size_t which, double complex lambda,
                          double least, double complex *vector) {
    for (size_t i = 0; i < n; i++)
        vector[i] = 1 + (double)(i * 7919 % 13) * (i % 2 ? -0.3 : 0.2);
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        const TlLu *lu = tl_iteration_matrix_factorise(matrix, which, lambda);
        if (!lu)
            return creal(lambda);
        double complex distance = 0;
        for (size_t i = 0; i < (step == 0 ? MIN(FIRST_ITERATIONS, n + 1) : 1); i++)
            distance = iterate(matrix, n, lu, lambda, vector);
        lambda -= distance;
        const double size = cabs(lambda);
        if (!(size > least && size > 0.2 * cabs(distance) && creal(lambda) > -0.5 * size))
            break;
        if (step > 0 && cabs(distance) < 1e-3 * fabs(creal(lambda)))
            return creal(lambda);
    }
    return 0;
}

double tl_fast_growth_rate(TlIterationMatrix *matrix, size_t n, size_t which, double least,
                           double most, double complex *work) {
    double rate = 0, shift = least;
    for (int k = 0; k < MOST_SHIFTS && shift < most; k++) {
        const double complex lambda = shift * (k % 2 ? 1 + 0.5 * I : 0.2 + I);
        rate = fmax(rate, growth_near(matrix, n, which, lambda, least, work));
        shift *= SHIFT_RATIO;
    }
    return rate;
}
