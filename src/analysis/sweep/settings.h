#pragma once

#include "solver/solver.h"

/* What all analyses of a run's long-term motion have in common. */

/* Refuses a transient up to `skip` that leaves nothing, with TL_ERROR_OPTION. */
bool tl_skip_check(const TlExperiment *experiment, double skip, GError **error);

/* As tl_outcome_describe, for a lane, which cannot tell what is to blame for a blow-up. */
char *tl_lane_outcome_describe(const TlOutcome *outcome, const TlExperiment *experiment);
