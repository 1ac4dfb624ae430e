#pragma once

#include "base/monitor.h"
#include "solver/outcome.h"

/* One step of a run, taken apart. */
typedef struct {
    double from, to;
    double iterates[TL_MAX_TERMS]; /* v₁ to v₁₀ of one state */
    double implicit;               /* what they approach; NaN if Newton finds nothing */
    /* hθL, with L the spectral radius of ∂f/∂y at the start of the step: about the factor by which
     * each term shrinks the distance. NaN if the model is too large for that. */
    double contraction;
} TlMagnifiedStep;

/* The step that contains `time`, or the nearest. Fails with TL_ERROR_STOPPED if the run ends before
 * it, or TL_ERROR_CANCELLED. */
bool tl_magnify(const TlExperiment *experiment, size_t state, double time, TlMagnifiedStep *step,
                TlMonitor *monitor, GError **error);
