#pragma once

#include "analysis/continuation/equations.h"

/* The period of the equations in a state, as 2π for a pendulum's angle; 0 if they have none. It
 * holds at both sets of the free parameters' values. */
double tl_period_in_state(const TlEquations *equations, size_t state, const double one[2],
                          const double other[2]);
