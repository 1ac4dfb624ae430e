#pragma once

#include "solver/outcome.h"

/* What all analyses of a run's long-term motion have in common. */

/* The time up to which a run is dropped: view.transient if it lies within the run, else halfway. */
double tl_default_skip(const TlExperiment *experiment);

/* The first node that is not before `time`. */
uint64_t tl_first_node_from(const TlExperiment *experiment, double time);

/* Refuses the reference method, and a `skip` that leaves nothing, with TL_ERROR_OPTION. */
bool tl_dynamics_check(const TlExperiment *experiment, double skip, GError **error);

/* Refuses a delay that grows without bound, as in x(t/2), with TL_ERROR_OPTION: an exponent is a
 * rate of growth of the delay segment, which must therefore settle on a length. */
bool tl_exponents_check(const TlExperiment *experiment, GError **error);

/* As tl_outcome_describe, for a lane, which cannot tell what is to blame for a blow-up. */
char *tl_lane_outcome_describe(const TlOutcome *outcome, const TlExperiment *experiment);

/* Sets TL_ERROR_CANCELLED and returns false. */
bool tl_dynamics_cancelled(GError **error);

/* Whether a delay in the equations changes with time or with the state. */
bool tl_has_varying_delay(const TlModel *model);
