#pragma once

#include "analysis/oscillation/peaks.h"
#include "solver/event-log.h"
#include "solver/grid.h"

/* A maximum at an event's jump lies between two nodes. This gives it the value and the time that
 * the solver found, for one series of a TlPeaks. */
typedef struct {
    TlEventLog *log; /* of that one quantity; NULL without events */
    TlGrid grid;
    GArray *tops; /* of TlPeak: the upper sides of the latest jumps */
} TlJumps;

void tl_jumps_clear(TlJumps *jumps);

/* Before a block from `node` on is scanned: raises the node beside each jump to the jump's upper
 * side, and takes those firings from the log. `values` has the row before the block too. */
void tl_jumps_raise_nodes(TlJumps *jumps, double *values, size_t stride, uint64_t node,
                          size_t rows);

/* Makes a peak that was found at such a node exact. */
void tl_jumps_refine(TlJumps *jumps, TlPeak *peak);
