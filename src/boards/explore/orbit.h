#pragma once

#include "boards/explore/curve.h"

/* A curve in the plane or in space, too long to keep, thinned as it arrives. It keeps the points at
 * which the curve turns. If those are still too many, it keeps whole arcs: some spread evenly over
 * the run, those with the extremes, and those that go where no other does. It never joins two arcs
 * that were not joined, so every line drawn lies on the curve. */
typedef struct TlOrbit TlOrbit;

/* A point is kept at least every `longest_gap` of time, so that a cursor can follow. */
TlOrbit *tl_orbit_new(double longest_gap);
void tl_orbit_free(TlOrbit *orbit);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlOrbit, tl_orbit_free)

/* `z` is NULL in the plane. */
void tl_orbit_append(TlOrbit *orbit, const double *times, const double *x, const double *y,
                     const double *z, size_t count);

/* What it has so far, with NaN between arcs. */
void tl_orbit_curves(const TlOrbit *orbit, TlCurve curves[3]);

bool tl_orbit_has_dropped_arcs(const TlOrbit *orbit);
