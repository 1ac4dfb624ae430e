#pragma once

#include "analysis/continuation/equations.h"
#include "analysis/stability/characteristic.h"

/* The equations that a profile must satisfy: one for each state at each Gauss point, and one for
 * each conserved quantity. So there are three fewer than unknowns. */

/* False if the equations are undefined there. */
bool tl_defining_residual(const TlEquations *equations, const TlProfile *profile, double *residual);

/* The column counts the states node after node, and on into earlier periods, where it is negative.
 */
typedef struct {
    int row, column;
    double value;
} TlDefiningEntry;

typedef struct {
    GArray *entries; /* of the collocation equations by the states, in the order of the rows */
    size_t row_count, border_count;
    double *border;    /* the columns of the other unknowns, one after another */
    double *conserved; /* the rows of the conserved quantities by the states */
    bool reads_future; /* a delay is negative */
} TlDefiningJacobian;

/* NULL if a derivative is undefined. */
TlDefiningJacobian *tl_defining_jacobian_new(const TlEquations *equations,
                                             const TlProfile *profile);
void tl_defining_jacobian_free(TlDefiningJacobian *jacobian);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlDefiningJacobian, tl_defining_jacobian_free)

/* The linearisation at an equilibrium. NULL if a delay is negative or a derivative undefined. */
TlLinearSystem *tl_defining_linear_system(const TlEquations *equations, const TlProfile *profile);
