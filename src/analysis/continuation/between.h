#pragma once

#include "analysis/continuation/path.h"

/* The point that lies a fraction of the way from one to another, on the latter's mesh. `normal`
 * is as a TlGuess's `along`; NULL stands for their difference. */
TlCurvePoint *tl_solution_path_solve_between(TlSolutionPath *path, const TlCurvePoint *from,
                                             const TlCurvePoint *to, double fraction,
                                             const TlProfile *normal);

/* The point between those two at which a parameter has this value, on an adapted mesh. */
TlCurvePoint *tl_solution_path_solve_for(TlSolutionPath *path, const TlCurvePoint *from,
                                         const TlCurvePoint *to, size_t parameter, double value);

/* Whether the path passes through `point` between two successive points of its own. */
bool tl_solution_path_passes(TlSolutionPath *path, const TlCurvePoint *from, const TlCurvePoint *to,
                             const TlCurvePoint *point);
