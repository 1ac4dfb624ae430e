#pragma once

#include "solver/solver.h"
#include "support/support.h"

#define DEFAULT_TOLERANCE 1e-10

/* One quantity at one time. The test fails if the reference does not get there. */
double sample_at(TlSolver *reference, size_t quantity, double time);

/* Runs to the end, or as far as it gets. */
TlOutcome outcome_of(const TlExperiment *experiment);

/* The greatest error against the model's exact lines at many times, as a part of each state's
 * greatest size. */
double error_against_exact(TlSolver *reference, const TlExperiment *experiment);

/* The same for the experiment's own θ-method with this many steps. */
double theta_error_against_exact(TlExperiment *experiment, size_t steps);
