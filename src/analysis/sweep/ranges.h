#pragma once

#include "analysis/continuation/equations.h"
#include "analysis/sweep/sweep.h"

/* A sweep's axes, for an analysis of the equation itself. TL_ERROR_OPTION unless each is of a
 * parameter. */
bool tl_sweep_parameter_ranges(const TlModel *model, const TlSweepAxis *axes, size_t axis_count,
                               TlParameterRange *ranges, GError **error);
