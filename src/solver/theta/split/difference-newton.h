#pragma once

#include "solver/theta/split/substep.h"

/* NULL if its matrix does not fit. The step must outlive it. */
TlDifferenceNewton *tl_difference_newton_new(TlSubstep *step);
void tl_difference_newton_free(TlDifferenceNewton *newton);

/* Solves the step's equation for its v₁ and weight, and leaves the root at the front. */
bool tl_difference_newton_solve(TlDifferenceNewton *newton, double time);
