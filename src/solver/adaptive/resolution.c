#include "solver/adaptive/resolution.h"

#include <float.h>
#include <math.h>

double tl_time_resolution(const TlExperiment *experiment, double time) {
    const double least =
        MAX(fabs(experiment->start), 1e-15 * (experiment->end - experiment->start));
    return TL_ULPS_PER_RESOLUTION * DBL_EPSILON * MAX(fabs(time), least);
}

double tl_future_slack(const TlExperiment *experiment, double time) {
    return tl_time_resolution(experiment, time) +
           CLAMP(100 * experiment->method.tolerance, 1e-11, 1e-2) * fabs(time - experiment->start);
}
