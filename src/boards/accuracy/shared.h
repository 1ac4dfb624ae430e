#pragma once

#include "analysis/accuracy/error-norm.h"
#include "boards/passes.h"

/* What the boards of the Accuracy page share. */

/* The error norm for the job's problem. The cache owns it. */
TlErrorNorm *tl_job_error_norm(TlJob *job);

/* view.until, within the run; NaN unless it is set and after the start. */
double tl_view_until(const TlExperiment *experiment);
void tl_list_span_controls(const TlExperiment *experiment, GPtrArray *controls);

/* view.until, else the span over which errors mean something. False if the job was cancelled. */
bool tl_job_find_end(TlJob *job, double *end);

/* view.wave, if it is a state: the one state that the table and the magnifier show. */
size_t tl_view_state(const TlExperiment *experiment);
void tl_list_state_control(const TlExperiment *experiment, GPtrArray *controls);

/* The plots that come from a convergence study of halved steps: error against h, and against cost.
 */
void tl_make_order_slot(TlJob *job, bool is_preview, TlSlotContent *content);
void tl_make_cost_slot(TlJob *job, bool is_preview, TlSlotContent *content);
