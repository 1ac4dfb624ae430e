#include "solver/lanes.h"

#include "base/i18n.h"
#include "base/number.h"
#include "solver/solver-private.h"

#include <math.h>

/* Either one solver has all the lanes in its vectors, or each lane has a solver. */
struct TlLanes {
    TlSolver *solvers[TL_MOST_LANES];
    size_t solver_count;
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
    TlLanes *lanes = g_new0(TlLanes, 1);
    lanes->shares_vectors = can_share_vectors(experiments, count);
    lanes->solver_count = lanes->shares_vectors ? 1 : count;
    for (size_t i = 0; i < lanes->solver_count; i++)
        lanes->solvers[i] =
            tl_solver_create((TlSolver){.sharers = lanes->solver_count}, &experiments[i],
                             count / lanes->solver_count, &quantity, 1);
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
    if (lanes->shares_vectors && first->state)
        return first->type->advance(first, capacity, &(TlLoopOutput){values, width});
    g_autofree double *column = values ? g_new(double, capacity) : NULL;
    for (size_t i = 0; values && i < capacity * width; i++)
        values[i] = NAN;
    size_t most = 0;
    for (size_t i = 0; i < lanes->solver_count; i++) {
        const size_t rows = tl_solver_advance(lanes->solvers[i], capacity, NULL, &column, monitor);
        for (size_t row = 0; values && row < rows; row++)
            values[row * width + i] = column[row];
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
    return tl_solver_lane_outcome(solver, lane);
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
    if (outcome->stop != TL_STOP_BLOW_UP || !tl_solver_type(&experiment->method)->diagnose)
        return tl_outcome_describe(outcome, experiment);
    return g_strdup_printf(_("The numbers grow beyond every bound by t = %s. Either the equation "
                             "does this, or h is too large."),
                           tl_number_shown(outcome->time, 6).text);
}
