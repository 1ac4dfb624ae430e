/* Gives every method the same interface: dense output is read at the nodes of the grid, and nodes
 * are interpolated linearly, but never across an event. */
#include "solver/solver-private.h"

#include "base/i18n.h"
#include "solver/overflow.h"

#include <float.h>
#include <math.h>

enum {
    DENSE_BLOCK = 1024,
};

const TlSolverType *tl_solver_type(const TlMethod *method) {
    static const TlSolverType *const types[] = {
        [TL_METHOD_NIM] = &tl_nim_solver,
        [TL_METHOD_IMPLICIT] = &tl_implicit_solver,
        [TL_METHOD_REFERENCE] = &tl_reference_solver,
    };
    return types[method->kind];
}

bool tl_solver_check(const TlExperiment *experiment, GError **error) {
    const TlSolverType *type = tl_solver_type(&experiment->method);
    return tl_problem_check(experiment, type->features, _(type->name), error);
}

void tl_solver_select(TlSolver *solver, const size_t *quantities, size_t quantity_count) {
    g_clear_pointer(&solver->event_log, tl_event_log_free);
    g_free(solver->quantities);
    solver->quantities = g_memdup2(quantities, quantity_count * sizeof *quantities);
    solver->quantity_count = quantity_count;
    solver->targets = g_renew(double *, solver->targets, quantity_count);
}

TlSolver *tl_solver_create(TlSolver settings, const TlExperiment *const *lanes, size_t lane_count,
                           const size_t *quantities, size_t quantity_count) {
    TlSolver *solver = g_memdup2(&settings, sizeof settings);
    solver->type = settings.type ? settings.type : tl_solver_type(&lanes[0]->method);
    solver->experiment = tl_experiment_copy(lanes[0]);
    solver->grid = tl_grid_of(lanes[0]);
    solver->until_report = tl_pace_next(&solver->pace);
    solver->outputs = g_new(TlLoopOutput, quantity_count + 1);
    solver->pair = g_new0(double, 2 * quantity_count);
    tl_solver_select(solver, quantities, quantity_count);
    if (tl_solver_check(lanes[0], NULL))
        solver->type->create(solver, lanes, lane_count);
    return solver;
}

TlSolver *tl_solver_new(const TlExperiment *experiment, const size_t *quantities,
                        size_t quantity_count) {
    return tl_solver_create((TlSolver){.sharers = 1}, &experiment, 1, quantities, quantity_count);
}

TlSolver *tl_solver_new_reference(const TlExperiment *experiment, double tolerance, TlKeep keep) {
    TlExperiment own = *experiment;
    own.method.kind = TL_METHOD_REFERENCE;
    own.method.tolerance = tolerance;
    return tl_solver_create((TlSolver){.keep = keep, .sharers = 1}, (const TlExperiment *[]){&own},
                            1, NULL, 0);
}

void tl_solver_free(TlSolver *solver) {
    if (solver->state)
        solver->type->destroy(solver);
    tl_experiment_free(solver->experiment);
    g_clear_pointer(&solver->event_log, tl_event_log_free);
    g_free(solver->quantities);
    g_free(solver->outputs);
    g_free(solver->targets);
    g_free(solver->pair);
    g_free(solver);
}

TlEventLog *tl_solver_log_events(TlSolver *solver) {
    if (!solver->event_log)
        solver->event_log = tl_event_log_new(solver->quantity_count);
    return solver->event_log;
}

TlOutcome tl_solver_lane_outcome(const TlSolver *solver, size_t lane) {
    return solver->state ? solver->type->outcome(solver, lane)
                         : (TlOutcome){TL_STOP_REFUSED, solver->grid.start, TL_NOT_FOUND};
}

TlOutcome tl_solver_outcome(TlSolver *solver) {
    const TlOutcome seen = tl_solver_lane_outcome(solver, 0);
    if (seen.stop == TL_STOP_NONE && solver->was_cancelled)
        return (TlOutcome){TL_STOP_CANCELLED, seen.time, TL_NOT_FOUND};
    if (!solver->state || !tl_outcome_is_failure(seen))
        return seen;
    const TlExperiment *experiment = solver->experiment;
    if (solver->diagnosis.stop == TL_STOP_NONE || solver->diagnosis.time != seen.time)
        solver->diagnosis = tl_blame_overflow(
            experiment, solver->type->diagnose ? solver->type->diagnose(experiment, seen) : seen);
    return solver->diagnosis;
}

uint64_t tl_solver_evaluations(const TlSolver *solver) {
    return solver->state ? solver->type->evaluations(solver) : 0;
}

