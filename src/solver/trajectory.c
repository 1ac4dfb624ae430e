#include "solver/trajectory.h"

#include "base/number.h"
#include "solver/cost.h"
#include "solver/grid.h"

#include <math.h>

enum {
    BLOCK_ROWS = 1024,
    BLOCK_CELLS = 1 << 16,
};

static size_t quantity_of_node(const TlModel *model, TlNodeId node) {
    for (size_t i = 0; i < model->quantity_count; i++)
        if (model->quantities[i].value == node)
            return i;
    /* A past value that only outputs use; f never reads it, so any column will do. */
    return 0;
}

static TlTrajectory *new_of_quantities(const TlModel *model, const size_t *quantities, size_t count,
                                       size_t capacity) {
    TlTrajectory *track = g_new0(TlTrajectory, 1);
    track->model = tl_model_ref(model);
    track->column_count = count;
    track->quantities = g_memdup2(quantities, count * sizeof *quantities);
    track->times = g_new0(double, (1 + count) * capacity);
    track->columns = g_new(double *, count);
    for (size_t i = 0; i < count; i++)
        track->columns[i] = track->times + (1 + i) * capacity;
    return track;
}

TlTrajectory *tl_trajectory_new(const TlModel *model, TlTrajectoryContent content,
                                size_t capacity) {
    const size_t n = model->state_count;
    const size_t count = n + (content == TL_TRAJECTORY_ARGUMENTS ? model->delay_count : 0);
    g_autofree size_t *quantities = g_new(size_t, count);
    for (size_t i = 0; i < count; i++) {
        if (i >= n)
            quantities[i] = quantity_of_node(model, model->delays[i - n].value);
        else
            quantities[i] =
                content == TL_TRAJECTORY_RATES ? quantity_of_node(model, model->states[i].rate) : i;
    }
    return new_of_quantities(model, quantities, count, capacity);
}

void tl_trajectory_free(TlTrajectory *track) {
    tl_model_unref(track->model);
    g_free(track->quantities);
    g_free(track->times);
    g_free(track->columns);
    g_free(track);
}

static void copy_point(TlTrajectory *to, size_t point, const TlTrajectory *from, size_t source) {
    to->times[point] = from->times[source];
    for (size_t i = 0; i < to->column_count; i++)
        to->columns[i][point] = from->columns[i][source];
}

static void keep_every_other(TlTrajectory *track) {
    track->count = (track->count + 1) / 2;
    for (size_t point = 1; point < track->count; point++)
        copy_point(track, point, track, 2 * point);
}

/* Keeps every `stride`-th node from `first` up to `end`, and the latest. Beyond `intervals` the
 * stride doubles, so a run that stops early is still seen in detail. */
static TlTrajectory *collect(TlTrajectory *empty, const TlExperiment *experiment, uint64_t first,
                             uint64_t stride, uint64_t end, size_t intervals, TlMonitor *monitor) {
    g_autoptr(TlTrajectory) track = empty;
    const size_t n = track->column_count, rows = CLAMP(BLOCK_CELLS / n, 1, BLOCK_ROWS);
    g_autoptr(TlTrajectory) block = new_of_quantities(track->model, track->quantities, n, rows);
    g_autoptr(TlSolver) solver = tl_solver_new(experiment, track->quantities, n);
    uint64_t delivered = tl_solver_advance(solver, first, NULL, NULL, monitor), next = first;
    for (bool goes_on = tl_solver_outcome(solver).stop == TL_STOP_NONE;
         goes_on && delivered < end;) {
        const size_t wanted = MIN(rows, end - delivered);
        block->count = tl_solver_advance(solver, wanted, block->times, block->columns, monitor);
        while (next < delivered + block->count) {
            if (track->count > intervals) {
                keep_every_other(track);
                stride *= 2;
            } else {
                copy_point(track, track->count++, block, next - delivered);
            }
            next = first + track->count * stride;
        }
        delivered += block->count;
        /* The latest node waits just beyond the points that are kept. */
        if (block->count > 0)
            copy_point(track, track->count, block, block->count - 1);
        goes_on = block->count == wanted && tl_solver_outcome(solver).stop == TL_STOP_NONE;
    }
    track->count += delivered > first && (delivered - 1 - first) % stride != 0;
    track->spacing = experiment->method.step * (double)stride;
    track->outcome = tl_solver_outcome(solver);
    track->evaluations = tl_solver_evaluations(solver);
    return track->outcome.stop == TL_STOP_CANCELLED ? NULL : g_steal_pointer(&track);
}

