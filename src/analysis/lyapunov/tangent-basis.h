#pragma once

#include "solver/lanes.h"

/* The tangent vectors of runs of a tangent model. Each vector is a function over the delay segment,
 * with the inner product
 *   ⟨u, v⟩ = Σ u(t)·v(t) over all states + Σ mean of u·v over the segment, for the delayed states.
 * Each state counts in units of its own size, so that the units of the model do not matter.
 * One basis serves all lanes in turn. */
typedef struct TlTangentBasis TlTangentBasis;

TlTangentBasis *tl_tangent_basis_new(const TlModel *model, size_t count, TlLanes *lanes);
void tl_tangent_basis_free(TlTangentBasis *basis);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlTangentBasis, tl_tangent_basis_free)

/* About how long the longest delay is at present. */
double tl_tangent_basis_longest_lag(TlTangentBasis *basis, size_t lane, const double *parameters,
                                    double time);

/* Lets the present states enlarge their scales. For the transient only. */
void tl_tangent_basis_note_sizes(TlTangentBasis *basis, size_t lane);

/* Gives the lane vectors in no special direction, the same ones every time. */
void tl_tangent_basis_scatter(TlTangentBasis *basis, size_t lane);

/* Gram–Schmidt, with the inner product over the newest `window` nodes. Writes the logarithm of each
 * vector's length, once the directions of those before it are taken out; NaN where rounding has
 * left nothing of it. `may_rescale` allows a change of scales, which spoils these logarithms. */
void tl_tangent_basis_orthonormalise(TlTangentBasis *basis, size_t lane, size_t window,
                                     bool may_rescale, double *log_lengths);
