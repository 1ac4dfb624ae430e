#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Equations r(x) = 0, to be embedded as the first member of the caller's own struct. The caller
 * chooses the norm and the linear algebra. */
typedef struct TlNewtonSystem TlNewtonSystem;
struct TlNewtonSystem {
    size_t size;
    int most_iterations, most_halvings;
    /* The iterate and a candidate. They are swapped, so each may have more stored after its x. */
    double *point, *trial;
    double *correction;
    bool (*is_solved)(TlNewtonSystem *self);
    /* Writes the correction J⁻¹r at `point`, with a new Jacobian if `is_fresh`. Returns the norm
     * that the next residual must undercut, or NaN if there is no such Jacobian. */
    double (*correct)(TlNewtonSystem *self, bool is_fresh);
    /* The norm of r at `trial`: 0 if that is a solution, NaN if r is undefined there. */
    double (*measure)(TlNewtonSystem *self);
};

typedef enum {
    TL_NEWTON_SOLVED,
    TL_NEWTON_STALLED, /* no damped step lowers the residual */
    TL_NEWTON_FAILED,
} TlNewtonEnd;

/* Iterates from `point`, and leaves the last iterate there. */
TlNewtonEnd tl_newton_iterate(TlNewtonSystem *system);
