#pragma once

#include "solver/adaptive/iteration-matrix.h"

/* The greatest real part that it finds among the roots of det M(λ) = 0 with |λ| from `least` to
 * `most`; 0 if none is positive. It uses the factorisation `which`, and 2n numbers of `work`. */
double tl_fast_growth_rate(TlIterationMatrix *matrix, size_t n, size_t which, double least,
                           double most, double complex *work);
