#pragma once

#include "model/experiment.h"

/* About how many seconds one run takes in a lane of native code. It is a formula and not a
 * measurement, so that what is chosen by it, and so each figure, is the same on every machine. */
double tl_run_cost(const TlExperiment *experiment);