bool tl_solver_is_stiff(const TlSolver *solver) {
    return solver->state && solver->type->is_stiff && solver->type->is_stiff(solver);
}

double tl_solver_unstable_from(const TlSolver *solver) {
    return solver->state && solver->type->unstable_from ? solver->type->unstable_from(solver)
                                                        : INFINITY;
}

bool tl_solver_magnify_step(TlSolver *solver, size_t state, double *iterates, size_t count,
                            double *implicit) {
    return solver->state && solver->type->magnify &&
           solver->type->magnify(solver, state, iterates, count, implicit);
}

static double fraction_done(const TlSolver *solver) {
    return (double)solver->next_node / ((double)solver->grid.step_count + 1);
}

static size_t sample_densely(TlSolver *solver, const double *times, size_t count,
                             double *const *columns, TlMonitor *monitor) {
    const TlGrid *grid = &solver->grid;
    TlMonitorPart part =
        tl_monitor_part(monitor, fraction_done(solver),
                        (times[count - 1] - grid->start) / (grid->end - grid->start));
    return solver->type->sample(solver, times, count, columns, &part.monitor);
}

/* Adds the node at an event that has stopped dense output, after `row` others. Returns 0 or 1. */
static size_t add_stop(TlSolver *solver, size_t row, double *times) {
    const TlOutcome outcome = tl_solver_lane_outcome(solver, 0);
    const uint64_t node = solver->next_node + row;
    if (outcome.stop != TL_STOP_EVENT || solver->has_given_stop ||
        (node > 0 && tl_grid_time(&solver->grid, node - 1) >= outcome.time))
        return 0;
    solver->has_given_stop = true;
    times[row] = outcome.time;
    for (size_t i = 0; i < solver->quantity_count; i++)
        solver->targets[i] += row;
    return solver->type->sample(solver, &outcome.time, 1, solver->targets, NULL);
}

/* Writes to the targets. */
static size_t take_nodes(TlSolver *solver, size_t count, double *times, TlMonitor *monitor) {
    const size_t n = solver->quantity_count;
    if (!solver->type->sample) {
        for (size_t i = 0; i <= n; i++)
            solver->outputs[i] = (TlLoopOutput){i < n ? solver->targets[i] : times, 1};
        return solver->type->advance(solver, count, solver->outputs);
    }
    double own_times[DENSE_BLOCK];
    times = times ? times : own_times;
    count = MIN(count, solver->grid.step_count + 1 - solver->next_node);
    tl_grid_fill_times(&solver->grid, solver->next_node, count, times);
    if (count == 0 || (n > 0 && !solver->targets[0]))
        return count;
    const size_t taken = sample_densely(solver, times, count, solver->targets, monitor);
    return taken < count ? taken + add_stop(solver, taken, times) : taken;
}

size_t tl_solver_advance(TlSolver *solver, size_t count, double *times, double *const *columns,
                         TlMonitor *monitor) {
    const size_t most = solver->type->advance ? SIZE_MAX : DENSE_BLOCK;
    size_t done = 0;
    solver->was_cancelled = false;
    for (bool goes_on = solver->state; goes_on && done < count;) {
        for (size_t i = 0; i < solver->quantity_count; i++)
            solver->targets[i] = columns && columns[i] ? columns[i] + done : NULL;
        const size_t wanted = MIN(MIN(count - done, most), monitor ? solver->until_report : most);
        const size_t taken = take_nodes(solver, wanted, times ? times + done : NULL, monitor);
        solver->next_node += taken;
        done += taken;
        goes_on = taken == wanted;
        if (monitor && (solver->until_report -= taken) == 0) {
            solver->until_report = tl_pace_next(&solver->pace);
            solver->was_cancelled = goes_on && !tl_monitor_continue(monitor, fraction_done(solver));
            goes_on &= !solver->was_cancelled;
        }
    }
    return done;
}

static bool pass_to(TlSolver *solver, uint64_t node, TlMonitor *monitor) {
    solver->was_cancelled = false;
    if (!solver->type->advance)
        solver->next_node = node;
    if (solver->next_node < node)
        tl_solver_advance(solver, node - solver->next_node, NULL, NULL, monitor);
    return solver->next_node >= node && !solver->was_cancelled;
}

size_t tl_solver_read_nodes(TlSolver *solver, uint64_t first, size_t count, double *const *columns,
                            TlMonitor *monitor) {
    return pass_to(solver, first, monitor)
               ? tl_solver_advance(solver, count, NULL, columns, monitor)
               : 0;
}

