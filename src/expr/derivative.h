#pragma once

#include "expr/graph.h"

/* Says how fast one input changes: a TL_OP_TIME, _PARAMETER, _STATE or _PAST node. A past value
 * is an input of its own; the derivative does not look into its time. */
typedef struct {
    TlNodeId input, rate;
} TlSeed;

/* Adds to `graph` the derivatives of `roots` in the direction that the seeds give; inputs without a
 * seed stay fixed. One seed with the rate 1 gives a column of a Jacobian. A derivative that is zero
 * by its structure is the constant 0. */
void tl_derive(TlGraph *graph, const TlNodeId *roots, size_t root_count, const TlSeed *seeds,
               size_t seed_count, TlNodeId *derivatives);

/* Below this size numbers count as having underflowed, so that their rounding error is absolute. It
 * is well above DBL_MIN, as arithmetic on subnormal numbers is slow. */
#define TL_UNDERFLOW 0x1p-960

/* |value|, or TL_UNDERFLOW for less: the bound on the rounding of the value itself. */
TlNodeId tl_own_rounding(TlGraph *graph, TlNodeId value);

/* Adds bounds on the rounding errors of `roots`, in units of the machine's epsilon, where each
 * seed's rate is such a bound for its input. What depends on no seeded input counts as exact. */
void tl_bound_rounding(TlGraph *graph, const TlNodeId *roots, size_t root_count,
                       const TlSeed *seeds, size_t seed_count, TlNodeId *bounds);
