#pragma once

#include "analysis/continuation/equations.h"

/* The first Lyapunov coefficient Re(c₁)/ω at a Hopf point with the roots ±iω, for an eigenvector of
 * length 1: negative if the bifurcation is supercritical. It is 0 where it cannot be told from 0,
 * as in a linear equation. */
double tl_first_lyapunov_coefficient(const TlEquations *equations, const TlProfile *equilibrium,
                                     double frequency);

/* The equilibrium as an orbit of the period 2π/ω, and in `direction` the oscillation that starts
 * there. NULL if there is no eigenvector. */
TlProfile *tl_hopf_orbit(const TlEquations *equations, const TlProfile *equilibrium,
                         double frequency, TlProfile **direction);
