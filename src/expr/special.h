#pragma once

/* Special functions. Each is NaN where it is undefined, and safe on any thread. */

/* ln |Γ(x)| */
double tl_log_gamma(double x);
/* The derivative of ln Γ of order n + 1. */
double tl_polygamma(double n, double x);

/* Of any real order up to 1000 in size; for one that is not whole, x must not be negative. */
double tl_bessel_j(double order, double x);
double tl_bessel_y(double order, double x);
