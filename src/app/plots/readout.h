#pragma once

#include "plot/data/probe.h"

/* The lines that the cursor shows: the values at `reading`, or without one, at the pixel. NULL if
 * there are none. */
char *tl_readout(const TlPlot *plot, const TlFrame *frame, const TlReading *reading, double pixel_x,
                 double pixel_y);

/* The value in the fewest digits that still place it to about a thousandth of the range. */
double tl_round_within(double value, TlRange range, bool is_log);
