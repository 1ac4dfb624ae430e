#pragma once

#include "analysis/continuation/path.h"

enum {
    TL_MOST_UNSTABLE = 16, /* beyond so many unstable eigenvalues nothing is located */
};

/* Adds the bifurcations between two successive points of a path to `found`, in their order. Each
 * has been verified against its defining equations. Returns how many changes of stability it could
 * not verify. On a curve of Hopf points it looks for double Hopf points, and on others for none. */
size_t tl_locate_bifurcations(TlSolutionPath *path, const TlCurvePoint *from,
                              const TlCurvePoint *to, GPtrArray *found);

/* Whether the eigenvalues suggest crossings between `from` and `to` that cancel in the unstable
 * count. `before` is the point before those, or NULL. */
bool tl_crossings_may_cancel(const TlCurvePoint *before, const TlCurvePoint *from,
                             const TlCurvePoint *to);
