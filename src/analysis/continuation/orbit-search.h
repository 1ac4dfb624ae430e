#pragma once

#include "analysis/continuation/path.h"

/* Periodic orbits to which the run at these parameter values returns, as TlCurvePoints of a branch
 * in the path's parameter. The one that the run approaches, if any, comes last and sets
 * `*is_approached`; the others are unstable ones that it passes. Each of a few ever longer runs
 * takes up to `work` operations. */
GPtrArray *tl_search_orbits(TlSolutionPath *path, const double values[2], double work,
                            bool *is_approached);
