#include "analysis/error/solution.h"

#include "analysis/error/columns.h"
#include "solver/adaptive/reference.h"
#include "solver/grid.h"
#include "solver/theta/run.h"

#include <float.h>
#include <math.h>

/* A step may take nanoseconds or seconds, so the nodes between two reports are found by trial. */
enum {
    STRIDE_MICROSECONDS = 2000,
    STRIDE_GROWTH = 4,
};

struct TlSolution {
    TlGrid grid;
    size_t *quantities;
    size_t quantity_count;
    TlRun *run;             /* one of these two */
    TlReference *reference; /* is NULL */
    uint64_t next_node;
    size_t stride;
    double *times;
    double **targets;
    TlColumns passed; /* for the nodes that nobody asked for */
    TlColumns pair;   /* nodes next_node − 2 and next_node − 1, when reading by times */
};

bool tl_outcome_is_failure(TlOutcome outcome) {
    return outcome.stop != TL_STOP_NONE && outcome.stop != TL_STOP_CANCELLED;
}

TlSolution *tl_solution_new(const TlExperiment *experiment, const size_t *quantities,
                            size_t quantity_count) {
    const size_t capacity = tl_columns_capacity(quantity_count);
    TlSolution *solution = g_new(TlSolution, 1);
    *solution = (TlSolution){
        .grid = tl_grid_of(experiment),
        .quantities = g_memdup2(quantities, quantity_count * sizeof *quantities),
        .quantity_count = quantity_count,
        .stride = 1,
        .times = g_new(double, capacity),
        .targets = g_new(double *, quantity_count),
        .passed = tl_columns_make(quantity_count, capacity),
        .pair = tl_columns_make(quantity_count, 2),
    };
    for (size_t i = 0; i < quantity_count; i++)
        solution->pair.columns[i][1] = NAN;
    if (experiment->method.kind == TL_METHOD_REFERENCE)
        solution->reference =
            tl_reference_new(experiment, experiment->method.tolerance, TL_KEEP_NEEDED);
    else
        solution->run = tl_run_new(experiment, quantities, quantity_count);
    return solution;
}

void tl_solution_free(TlSolution *solution) {
    g_clear_pointer(&solution->run, tl_run_free);
    g_clear_pointer(&solution->reference, tl_reference_free);
    tl_columns_clear(&solution->passed);
    tl_columns_clear(&solution->pair);
    g_free(solution->targets);
    g_free(solution->times);
    g_free(solution->quantities);
    g_free(solution);
}

TlOutcome tl_solution_outcome(const TlSolution *solution) {
    return solution->run ? tl_run_outcome(solution->run)
                         : tl_reference_outcome(solution->reference);
}

bool tl_solution_is_stiff(const TlSolution *solution) {
    return solution->reference && tl_reference_is_stiff(solution->reference);
}

static double fraction_done(const TlSolution *solution) {
    return (double)solution->next_node / ((double)solution->grid.step_count + 1);
}

static size_t sample_reference(TlSolution *solution, const double *times, size_t count,
                               double *const *columns, TlMonitor *monitor) {
    const TlGrid *grid = &solution->grid;
    const double from = fraction_done(solution);
    TlMonitorPart part = tl_monitor_part(
        monitor, from, (times[count - 1] - grid->start) / (grid->end - grid->start));
    return tl_reference_sample(solution->reference, times, count, solution->quantities,
                               solution->quantity_count, columns, &part.monitor);
}