TlTrajectory *tl_trajectory_run(const TlExperiment *experiment, TlTrajectoryContent content,
                                size_t intervals, TlMonitor *monitor) {
    return collect(tl_trajectory_new(experiment->model, content, intervals + 2), experiment, 0, 1,
                   tl_grid_of(experiment).step_count + 1, intervals, monitor);
}

TlTrajectory *tl_trajectory_record(const TlExperiment *experiment, const TlRecordingPlan *plan,
                                   TlMonitor *monitor) {
    const TlGrid grid = tl_grid_of(experiment);
    const uint64_t first = MIN(tl_grid_first_node_from(&grid, plan->skip), grid.step_count - 1);
    const size_t count = MIN((grid.step_count - 1 - first) / plan->stride + 1, plan->most_count);
    return collect(
        new_of_quantities(experiment->model, plan->quantities, plan->quantity_count, count + 1),
        experiment, first, plan->stride, first + (count - 1) * plan->stride + 1, count, monitor);
}

/* Stops a solver when it has used its evaluations. */
typedef struct {
    TlMonitor monitor;
    TlMonitor *watcher;
    const TlSolver *solver;
    double evaluations;
    bool is_cancelled;
} Allowance;

static bool report_within_allowance(TlMonitor *self, double fraction_done) {
    Allowance *allowance = (Allowance *)self;
    allowance->is_cancelled = !tl_monitor_continue(allowance->watcher, fraction_done);
    return !allowance->is_cancelled &&
           (double)tl_solver_evaluations(allowance->solver) < allowance->evaluations;
}

TlTrajectory *tl_trajectory_reference(const TlExperiment *experiment, TlTrajectoryContent content,
                                      size_t intervals, double work, TlMonitor *monitor) {
    g_autoptr(TlTrajectory) track = tl_trajectory_new(experiment->model, content, intervals + 2);
    tl_even_times(experiment->start, experiment->end, intervals, track->times);
    g_autoptr(TlSolver) solver =
        tl_solver_new_reference(experiment, experiment->method.tolerance, TL_KEEP_NEEDED);
    tl_solver_select(solver, track->quantities, track->column_count);
    Allowance allowance = {
        {report_within_allowance}, monitor, solver, work / tl_evaluation_work(track->model), false};
    track->count =
        tl_solver_sample(solver, track->times, intervals + 1, track->columns, &allowance.monitor);
    track->evaluations = tl_solver_evaluations(solver);
    if (tl_solver_outcome(solver).stop != TL_STOP_CANCELLED)
        track->outcome = tl_solver_outcome(solver);
    return allowance.is_cancelled ? NULL : g_steal_pointer(&track);
}

TlTrajectory *tl_trajectory_experiment(const TlExperiment *experiment, TlTrajectoryContent content,
                                       size_t intervals, double work, TlMonitor *monitor) {
    const TlMethod *method = &experiment->method;
    if (!tl_method_has_step(method))
        return tl_trajectory_reference(experiment, content, intervals, work, monitor);
    const double steps = fmax(work / tl_step_work(experiment->model, method), 2);
    const double reach = steps * method->step;
    const bool is_cut = reach < experiment->end - experiment->start;
    g_autoptr(TlExperiment) part = tl_experiment_with(
        experiment, method,
        is_cut ? experiment->start + tl_number_round_down(reach) : experiment->end);
    return tl_trajectory_run(part, content, intervals, monitor);
}

double tl_trajectory_size(const TlTrajectory *track, size_t column) {
    double size = 0;
    for (size_t point = 0; point < track->count; point++)
        size = fmax(size, fabs(track->columns[column][point]));
    return size;
}

double tl_trajectory_distance(const TlTrajectory *a, const TlTrajectory *b, size_t point) {
    double distance = 0;
    for (size_t i = 0; i < a->column_count; i++)
        distance = fmax(distance, fabs(a->columns[i][point] - b->columns[i][point]));
    return distance;
}

void tl_even_times(double start, double end, size_t intervals, double *times) {
    for (size_t i = 0; i < intervals; i++)
        times[i] = start + (end - start) * ((double)i / (double)intervals);
    times[intervals] = end;
}
