#pragma once

#include "base/pace.h"
#include "solver/grid.h"
#include "solver/solver.h"

extern const TlSolverType tl_nim_solver, tl_implicit_solver, tl_reference_solver;

struct TlSolver {
    const TlSolverType *type;
    void *state;              /* the type's own; NULL if it refuses the problem */
    TlExperiment *experiment; /* of the first lane */
    size_t *quantities;
    size_t quantity_count;
    TlKeep keep;
    TlEventLog *event_log; /* for the type to fill; NULL unless it is wanted */
    size_t sharers;        /* the solvers that share one budget of memory */

    TlGrid grid;
    uint64_t next_node;
    TlPace pace;
    size_t until_report; /* nodes */
    bool was_cancelled;  /* in the last call */
    bool has_given_stop; /* the node at an event that stopped dense output */
    TlOutcome diagnosis; /* once it is made */
    TlLoopOutput *outputs;
    double **targets;
    double *pair; /* the quantities at the last two nodes, when reading by times */
};

/* Completes a solver of which `keep` and `sharers` are set, and `type` unless it is the method's.
 * More than one lane needs `has_lanes`. */
TlSolver *tl_solver_create(TlSolver settings, const TlExperiment *const *lanes, size_t lane_count,
                           const size_t *quantities, size_t quantity_count);

/* As far as the lane's last step shows. */
TlOutcome tl_solver_lane_outcome(const TlSolver *solver, size_t lane);
