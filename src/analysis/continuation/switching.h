#pragma once

#include "analysis/continuation/point.h"

/* The first point of the branch that is born at a Hopf, branch or doubling point of a branch in
 * `parameter`; its first tangent points along the new branch. NULL if there is none to follow. */
TlCurvePoint *tl_switch_branch(const TlEquations *equations, const TlCurvePoint *bifurcation,
                               size_t parameter);
