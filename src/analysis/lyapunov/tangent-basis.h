#pragma once

#include "solver/lanes.h"

/* The tangent vectors of runs of a tangent model. Each vector is a function over the delay segment,
 * with the inner product
 *   ⟨u, v⟩ = Σ u(t)·v(t) over all states + Σ mean of u·v over the segment, for the delayed states.
 * One basis serves all lanes in turn. */
typedef struct TlTangentBasis TlTangentBasis;

TlTangentBasis *tl_tangent_basis_new(const TlModel *model, size_t count, TlLanes *lanes);
void tl_tangent_basis_free(TlTangentBasis *basis);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlTangentBasis, tl_tangent_basis_free)

/* About how long the longest delay is at present. */
double tl_tangent_basis_longest_lag(TlTangentBasis *basis, size_t lane, const double *parameters,
                                    double time);

/* Gives the lane vectors in no special direction, the same ones every time. */
void tl_tangent_basis_scatter(TlTangentBasis *basis, size_t lane);

/* Gram–Schmidt, with the inner product over the newest `window` nodes. Writes the logarithm of each
 * vector's length, once the directions of those before it are taken out; NaN where rounding has
 * left nothing of it. */
void tl_tangent_basis_orthonormalise(TlTangentBasis *basis, size_t lane, size_t window,
                                     double *log_lengths);
