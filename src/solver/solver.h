#pragma once

#include "base/monitor.h"
#include "engine/loop.h"
#include "solver/event-log.h"
#include "solver/outcome.h"
#include "solver/problem.h"

#include <complex.h>

/* An experiment's solution by any method, read forwards, so that its memory depends on the delays
 * and not on its length. Its nodes are those of the grid that h gives. For one thread at a time. */
typedef struct TlSolver TlSolver;

/* A method. Only solver/ calls the operations; one that a method lacks is NULL. */
typedef struct {
    const char *name; /* untranslated, as the subject of a sentence */
    TlFeatures features;
    bool is_implicit; /* every step solves an equation */
    int (*order)(const TlMethod *method);
    /* The cost of a node, given that of evaluating the right-hand side. */
    double (*step_work)(const TlMethod *method, double evaluation, double state_count);
    /* R(z), by which a fixed step multiplies the solution of y′ = λy, with z = hλ. */
    double complex (*amplification)(const TlMethod *method, double complex z);

    void (*create)(TlSolver *solver, const TlExperiment *const *lanes, size_t lane_count);
    void (*destroy)(TlSolver *solver);
    /* A method has either nodes, with an output for each quantity and, in a lone lane, one for the
     * time; or dense output. */
    size_t (*advance)(TlSolver *solver, size_t count, const TlLoopOutput *outputs);
    size_t (*sample)(TlSolver *solver, const double *times, size_t count, double *const *columns,
                     TlMonitor *monitor);
    /* With nodes, for a model with events: those of the last step that had any, at least. */
    const TlEventLog *(*last_firings)(const TlSolver *solver);
    TlOutcome (*outcome)(const TlSolver *solver, size_t lane);
    TlOutcome (*diagnose)(const TlExperiment *experiment, TlOutcome seen);
    uint64_t (*evaluations)(const TlSolver *solver);
    bool (*is_stiff)(const TlSolver *solver);
    double (*unstable_from)(const TlSolver *solver);
    bool (*magnify)(TlSolver *solver, size_t state, double *iterates, size_t count,
                    double *implicit);

    /* As in solver/lanes.h. */
    bool (*has_lanes)(const TlModel *model);
    void (*get_states)(const TlSolver *solver, size_t lane, double *states);
    size_t (*segment_length)(const TlSolver *solver, size_t lane);
    void (*get_segment)(const TlSolver *solver, size_t lane, size_t state, double *segment);
    void (*set_segment)(TlSolver *solver, size_t lane, size_t state, const double *segment);
} TlSolverType;

const TlSolverType *tl_solver_type(const TlMethod *method);

/* Refuses a problem that its own method cannot handle. A solver for it stops at once with
 * TL_STOP_REFUSED. */
bool tl_solver_check(const TlExperiment *experiment, GError **error);

/* The experiment has passed tl_experiment_check. `quantities` index the model's; both are copied.
 */
TlSolver *tl_solver_new(const TlExperiment *experiment, const size_t *quantities,
                        size_t quantity_count);
void tl_solver_free(TlSolver *solver);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlSolver, tl_solver_free)

/* Writes the next `count` nodes, from node 0 on: their times and a column for each quantity, either
 * of which may be NULL. Returns how many: fewer if the run is over, or if the monitor cancelled, in
 * which case a later call can go on. The states that it delivers are finite. If an event stops
 * the run, the last is at that event and off the grid. */
size_t tl_solver_advance(TlSolver *solver, size_t count, double *times, double *const *columns,
                         TlMonitor *monitor);
/* The same from the node `first`, which lies beyond those read before. */
size_t tl_solver_read_nodes(TlSolver *solver, uint64_t first, size_t count, double *const *columns,
                            TlMonitor *monitor);
/* The same at rising times within the run. Without dense output the solution is a straight line
 * between nodes and events. A solver is read either by nodes or by times. */
size_t tl_solver_sample(TlSolver *solver, const double *times, size_t count, double *const *columns,
                        TlMonitor *monitor);

/* Makes it log the events that it fires from now on, with its quantities on both sides of each. The
 * log is the solver's, and lasts until tl_solver_select. */
TlEventLog *tl_solver_log_events(TlSolver *solver);

/* After a breakdown, the first call may make short trial runs to tell a step that is too large from
 * a fault of the equation. */
TlOutcome tl_solver_outcome(TlSolver *solver);
/* Of the right-hand side. A Jacobian counts as one for each state. */
uint64_t tl_solver_evaluations(const TlSolver *solver);
/* Whether it has changed to an implicit stepper of itself. */
bool tl_solver_is_stiff(const TlSolver *solver);
/* The time from which that stepper may have damped a fast instability, and so follows a branch that
 * the true solution leaves. INFINITY if it has found none so far. */
double tl_solver_unstable_from(const TlSolver *solver);

/* Takes the step from the node delivered last (or node 0), and writes NIM's v₁ to v_count of one
 * state in that step, and the value that solves the implicit equation (NaN if Newton finds none).
 * False when the run is over, or the method has no such step. */
bool tl_solver_magnify_step(TlSolver *solver, size_t state, double *iterates, size_t count,
                            double *implicit);

typedef enum {
    TL_KEEP_NEEDED, /* only what the delays need: the times asked for never go back */
    TL_KEEP_ALL,    /* as much as a fixed budget holds; going back beyond that starts again */
} TlKeep;

/* Rounding leaves nothing to gain below this, so a tighter tolerance counts as this one. */
#define TL_TIGHTEST_TOLERANCE 1e-14

/* The reference solver for the experiment's problem, as yet without quantities. */
TlSolver *tl_solver_new_reference(const TlExperiment *experiment, double tolerance, TlKeep keep);
enum {
    TL_REFINEMENT = 100,
};

/* The same for a problem with noise: tl_refined_method, whose step is h/TL_REFINEMENT. */
TlSolver *tl_solver_new_refined(const TlExperiment *experiment);
TlMethod tl_refined_method(const TlExperiment *experiment);
/* With dense output the quantities may change between calls. */
void tl_solver_select(TlSolver *solver, const size_t *quantities, size_t quantity_count);
/* All states at one time, by dense output. False if it did not get there. */
bool tl_solver_states(TlSolver *solver, double time, double *states, TlMonitor *monitor);

/* The experiment's θ, h, terms and tolerance with the method `kind`. */
TlMethod tl_method_as(const TlExperiment *experiment, TlMethodKind kind);
/* The experiment's method; NIM in place of one that has no fixed step. */
TlMethod tl_fixed_step_method(const TlExperiment *experiment);
/* The same problem up to `end` with another method. */
TlExperiment *tl_experiment_with(const TlExperiment *experiment, const TlMethod *method,
                                 double end);
