#pragma once

#include "boards/explore/curve.h"
#include "solver/outcome.h"

/* The last time before the values run away, in a run that stopped in this way; infinite if they do
 * not. Axes fitted to all of a blow-up would show a flat line and one spike. `true_size` is the
 * greatest magnitude that the values should have, or 0 if that is not known. */
double tl_calm_until(const TlCurve *curve, TlStop stop, double true_size);
