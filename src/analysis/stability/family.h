#pragma once

#include "analysis/stability/conserved.h"
#include "analysis/stability/equilibrium-solver.h"

/* Equilibria that are not isolated, but lie on a curve, a surface or a larger manifold. */

/* Its dimension at an equilibrium: 0 if that is isolated, or where manifolds cross. */
size_t tl_family_dimension(TlEquilibriumSolver *newton, const double *equilibrium);

/* Moves an equilibrium along its family to where the conserved quantities have the values of the
 * experiment's run. False if there is no such place. */
bool tl_family_match_run(TlEquilibriumSolver *newton, const TlConserved *conserved,
                         double *equilibrium, TlMonitor *monitor);
