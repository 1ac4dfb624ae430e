#pragma once

#include "analysis/continuation/branch.h"

/* The period of the equations in a state, as 2π for a pendulum's angle; 0 if they have none. It
 * holds at both sets of the free parameters' values. */
double tl_period_in_state(const TlEquations *equations, size_t state, const double one[2],
                          const double other[2]);

/* A branch of equilibria that has closed a turn before its last point is made to run from half a
 * turn before that point to half a turn after it, where the run is. Others stay as they are. */
void tl_branch_centre_turn(TlBranch *branch, TlSolutionPath *path);
