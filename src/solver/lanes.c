#include "solver/lanes.h"

#include "base/i18n.h"
#include "base/number.h"
#include "solver/overflow.h"
#include "solver/solver-private.h"

#include <math.h>

/* Either one solver has all the lanes in its vectors, or each lane has a solver. */
struct TlLanes {
    TlSolver *solvers[TL_MOST_LANES];
    size_t solver_count, quantity_count;
    bool shares_vectors;
};

size_t tl_lanes_width(void) {
    return tl_interleaved_width();
}

static bool can_share_vectors(const TlExperiment *const *experiments, size_t count) {
    const TlExperiment *first = experiments[0];
    for (size_t i = 1; i < count; i++)
        if (experiments[i]->model != first->model ||
            !tl_method_same_formula(&experiments[i]->method, &first->method))
            return false;
    const TlSolverType *type = tl_solver_type(&first->method);
    return count > 1 && type->has_lanes && type->has_lanes(first->model);
}

TlLanes *tl_lanes_new(const TlExperiment *const *experiments, size_t count, size_t quantity) {
    return tl_lanes_new_with(experiments, count, &quantity, 1);
}

TlLanes *tl_lanes_new_with(const TlExperiment *const *experiments, size_t count,
                           const size_t *quantities, size_t quantity_count) {
    TlLanes *lanes = g_new0(TlLanes, 1);
    lanes->quantity_count = quantity_count;
    lanes->shares_vectors = can_share_vectors(experiments, count);
    lanes->solver_count = lanes->shares_vectors ? 1 : count;
    for (size_t i = 0; i < lanes->solver_count; i++)
        lanes->solvers[i] =
            tl_solver_create((TlSolver){.sharers = lanes->solver_count}, &experiments[i],
                             count / lanes->solver_count, quantities, quantity_count);
    return lanes;
}

void tl_lanes_free(TlLanes *lanes) {
    for (size_t i = 0; i < lanes->solver_count; i++)
        tl_solver_free(lanes->solvers[i]);
    g_free(lanes);
}

size_t tl_lanes_advance(TlLanes *lanes, size_t capacity, double *values, TlMonitor *monitor) {
    const size_t width = tl_lanes_width();
    TlSolver *first = lanes->solvers[0];
    const size_t n = lanes->quantity_count;
    if (lanes->shares_vectors && first->state) {
        for (size_t i = 0; i < n; i++)
            first->outputs[i] = (TlLoopOutput){values ? values + i * width : NULL, n * width};
        return first->type->advance(first, capacity, first->outputs);
    }
    g_autofree double *block = values ? g_new(double, n *capacity) : NULL;
    g_autofree double **columns = values ? g_new(double *, n) : NULL;
    for (size_t i = 0; values && i < n; i++)
        columns[i] = block + i * capacity;
    for (size_t i = 0; values && i < capacity * n * width; i++)
        values[i] = NAN;
    size_t most = 0;
    for (size_t lane = 0; lane < lanes->solver_count; lane++) {
        const size_t rows =
            tl_solver_advance(lanes->solvers[lane], capacity, NULL, columns, monitor);
        for (size_t i = 0; values && i < n; i++)
            for (size_t row = 0; row < rows; row++)
                values[(row * n + i) * width + lane] = columns[i][row];
        most = MAX(most, rows);
    }
    return most;
}

/* Turns `lane` into its number within the solver. */
static TlSolver *solver_of(const TlLanes *lanes, size_t *lane) {
    TlSolver *solver = lanes->solvers[lanes->shares_vectors ? 0 : *lane];
    *lane = lanes->shares_vectors ? *lane : 0;
    return solver;
}

TlOutcome tl_lanes_outcome(const TlLanes *lanes, size_t lane) {
    const TlSolver *solver = solver_of(lanes, &lane);
    const TlOutcome outcome = tl_solver_lane_outcome(solver, lane);
    const double unstable_from = tl_solver_unstable_from(solver);
    return outcome.stop == TL_STOP_NONE && unstable_from < solver->grid.end
               ? (TlOutcome){TL_STOP_DAMPED, unstable_from, TL_NOT_FOUND}
               : outcome;
}

TlEventLog *tl_lanes_log_events(const TlLanes *lanes, size_t lane) {
    TlSolver *solver = solver_of(lanes, &lane);
    return solver->experiment->model->event_count > 0 ? tl_solver_log_events(solver) : NULL;
}

bool tl_lanes_get_states(const TlLanes *lanes, size_t lane, double *states) {
    TlSolver *solver = solver_of(lanes, &lane);
    if (tl_solver_lane_outcome(solver, lane).stop != TL_STOP_NONE)
        return false;
    if (solver->type->get_states) {
        solver->type->get_states(solver, lane, states);
        return true;
    }
    g_autofree size_t *own = g_memdup2(solver->quantities, lanes->quantity_count * sizeof *own);
    const bool is_read = tl_solver_states(solver, solver->grid.end, states, NULL);
    tl_solver_select(solver, own, lanes->quantity_count);
    return is_read;
}

size_t tl_lanes_segment_length(const TlLanes *lanes, size_t lane) {
    const TlSolver *solver = solver_of(lanes, &lane);
    return solver->type->segment_length(solver, lane);
}

void tl_lanes_get_segment(const TlLanes *lanes, size_t lane, size_t state, double *segment) {
    const TlSolver *solver = solver_of(lanes, &lane);
    solver->type->get_segment(solver, lane, state, segment);
}

void tl_lanes_set_segment(TlLanes *lanes, size_t lane, size_t state, const double *segment) {
    TlSolver *solver = solver_of(lanes, &lane);
    solver->type->set_segment(solver, lane, state, segment);
}

char *tl_lane_outcome_describe(const TlOutcome *outcome, const TlExperiment *experiment) {
    const TlOutcome blamed = tl_blame_overflow(experiment, *outcome);
    if (blamed.stop != TL_STOP_BLOW_UP || !tl_solver_type(&experiment->method)->diagnose)
        return tl_outcome_describe(&blamed, experiment);
    return g_strdup_printf(_("The numbers grow beyond every bound by t = %s. Either the equation "
                             "does this, or h is too large."),
                           tl_number_shown(outcome->time, 6).text);
}
