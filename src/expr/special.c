/* Gamma and Bessel functions, from the C library where it has them and else from GSL. */
#include "expr/special.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_sf_bessel.h>
#include <gsl/gsl_sf_psi.h>
#include <math.h>

/* A recurrence takes one step for each. */
static const double LONGEST_RECURRENCE = 1000;

/* GSL's own handler aborts the program. This serves all its users, as whatever has a graph links
 * this file. */
__attribute__((constructor)) static void let_gsl_return_errors(void) {
    gsl_set_error_handler_off();
}

double tl_log_gamma(double x) {
    int sign;
    return lgamma_r(x, &sign);
}

double tl_polygamma(double n, double x) {
    if (!(n >= 0 && n <= LONGEST_RECURRENCE && isfinite(x)))
        return NAN;
    /* GSL has the higher ones for x > 0 only: ψ⁽ⁿ⁾(x) = ψ⁽ⁿ⁾(x + 1) + n!/(−x)ⁿ⁺¹. */
    const int shift = n >= 2 && x < 0 && x > -LONGEST_RECURRENCE ? (int)ceil(-x) : 0;
    double sum = gsl_sf_psi_n((int)n, x + shift);
    for (int k = 0; k < shift; k++)
        sum += tgamma(n + 1) / pow(-(x + k), n + 1);
    return sum;
}

double tl_bessel_j(double order, double x) {
    if (!(fabs(order) <= LONGEST_RECURRENCE))
        return NAN;
    if (order == floor(order))
        return jn((int)order, x);
    if (x == 0 && order > 0)
        return 0;
    return x > 0 && isfinite(x) ? gsl_sf_bessel_Jnu(order, x) : NAN;
}

double tl_bessel_y(double order, double x) {
    if (!(fabs(order) <= LONGEST_RECURRENCE))
        return NAN;
    if (order == floor(order))
        return yn((int)order, x);
    return x > 0 && isfinite(x) ? gsl_sf_bessel_Ynu(order, x) : NAN;
}
