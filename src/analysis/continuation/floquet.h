#pragma once

#include "analysis/continuation/equations.h"

#include <complex.h>

/* An orbit's stability is undecided unless its multipliers are this accurate, relative to the
 * largest if that exceeds 1. */
#define TL_MULTIPLIER_ACCURACY 1e-6

/* The Floquet multipliers of an orbit as double complex, largest first, with both of a pair and
 * without the trivial ones: all that are not well inside the unit circle, and `count` or so in all,
 * as far as they exceed `negligible`. `error` is that of the trivial multiplier, or with forcing
 * the change on a finer mesh. NULL if they cannot be computed. */
GArray *tl_floquet_multipliers(const TlEquations *equations, const TlProfile *orbit, size_t count,
                               double negligible, double *error);
