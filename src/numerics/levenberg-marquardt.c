/* GSL's Levenberg–Marquardt method, with bounds by an active set: r is evaluated at the projection
 * onto the box, and a parameter that the gradient presses against its bound is held there. */

#include "numerics/levenberg-marquardt.h"

#include <glib.h>
#include <gsl/gsl_blas.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <math.h>

/* Worse than any point that has residuals, with a square that is still finite. */
static const double NO_RESIDUAL = 1e140;

typedef struct {
    TlLeastSquares *problem;
    double *x, *residuals; /* evaluated last */
    bool is_known, is_defined;
} Point;

/* Returns the norm of the difference of the residuals; NaN if there is none. */
static double difference(TlLeastSquares *problem, const double *x, const double *residuals,
                         size_t j, double step, double *jacobian) {
    const size_t n = problem->residual_count, p = problem->parameter_count;
    g_autofree double *moved = g_memdup2(x, p * sizeof(double));
    g_autofree double *above = g_new(double, n), *below = g_new(double, n);
    double to = moved[j] = x[j] + step;
    const bool has_above = to <= problem->high[j] && problem->evaluate(problem, moved, above);
    double from = moved[j] = x[j] - step;
    const bool has_below = (problem->is_central || !has_above) && from >= problem->low[j] &&
                           problem->evaluate(problem, moved, below);
    to = has_above ? to : x[j];
    from = has_below ? from : x[j];
    double sum = 0;
    for (size_t i = 0; i < n; i++) {
        const double change =
            (has_above ? above[i] : residuals[i]) - (has_below ? below[i] : residuals[i]);
        jacobian[i * p + j] = to > from ? change / (to - from) : 0;
        sum += change * change;
    }
    return to > from ? sqrt(sum) : NAN;
}

void tl_least_squares_jacobian(TlLeastSquares *problem, const double *x, const double *residuals,
                               double *jacobian) {
    for (size_t j = 0; j < problem->parameter_count; j++) {
        const double range = problem->high[j] - problem->low[j], longest = problem->step * range;
        const double step = MIN(MAX(problem->step * fabs(x[j]), 1e-9 * longest), range / 4);
        const double change = difference(problem, x, residuals, j, step, jacobian);
        /* A parameter that happens to be near 0 gives no scale, and the change drowns in error. */
        const double wanted = problem->step * problem->size;
        if (change < wanted / 100 && step < longest / 4)
            difference(problem, x, residuals, j, MIN(step * wanted / change, longest), jacobian);
    }
}

static void move_to(Point *point, const gsl_vector *x) {
    TlLeastSquares *problem = point->problem;
    for (size_t j = 0; j < x->size; j++) {
        const double value = fmin(fmax(gsl_vector_get(x, j), problem->low[j]), problem->high[j]);
        point->is_known &= value == point->x[j];
        point->x[j] = value;
    }
    if (!point->is_known)
        point->is_defined = problem->evaluate(problem, point->x, point->residuals);
    point->is_known = true;
}

static int residuals_for_gsl(const gsl_vector *x, void *data, gsl_vector *f) {
    Point *point = data;
    move_to(point, x);
    for (size_t i = 0; i < f->size; i++)
        gsl_vector_set(f, i, point->is_defined ? point->residuals[i] : NO_RESIDUAL);
    return GSL_SUCCESS;
}

static int jacobian_for_gsl(const gsl_vector *x, void *data, gsl_matrix *jacobian) {
    Point *point = data;
    TlLeastSquares *problem = point->problem;
    move_to(point, x);
    tl_least_squares_jacobian(problem, point->x, point->residuals, jacobian->data);
    const gsl_vector_view residuals = gsl_vector_view_array(point->residuals, jacobian->size1);
    for (size_t j = 0; j < x->size; j++) {
        gsl_vector_view column = gsl_matrix_column(jacobian, j);
        double gradient;
        gsl_blas_ddot(&column.vector, &residuals.vector, &gradient);
        if (point->x[j] == (gradient > 0 ? problem->low[j] : problem->high[j]))
            gsl_vector_set_zero(&column.vector);
    }
    return GSL_SUCCESS;
}

static double sum_of_squares(const gsl_multifit_nlinear_workspace *workspace) {
    const double norm = gsl_blas_dnrm2(gsl_multifit_nlinear_residual(workspace));
    return norm * norm;
}

static TlLeastSquaresResult iterate(Point *point, gsl_multifit_nlinear_workspace *workspace,
                                    double *x) {
    TlLeastSquares *problem = point->problem;
    gsl_multifit_nlinear_fdf functions = {.f = residuals_for_gsl,
                                          .df = jacobian_for_gsl,
                                          .n = problem->residual_count,
                                          .p = problem->parameter_count,
                                          .params = point};
    const gsl_vector_view best = gsl_vector_view_array(x, functions.p);
    gsl_multifit_nlinear_init(&best.vector, &functions, workspace);
    TlLeastSquaresResult result = {sum_of_squares(workspace), false};
    int slow_steps = 0;
    for (size_t k = 0; k < problem->most_iterations && !result.has_converged; k++) {
        if (gsl_multifit_nlinear_iterate(workspace) != GSL_SUCCESS) {
            result.has_converged = true; /* no step, however short, gains anything */
            break;
        }
        memcpy(x, point->x, functions.p * sizeof(double));
        const double sum = sum_of_squares(workspace);
        const double exact_enough = problem->tolerance * problem->size / 100;
        slow_steps = result.sum_of_squares - sum <= problem->tolerance * sum ? slow_steps + 1 : 0;
        result = (TlLeastSquaresResult){sum, slow_steps == 2 || sqrt(sum) <= exact_enough};
        if (!problem->improved(problem, x))
            break;
        if (!gsl_vector_equal(gsl_multifit_nlinear_position(workspace), &best.vector))
            gsl_multifit_nlinear_init(&best.vector, &functions, workspace);
    }
    return result;
}

TlLeastSquaresResult tl_least_squares_minimise(TlLeastSquares *problem, double *x) {
    const size_t n = problem->residual_count, p = problem->parameter_count;
    g_autofree double *last = g_new0(double, p), *residuals = g_new(double, n);
    Point point = {.problem = problem, .x = last, .residuals = residuals};
    const gsl_vector_view start = gsl_vector_view_array(x, p);
    move_to(&point, &start.vector);
    memcpy(x, last, p * sizeof(double));

    gsl_multifit_nlinear_parameters settings = gsl_multifit_nlinear_default_parameters();
    settings.solver = gsl_multifit_nlinear_solver_svd; /* a held parameter's column is 0 */
    gsl_multifit_nlinear_workspace *workspace =
        point.is_defined ? gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &settings, n, p)
                         : NULL;
    if (!workspace)
        return (TlLeastSquaresResult){INFINITY, false};
    const TlLeastSquaresResult result = iterate(&point, workspace, x);
    gsl_multifit_nlinear_free(workspace);
    return result;
}
