#pragma once

#include "boards/explore/curve.h"

/* An error that oscillates passes through zero again and again, and on a log scale several such
 * curves become one tangle. This replaces those that dip too often within `times` by lines through
 * their peaks, and tells whether there were any. Wavering below `noise_floor` does not count. The
 * time before `divide` keeps at least one peak. */
bool tl_errors_join_peaks(TlCurve *errors, size_t count, TlRange times, double noise_floor,
                          double divide);
