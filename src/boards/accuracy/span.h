#pragma once

#include "analysis/accuracy/error-norm.h"
#include "boards/passes.h"

/* The span of time over which the accuracy boards compare a method with the true solution. */

/* The error norm for the job's problem. The cache owns it. */
TlErrorNorm *tl_job_error_norm(TlJob *job);

/* view.until, within the run; NaN unless it is set and after the start. */
double tl_view_until(const TlExperiment *experiment);
void tl_list_span_controls(const TlExperiment *experiment, GPtrArray *controls);

/* view.until, else the span over which errors mean something. False if the job was cancelled. */
bool tl_job_find_end(TlJob *job, double *end);
