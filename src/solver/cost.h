#pragma once

#include "model/experiment.h"

/* Analyses bound their work by counting operations, never by the clock, so that a figure is the
 * same on every machine. An operation is about a nanosecond. */

/* Estimates for one evaluation of the right-hand side, and for one step. */
double tl_evaluation_work(const TlModel *model);
double tl_step_work(const TlModel *model, const TlMethod *method);

/* About how many seconds one run of a sweep takes. */
double tl_run_cost(const TlExperiment *experiment);

/* The spacing of nodes at which to look for maxima: h; or for an adaptive method a small part of
 * its own mean step, so that they are the equation's whatever h is. */
double tl_resolving_step(const TlExperiment *experiment);
