/* A stored solution of bounded size: a run's nodes, thinned by a stride that doubles, or its
 * values at given times. */
#include "solver/trajectory.h"

#include "base/error.h"
#include "base/i18n.h"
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
    TlTrajectory *trajectory = g_new0(TlTrajectory, 1);
    trajectory->model = tl_model_ref(model);
    trajectory->column_count = count;
    trajectory->quantities = g_memdup2(quantities, count * sizeof *quantities);
    trajectory->times = g_new0(double, (1 + count) * capacity);
    trajectory->columns = g_new(double *, count);
    for (size_t i = 0; i < count; i++)
        trajectory->columns[i] = trajectory->times + (1 + i) * capacity;
    return trajectory;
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

void tl_trajectory_free(TlTrajectory *trajectory) {
    tl_model_unref(trajectory->model);
    g_free(trajectory->quantities);
    g_free(trajectory->times);
    g_free(trajectory->columns);
    g_free(trajectory);
}

static void copy_point(TlTrajectory *to, size_t point, const TlTrajectory *from, size_t source) {
    to->times[point] = from->times[source];
    for (size_t i = 0; i < to->column_count; i++)
        to->columns[i][point] = from->columns[i][source];
}

static void keep_every_other(TlTrajectory *trajectory) {
    trajectory->count = (trajectory->count + 1) / 2;
    for (size_t point = 1; point < trajectory->count; point++)
        copy_point(trajectory, point, trajectory, 2 * point);
}

/* Keeps every `stride`-th node from `first` up to `end`, and the latest. Beyond `intervals` the
 * stride doubles, so a run that stops early is still seen in detail. */
static TlTrajectory *collect(TlTrajectory *empty, const TlExperiment *experiment, uint64_t first,
                             uint64_t stride, uint64_t end, size_t intervals, TlMonitor *monitor) {
    g_autoptr(TlTrajectory) trajectory = empty;
    const size_t n = trajectory->column_count, rows = CLAMP(BLOCK_CELLS / (n + 1), 1, BLOCK_ROWS);
    g_autoptr(TlTrajectory) block =
        new_of_quantities(trajectory->model, trajectory->quantities, n, rows);
    g_autoptr(TlSolver) solver = tl_solver_new(experiment, trajectory->quantities, n);
    uint64_t delivered = tl_solver_advance(solver, first, NULL, NULL, monitor), next = first;
    for (bool goes_on = tl_solver_outcome(solver).stop == TL_STOP_NONE;
         goes_on && delivered < end;) {
        const size_t wanted = MIN(rows, end - delivered);
        block->count = tl_solver_advance(solver, wanted, block->times, block->columns, monitor);
        while (next < delivered + block->count) {
            if (trajectory->count > intervals) {
                keep_every_other(trajectory);
                stride *= 2;
            } else {
                copy_point(trajectory, trajectory->count++, block, next - delivered);
            }
            next = first + trajectory->count * stride;
        }
        delivered += block->count;
        /* The latest node waits just beyond the points that are kept. */
        if (block->count > 0)
            copy_point(trajectory, trajectory->count, block, block->count - 1);
        goes_on = block->count == wanted && tl_solver_outcome(solver).stop == TL_STOP_NONE;
    }
    trajectory->count += delivered > first && (delivered - 1 - first) % stride != 0;
    trajectory->spacing = experiment->method.step * (double)stride;
    trajectory->outcome = tl_solver_outcome(solver);
    trajectory->evaluations = tl_solver_evaluations(solver);
    return trajectory->outcome.stop == TL_STOP_CANCELLED ? NULL : g_steal_pointer(&trajectory);
}

TlTrajectory *tl_trajectory_run(const TlExperiment *experiment, TlTrajectoryContent content,
                                size_t intervals, TlMonitor *monitor) {
    return collect(tl_trajectory_new(experiment->model, content, intervals + 2), experiment, 0, 1,
                   tl_grid_of(experiment).step_count + 1, intervals, monitor);
}

TlTrajectory *tl_trajectory_record(const TlExperiment *experiment, const TlRecordingPlan *plan,
                                   TlMonitor *monitor) {
    TlExperiment resolved = *experiment;
    resolved.method.step = tl_resolving_step(experiment);
    const uint64_t stride =
        plan->stride > 1
            ? (uint64_t)fmax(
                  (double)plan->stride * (experiment->method.step / resolved.method.step), 1)
            : 1;
    const TlGrid grid = tl_grid_of(&resolved);
    const uint64_t first = MIN(tl_grid_first_node_from(&grid, plan->skip), grid.step_count - 1);
    const size_t count = MIN((grid.step_count - 1 - first) / stride + 1, plan->most_count);
    return collect(
        new_of_quantities(experiment->model, plan->quantities, plan->quantity_count, count + 1),
        &resolved, first, stride, first + (count - 1) * stride + 1, count, monitor);
}

static bool report_within_limit(TlMonitor *self, double fraction_done) {
    TlWorkLimit *limit = (TlWorkLimit *)self;
    limit->is_cancelled = !tl_monitor_continue(limit->watcher, fraction_done);
    return !limit->is_cancelled &&
           (double)tl_solver_evaluations(limit->solver) < limit->evaluations;
}

TlWorkLimit tl_work_limit(const TlSolver *solver, double evaluations, TlMonitor *watcher) {
    return (TlWorkLimit){{report_within_limit}, watcher, solver, evaluations, false};
}

TlTrajectory *tl_trajectory_reference(const TlExperiment *experiment, TlTrajectoryContent content,
                                      size_t intervals, double work, TlMonitor *monitor) {
    g_autoptr(TlTrajectory) trajectory =
        tl_trajectory_new(experiment->model, content, intervals + 2);
    tl_even_times(experiment->start, experiment->end, intervals, trajectory->times);
    g_autoptr(TlSolver) solver =
        tl_solver_new_reference(experiment, experiment->method.tolerance, TL_KEEP_NEEDED);
    tl_solver_select(solver, trajectory->quantities, trajectory->column_count);
    TlWorkLimit limit =
        tl_work_limit(solver, work / tl_evaluation_work(trajectory->model), monitor);
    trajectory->count = tl_solver_sample(solver, trajectory->times, intervals + 1,
                                         trajectory->columns, &limit.monitor);
    trajectory->evaluations = tl_solver_evaluations(solver);
    trajectory->outcome = tl_solver_outcome(solver);
    if (trajectory->outcome.stop == TL_STOP_CANCELLED)
        trajectory->outcome.stop = TL_STOP_NONE;
    return limit.is_cancelled ? NULL : g_steal_pointer(&trajectory);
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

double tl_trajectory_size(const TlTrajectory *trajectory, size_t column) {
    double size = 0;
    for (size_t point = 0; point < trajectory->count; point++)
        size = fmax(size, fabs(trajectory->columns[column][point]));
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

bool tl_skip_check(const TlExperiment *experiment, double skip, GError **error) {
    if (skip < experiment->end)
        return true;
    return TL_REFUSE(error, _("Skipping up to t = %s leaves nothing of a run that ends at t = %s."),
                     tl_number_shown(skip, 6).text, tl_number_shown(experiment->end, 6).text);
}
