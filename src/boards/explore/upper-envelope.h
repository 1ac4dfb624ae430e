#pragma once

#include "boards/explore/curve.h"

/* An error that oscillates passes through zero again and again, and on a log scale several such
 * curves become one tangle. This gives those that dip too often within `times` an upper envelope,
 * which no point of theirs exceeds on that scale, and leaves the others' empty. It tells whether
 * there were any. Wavering below `noise_floor` does not count. */
bool tl_upper_envelopes(const TlCurve *errors, size_t count, TlRange times, double noise_floor,
                        TlCurve *envelopes);
