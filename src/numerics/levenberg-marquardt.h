#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Minimises ‖r(x)‖² within a box. A problem with state embeds this struct as its first member. */
typedef struct TlLeastSquares TlLeastSquares;
struct TlLeastSquares {
    size_t parameter_count, residual_count; /* no fewer residuals than parameters */
    const double *low, *high;
    double size; /* the norm of what the residuals are differences of */

    double step; /* of the finite differences, relative */
    bool is_central;
    double tolerance; /* it ends once a step gains less than this share of ‖r‖² */
    size_t most_iterations;

    /* False if there are no residuals at x. */
    bool (*evaluate)(TlLeastSquares *self, const double *x, double *residuals);
    /* Hears of each better point, and returns whether to go on. */
    bool (*improved)(TlLeastSquares *self, const double *x);
};

typedef struct {
    double sum_of_squares; /* infinite if there are no residuals at the start */
    bool has_converged;
} TlLeastSquaresResult;

TlLeastSquaresResult tl_least_squares_minimise(TlLeastSquares *problem, double *x);

/* ∂r/∂x, row after row, given the residuals at x. A column that cannot be had is 0. */
void tl_least_squares_jacobian(TlLeastSquares *problem, const double *x, const double *residuals,
                               double *jacobian);
