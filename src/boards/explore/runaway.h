#pragma once

#include "boards/explore/curve.h"
#include "solver/outcome.h"

/* The last time before the values run away, in a run that stopped in this way; infinite if they do
 * not. Axes fitted to all of a blow-up would show a flat line and one spike. */
double tl_runaway_time(const TlCurve *curve, TlStop stop);
