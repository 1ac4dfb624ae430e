#pragma once

#include "analysis/continuation/defining-system.h"

/* A linear condition on a change of a profile: that it be orthogonal to `normal`, or, if that is
 * NULL, that it leave one of the two parameters alone. */
typedef struct {
    const TlProfile *normal;
    size_t parameter;
} TlHyperplane;

#define TL_FIXED_PARAMETERS ((const TlHyperplane[]){{NULL, 0}, {NULL, 1}})

/* Newton's method within two hyperplanes through `profile`, whose normals are on its mesh. On
 * success `tangents`, unless NULL, gets two new unit tangents of the surface of solutions: the
 * first crosses the first hyperplane and stays in the second, and the other the other way round. */
bool tl_correct(const TlEquations *equations, TlProfile *profile, const TlHyperplane *planes,
                TlProfile *tangents[2]);

/* The factors of Newton's matrix: the defining system's Jacobian, bordered by a row for the period
 * and one for each hyperplane. */
typedef struct TlBordered TlBordered;

/* NULL if it is singular or undefined. */
TlBordered *tl_bordered_new(const TlEquations *equations, const TlProfile *profile,
                            const TlHyperplane planes[2]);
void tl_bordered_free(TlBordered *bordered);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlBordered, tl_bordered_free)

/* The solution replaces `vector`. */
void tl_bordered_solve(const TlBordered *bordered, double *vector);
