#pragma once

#include "model/experiment.h"

enum {
    TL_ULPS_PER_RESOLUTION = 8,
};

/* Times that are closer than this, near `time`, differ only by rounding. */
double tl_time_resolution(const TlExperiment *experiment, double time);
/* How far ahead of `time` the solution's own error may put a delayed time that depends on it. */
double tl_future_slack(const TlExperiment *experiment, double time);
