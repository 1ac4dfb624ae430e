#pragma once

#include "analysis/continuation/equations.h"

/* The profile on a mesh that spreads its interpolation error evenly, at about `tolerance`, or as
 * near to that as the largest mesh allows. An equilibrium is just copied. */
TlProfile *tl_mesh_adapt(const TlEquations *equations, const TlProfile *profile, double tolerance);

/* The orbit with each interval cut in two. */
TlProfile *tl_mesh_bisect(const TlProfile *orbit);

bool tl_mesh_is_largest(const TlProfile *profile);

/* Whether the mesh has a point wherever the forcing switches. */
bool tl_mesh_has_breaks(const TlEquations *equations, const TlProfile *profile);