/* Takes the next `count` nodes, which are at most a stride. */
static size_t take_nodes(TlSolution *solution, size_t count, double *const *columns,
                         TlMonitor *monitor) {
    const gint64 began = g_get_monotonic_time();
    size_t taken = 0;
    if (solution->run) {
        taken = tl_run_advance(solution->run, count, solution->times, columns);
    } else {
        tl_grid_fill_times(&solution->grid, solution->next_node, count, solution->times);
        taken = sample_reference(solution, solution->times, count, columns, monitor);
    }
    solution->next_node += taken;

    const gint64 spent = g_get_monotonic_time() - began;
    if (spent > STRIDE_MICROSECONDS)
        solution->stride = MAX(solution->stride / 2, 1);
    else if (count == solution->stride && spent < STRIDE_MICROSECONDS / STRIDE_GROWTH)
        solution->stride = MIN(count * STRIDE_GROWTH, solution->passed.capacity);
    return taken;
}

static bool pass_to(TlSolution *solution, uint64_t node, TlMonitor *monitor) {
    if (solution->reference)
        solution->next_node = node;
    while (solution->next_node < node) {
        const size_t count = (size_t)MIN(solution->stride, node - solution->next_node);
        if (take_nodes(solution, count, solution->passed.columns, monitor) < count ||
            !tl_monitor_continue(monitor, fraction_done(solution)))
            return false;
    }
    return true;
}

size_t tl_solution_read_nodes(TlSolution *solution, uint64_t first, size_t count,
                              double *const *columns, TlMonitor *monitor) {
    if (!pass_to(solution, first, monitor))
        return 0;
    size_t done = 0;
    while (done < count) {
        for (size_t i = 0; i < solution->quantity_count; i++)
            solution->targets[i] = columns[i] + done;
        const size_t wanted = MIN(solution->stride, count - done);
        const size_t taken = take_nodes(solution, wanted, solution->targets, monitor);
        done += taken;
        if (taken < wanted || !tl_monitor_continue(monitor, fraction_done(solution)))
            break;
    }
    return done;
}

/* The first node at or after a time, and how far back towards the node before it that time lies. A
 * time that misses a node only by rounding is on it. */
static uint64_t locate(const TlGrid *grid, double time, double *backwards) {
    const double nearest = round((time - grid->start) / grid->step);
    uint64_t node = (uint64_t)CLAMP(nearest, 0, (double)grid->step_count);
    const double rounding = 4 * DBL_EPSILON * (fabs(grid->start) + fabs(time));
    *backwards = 0;
    if (fabs(tl_grid_time(grid, node) - time) <= fmin(rounding, grid->step / 4))
        return node;
    if (tl_grid_time(grid, node) < time)
        node++;
    const double after = tl_grid_time(grid, node);
    *backwards = (after - time) / (after - tl_grid_time(grid, node - 1));
    return node;
}

/* Leaves the pair ending on `node`, with the node before it too if that is needed. */
static bool fill_pair(TlSolution *solution, uint64_t node, bool needs_both, TlMonitor *monitor) {
    if (!pass_to(solution, needs_both ? node - 1 : node, monitor))
        return false;
    while (solution->next_node <= node) {
        if (take_nodes(solution, 1, solution->passed.columns, monitor) == 0)
            return false;
        for (size_t i = 0; i < solution->quantity_count; i++) {
            double *pair = solution->pair.columns[i];
            pair[0] = pair[1];
            pair[1] = solution->passed.columns[i][0];
        }
    }
    return true;
}

size_t tl_solution_read_times(TlSolution *solution, const double *times, size_t count,
                              double *const *columns, TlMonitor *monitor) {
    double backwards = 0;
    if (solution->reference) {
        const size_t reached = sample_reference(solution, times, count, columns, monitor);
        if (reached > 0)
            solution->next_node = locate(&solution->grid, times[reached - 1], &backwards);
        return reached;
    }
    for (size_t row = 0; row < count; row++) {
        const uint64_t node = locate(&solution->grid, times[row], &backwards);
        if (!fill_pair(solution, node, backwards > 0, monitor))
            return row;
        for (size_t i = 0; i < solution->quantity_count; i++) {
            const double *pair = solution->pair.columns[i];
            columns[i][row] =
                backwards > 0 ? backwards * pair[0] + (1 - backwards) * pair[1] : pair[1];
        }
    }
    return count;
}
