#pragma once

#include "solver/outcome.h"

/* A state that runs away often ends the run in another state's equation, as u does in exp(u). For
 * such a stop this runs again to its last states and names the one that is to blame. Any other
 * outcome, and that of a run too long to repeat, is returned as it is. */
TlOutcome tl_blame_overflow(const TlExperiment *experiment, TlOutcome outcome);
