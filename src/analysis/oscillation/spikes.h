#pragma once

#include "analysis/oscillation/peaks.h"
#include "solver/solver.h"

/* An adaptive method may follow a spike that is far narrower than the spacing at which it was
 * sampled. This looks again at such maxima, in their order, with a second solver. */
typedef struct {
    const TlExperiment *experiment;
    size_t quantity;
    double start, spacing; /* of the nodes that the peaks count */
    TlSolver *solver;      /* once it is needed */
} TlSpikes;

void tl_spikes_clear(TlSpikes *spikes);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlSpikes, tl_spikes_clear)

/* Leaves a peak as it is if it is well resolved, or if the method has nothing between its nodes. */
void tl_spikes_refine(TlSpikes *spikes, TlPeak *peak, TlMonitor *monitor);
