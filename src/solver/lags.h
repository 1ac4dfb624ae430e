#pragma once

#include "model/experiment.h"

/* The length of each of the model's delays, NaN where it varies. Free with g_free. */
double *tl_constant_lags(const TlExperiment *experiment);
