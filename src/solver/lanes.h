#pragma once

#include "engine/machine.h"
#include "solver/solver.h"

/* Runs of one model that differ in their parameters, θ or h, advanced side by side in the
 * processor's vector lanes. Each gives the bits that a TlSolver gives, and one that stops does not
 * disturb the others. What vectors cannot do (Newton, say) is done a lane at a time behind the same
 * interface. For one thread at a time. */
typedef struct TlLanes TlLanes;

/* How many runs fill this processor best. */
size_t tl_lanes_width(void);

/* From 1 to tl_lanes_width() checked experiments, which are copied. */
TlLanes *tl_lanes_new(const TlExperiment *const *experiments, size_t count, size_t quantity);
/* With several quantities, each row of tl_lanes_advance is one such row for each of them. */
TlLanes *tl_lanes_new_with(const TlExperiment *const *experiments, size_t count,
                           const size_t *quantities, size_t quantity_count);
void tl_lanes_free(TlLanes *lanes);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlLanes, tl_lanes_free)

/* Writes the quantity at the next nodes, from node 0 on, as values[row * tl_lanes_width() + lane];
 * NaN for a lane that is over or unused. `values` may be NULL, to pass a transient. Returns the
 * number of rows; fewer than `capacity` only when every lane is over, or the monitor, which only
 * runs without vectors report to, has cancelled. */
size_t tl_lanes_advance(TlLanes *lanes, size_t capacity, double *values, TlMonitor *monitor);

/* Why a lane stopped, as far as its last step shows. Unlike tl_solver_outcome it makes no trial
 * runs, so it may take an unstable step for a blow-up. */
TlOutcome tl_lanes_outcome(const TlLanes *lanes, size_t lane);
/* As tl_outcome_describe, for such an outcome. */
char *tl_lane_outcome_describe(const TlOutcome *outcome, const TlExperiment *experiment);

/* As tl_solver_log_events; NULL for a model without events. */
TlEventLog *tl_lanes_log_events(const TlLanes *lanes, size_t lane);

/* At the node delivered last, as long as no other lane has gone further. With dense output that
 * must be the end, and the log of events is gone. False if the lane has stopped. */
bool tl_lanes_get_states(const TlLanes *lanes, size_t lane, double *states);

/* For a method that has segments. The delay segment, for renormalising tangent vectors: the nodes
 * that later steps can read, newest first; 1 without delays. The history before the start is no
 * part of it. The newest is the node delivered last. A state that no delay reads has only that one,
 * and 0 for the others. A lane that is over keeps its segment only until the others go on. */
size_t tl_lanes_segment_length(const TlLanes *lanes, size_t lane);
void tl_lanes_get_segment(const TlLanes *lanes, size_t lane, size_t state, double *segment);
void tl_lanes_set_segment(TlLanes *lanes, size_t lane, size_t state, const double *segment);
