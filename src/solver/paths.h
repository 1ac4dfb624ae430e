#pragma once

#include "solver/solver.h"

enum {
    TL_BATCH_PATHS = 32,
};

/* Runs of one experiment on successive paths of its noise, read together at rising times. The size
 * of a batch is the same on every processor, and so are sums over it. For one thread at a time. */
typedef struct TlPaths TlPaths;

/* `count` paths, at most TL_BATCH_PATHS, from the number `first` on. */
TlPaths *tl_paths_new(const TlExperiment *experiment, uint32_t first, size_t count,
                      const size_t *quantities, size_t quantity_count);
void tl_paths_free(TlPaths *paths);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlPaths, tl_paths_free)

/* Writes values[quantity * TL_BATCH_PATHS + path]. The outcome is TL_STOP_NONE, or says that the
 * monitor cancelled or why a path did not get there, as tl_lanes_outcome does. */
TlOutcome tl_paths_read(TlPaths *paths, double time, double *values, TlMonitor *monitor);