/* Leaves the pair ending on `node`, with the node before it too if that is needed. */
static bool fill_pair(TlSolver *solver, uint64_t node, bool needs_both, TlMonitor *monitor) {
    if (!pass_to(solver, needs_both ? node - 1 : node, monitor))
        return false;
    for (; solver->next_node <= node; solver->next_node++) {
        for (size_t i = 0; i < solver->quantity_count; i++) {
            solver->pair[2 * i] = solver->pair[2 * i + 1];
            solver->targets[i] = &solver->pair[2 * i + 1];
        }
        if (take_nodes(solver, 1, NULL, NULL) == 0)
            return false;
    }
    return true;
}

typedef struct {
    double time;
    const double *values;
    size_t stride;
} Knot;

/* Writes one row by the line that does not cross a jump, where `node` is the first at or after
 * `time`. False beyond an event that stopped the run, or if the pair is needed and `is_empty`. */
static bool read_among_events(const TlSolver *solver, double time, uint64_t node, bool is_empty,
                              double *const *columns, size_t row) {
    const TlEventLog *log = solver->type->last_firings(solver);
    const TlOutcome outcome = tl_solver_lane_outcome(solver, 0);
    const double rounding = 4 * DBL_EPSILON * (fabs(solver->grid.start) + fabs(time));
    if (outcome.stop == TL_STOP_EVENT ? time > outcome.time + rounding : is_empty)
        return false;
    Knot from = {tl_grid_time(&solver->grid, node - (node > 0)), solver->pair, 2};
    Knot to = {tl_grid_time(&solver->grid, node), solver->pair + 1, 2};
    for (guint i = 0; i < log->firings->len; i++) {
        const double fired = g_array_index(log->firings, TlFiring, i).time;
        if (fired > time + rounding) {
            to = (Knot){fired, tl_event_log_before(log, i), 1};
            break;
        }
        if (fired >= from.time)
            from = (Knot){fired, tl_event_log_after(log, i), 1};
    }
    const double share = time >= to.time - rounding && !is_empty ? 1
                         : time <= from.time + rounding
                             ? 0
                             : (time - from.time) / (to.time - from.time);
    for (size_t i = 0; i < solver->quantity_count; i++) {
        const double first = from.values[i * from.stride], second = to.values[i * to.stride];
        columns[i][row] = share == 0   ? first
                          : share == 1 ? second
                                       : first + share * (second - first);
    }
    return true;
}

size_t tl_solver_sample(TlSolver *solver, const double *times, size_t count, double *const *columns,
                        TlMonitor *monitor) {
    if (!solver->state)
        return 0;
    if (solver->type->sample)
        return solver->type->sample(solver, times, count, columns, monitor);
    for (size_t row = 0; row < count; row++) {
        double backwards = 0;
        const uint64_t node = tl_grid_locate(&solver->grid, times[row], &backwards);
        const bool is_filled = fill_pair(solver, node, backwards > 0, monitor);
        if (solver->experiment->model->event_count > 0 &&
            read_among_events(solver, times[row], node, !is_filled, columns, row))
            continue;
        if (!is_filled || solver->experiment->model->event_count > 0)
            return row;
        for (size_t i = 0; i < solver->quantity_count; i++) {
            const double *pair = &solver->pair[2 * i];
            columns[i][row] =
                backwards > 0 ? backwards * pair[0] + (1 - backwards) * pair[1] : pair[1];
        }
    }
    return count;
}

bool tl_solver_states(TlSolver *solver, double time, double *states, TlMonitor *monitor) {
    const size_t n = solver->experiment->model->state_count;
    g_autofree size_t *quantities = g_new(size_t, n);
    for (size_t i = 0; i < n; i++)
        quantities[i] = i;
    tl_solver_select(solver, quantities, n);
    for (size_t i = 0; i < n; i++)
        solver->targets[i] = &states[i];
    return tl_solver_sample(solver, &time, 1, solver->targets, monitor) == 1;
}

TlMethod tl_method_as(const TlExperiment *experiment, TlMethodKind kind) {
    TlMethod method = experiment->method;
    method.kind = kind;
    return method;
}

TlMethod tl_fixed_step_method(const TlExperiment *experiment) {
    return tl_method_has_step(&experiment->method) ? experiment->method
                                                   : tl_method_as(experiment, TL_METHOD_NIM);
}

TlExperiment *tl_experiment_with(const TlExperiment *experiment, const TlMethod *method,
                                 double end) {
    TlExperiment *copy = tl_experiment_copy(experiment);
    copy->method = *method;
    copy->end = end;
    return copy;
}
