/* From the singular values of the Jacobian J, with its columns scaled to length 1 so that units do
 * not matter: (JᵀJ)⁺ = V S⁻² Vᵀ. A parameter with a share in the null space is not determined. */

#include "analysis/fit/covariance.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>
#include <math.h>

/* Ten times and more what the finite differences can resolve. */
static const double NULL_SINGULAR_VALUE = 2e-6, NO_EFFECT = 1e-6;
static const double NULL_SHARE = 1e-3;

static void scale_columns(const TlLeastSquares *problem, const double *x, gsl_matrix *jacobian,
                          double *lengths, TlIdentifiability *kinds) {
    for (size_t j = 0; j < problem->parameter_count; j++) {
        gsl_vector_view column = gsl_matrix_column(jacobian, j);
        const double range = problem->high[j] - problem->low[j];
        lengths[j] = gsl_blas_dnrm2(&column.vector);
        if (!(lengths[j] * MAX(range, fabs(x[j])) > NO_EFFECT * problem->size))
            kinds[j] = TL_PARAMETER_HAS_NO_EFFECT;
        else if (x[j] == problem->low[j] || x[j] == problem->high[j])
            kinds[j] = TL_PARAMETER_IS_ON_BOUND;
        if (kinds[j] != TL_PARAMETER_IS_DETERMINED)
            lengths[j] = INFINITY;
        gsl_vector_scale(&column.vector, 1 / lengths[j]);
    }
}

void tl_covariance_at(TlLeastSquares *problem, const double *x, const double *residuals,
                      TlCovariance *covariance) {
    const size_t n = problem->residual_count, p = problem->parameter_count;
    g_autofree double *jacobian = g_new(double, n *p);
    tl_least_squares_jacobian(problem, x, residuals, jacobian);
    double lengths[TL_MOST_FREE] = {0}, singular[TL_MOST_FREE], work[TL_MOST_FREE];
    double right[TL_MOST_FREE * TL_MOST_FREE];
    gsl_matrix_view u = gsl_matrix_view_array(jacobian, n, p);
    gsl_matrix_view v = gsl_matrix_view_array(right, p, p);
    gsl_vector_view s = gsl_vector_view_array(singular, p), w = gsl_vector_view_array(work, p);
    *covariance = (TlCovariance){0};
    scale_columns(problem, x, &u.matrix, lengths, covariance->kinds);
    gsl_linalg_SV_decomp(&u.matrix, &v.matrix, &s.vector, &w.vector);

    for (size_t k = 0; k < p; k++) {
        if (!(singular[k] > NULL_SINGULAR_VALUE)) {
            for (size_t j = 0; j < p; j++)
                if (covariance->kinds[j] == TL_PARAMETER_IS_DETERMINED &&
                    fabs(right[j * p + k]) > NULL_SHARE)
                    covariance->kinds[j] = TL_PARAMETER_IS_CONFOUNDED;
            continue;
        }
        covariance->rank++;
        double projection = 0;
        for (size_t i = 0; i < n; i++)
            projection += jacobian[i * p + k] * residuals[i];
        for (size_t j = 0; j < p; j++) {
            const double entry = right[j * p + k] / (singular[k] * lengths[j]);
            covariance->step[j] -= entry * projection;
            for (size_t l = 0; l < p; l++)
                covariance->matrix[j][l] += entry * right[l * p + k] / (singular[k] * lengths[l]);
        }
    }
}
