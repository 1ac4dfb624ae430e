#pragma once

#include "solver/adaptive/delays.h"

/* A TlLag for each of the model's delays, then one for each time at which a limit of an integral
 * reads the past. Their nodes are those of `graph`, a copy of the model's, to which it adds;
 * without integrals it may be NULL. */
GArray *tl_lag_list(const TlExperiment *experiment, TlGraph *graph);
