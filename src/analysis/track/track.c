#include "analysis/track/track.h"

#include "analysis/track/effort.h"
#include "numerics/eigenvalues.h"

#include <math.h>

enum {
    BLOCK_ROWS = 1024,
    BLOCK_WORK = 2000000, /* between two reports to the monitor */
};

static size_t quantity_of_node(const TlModel *model, TlNodeId node) {
    for (size_t i = 0; i < model->quantity_count; i++)
        if (model->quantities[i].value == node)
            return i;
    /* A past value that only outputs use; f never reads it, so any column will do. */
    return 0;
}

static size_t *list_quantities(const TlTrack *track, TlTrackContent content) {
    const TlModel *model = track->model;
    size_t *quantities = g_new(size_t, track->column_count);
    for (size_t i = 0; i < track->column_count; i++) {
        if (i >= model->state_count)
            quantities[i] = quantity_of_node(model, model->delays[i - model->state_count].value);
        else if (content == TL_TRACK_RATES)
            quantities[i] = quantity_of_node(model, model->states[i].rate);
        else
            quantities[i] = i;
    }
    return quantities;
}

static TlTrack *new_track(const TlModel *model, TlTrackContent content, size_t capacity) {
    TlTrack *track = g_new0(TlTrack, 1);
    track->model = tl_model_ref(model);
    track->column_count =
        model->state_count + (content == TL_TRACK_ARGUMENTS ? model->delay_count : 0);
    track->times = g_new0(double, (1 + track->column_count) * capacity);
    track->columns = g_new(double *, track->column_count);
    for (size_t i = 0; i < track->column_count; i++)
        track->columns[i] = track->times + (1 + i) * capacity;
    return track;
}

void tl_track_free(TlTrack *track) {
    tl_model_unref(track->model);
    g_free(track->times);
    g_free(track->columns);
    g_free(track);
}

static void copy_point(TlTrack *to, size_t point, const TlTrack *from, size_t source) {
    to->times[point] = from->times[source];
    for (size_t i = 0; i < to->column_count; i++)
        to->columns[i][point] = from->columns[i][source];
}

static void keep_every_other(TlTrack *track) {
    track->count = (track->count + 1) / 2;
    for (size_t point = 1; point < track->count; point++)
        copy_point(track, point, track, 2 * point);
}

static size_t block_rows(const TlExperiment *experiment) {
    const double rows = BLOCK_WORK / tl_step_work(experiment->model, &experiment->method);
    return (size_t)CLAMP(rows, 1, BLOCK_ROWS);
}

TlTrack *tl_track_run(const TlExperiment *experiment, TlTrackContent content, size_t intervals,
                      TlMonitor *monitor) {
    const TlModel *model = experiment->model;
    const size_t rows = block_rows(experiment);
    g_autoptr(TlTrack) track = new_track(model, content, intervals + 2);
    g_autoptr(TlTrack) block = new_track(model, content, rows);
    g_autofree size_t *quantities = list_quantities(track, content);
    g_autoptr(TlRun) run = tl_run_new(experiment, quantities, track->column_count);

    /* The stride grows as the run does, so one that stops early is still seen in detail. The latest
     * node waits just beyond the points that are kept. */
    uint64_t stride = 1, next = 0, delivered = 0;
    do {
        block->count = tl_run_advance(run, rows, block->times, block->columns);
        while (next < delivered + block->count) {
            if (track->count > intervals) {
                keep_every_other(track);
                stride *= 2;
            } else {
                copy_point(track, track->count++, block, next - delivered);
            }
            next = track->count * stride;
        }
        if (block->count == 0)
            break;
        delivered += block->count;
        copy_point(track, track->count, block, block->count - 1);
        const double done = track->times[track->count] - experiment->start;
        if (!tl_monitor_continue(monitor, done / (experiment->end - experiment->start)))
            return NULL;
    } while (block->count == rows);

    track->count += delivered > 0 && (delivered - 1) % stride != 0;
    track->outcome = tl_run_outcome(run);
    track->evaluations = tl_run_evaluations(run);
    return g_steal_pointer(&track);
}

TlTrack *tl_track_to_node(const TlExperiment *experiment, uint64_t node, TlRun **run,
                          TlMonitor *monitor) {
    const size_t rows = block_rows(experiment);
    g_autoptr(TlTrack) track = new_track(experiment->model, TL_TRACK_ARGUMENTS, rows);
    g_autofree size_t *quantities = list_quantities(track, TL_TRACK_ARGUMENTS);
    *run = tl_run_new(experiment, quantities, track->column_count);
    for (uint64_t passed = 0; passed < node; passed += rows) {
        if (tl_run_advance(*run, MIN(rows, node - passed), track->times, track->columns) == 0)
            break;
        if (!tl_monitor_continue(monitor, (double)passed / (double)node))
            return NULL;
    }
    track->count = tl_run_advance(*run, 1, track->times, track->columns);
    return g_steal_pointer(&track);
}

static TlTrack *new_track_at(const TlModel *model, TlTrackContent content, const double *times,
                             size_t count) {
    TlTrack *track = new_track(model, content, count + 1);
    for (size_t point = 0; point < count; point++)
        track->times[point] = times[point];
    return track;
}

TlTrack *tl_track_true_solution(const TlModel *model, TlTrueSolution *true_solution,
                                TlTrackContent content, const double *times, size_t count,
                                TlMonitor *monitor) {
    g_autoptr(TlTrack) track = new_track_at(model, content, times, count);
    g_autofree size_t *quantities = list_quantities(track, content);
    track->count = tl_true_solution_sample(true_solution, times, count, quantities,
                                           track->column_count, track->columns, monitor);
    if (track->count < count)
        track->outcome = tl_true_solution_outcome(true_solution);
    return track->outcome.stop == TL_STOP_CANCELLED ? NULL : g_steal_pointer(&track);
}

/* Stops the reference when it has used its evaluations. */
typedef struct {
    TlMonitor monitor;
    TlMonitor *watcher;
    const TlReference *reference;
    double evaluations;
    bool is_cancelled;
} Allowance;

static bool report_within_allowance(TlMonitor *self, double fraction_done) {
    Allowance *allowance = (Allowance *)self;
    allowance->is_cancelled = !tl_monitor_continue(allowance->watcher, fraction_done);
    return !allowance->is_cancelled &&
           (double)tl_reference_evaluations(allowance->reference) < allowance->evaluations;
}

TlTrack *tl_track_reference(const TlExperiment *experiment, TlTrackContent content,
                            size_t intervals, double work, TlMonitor *monitor) {
    const TlModel *model = experiment->model;
    g_autofree double *times = tl_even_times(experiment->start, experiment->end, intervals);
    g_autoptr(TlTrack) track = new_track_at(model, content, times, intervals + 1);
    g_autofree size_t *quantities = list_quantities(track, content);
    g_autoptr(TlReference) reference =
        tl_reference_new(experiment, experiment->method.tolerance, TL_KEEP_NEEDED);
    Allowance allowance = {
        {report_within_allowance}, monitor, reference, work / tl_evaluation_work(model), false};
    track->count = tl_reference_sample(reference, times, intervals + 1, quantities,
                                       track->column_count, track->columns, &allowance.monitor);
    track->evaluations = tl_reference_evaluations(reference);
    if (tl_reference_outcome(reference).stop != TL_STOP_CANCELLED)
        track->outcome = tl_reference_outcome(reference);
    return allowance.is_cancelled ? NULL : g_steal_pointer(&track);
}

TlTrack *tl_track_experiment(const TlExperiment *experiment, TlTrackContent content,
                             size_t intervals, double work, TlMonitor *monitor) {
    const TlMethod *method = &experiment->method;
    if (method->kind == TL_METHOD_REFERENCE)
        return tl_track_reference(experiment, content, intervals, work, monitor);
    const double steps = fmax(work / tl_step_work(experiment->model, method), 2);
    const double reach = steps * method->step;
    const bool is_cut = reach < experiment->end - experiment->start;
    g_autoptr(TlExperiment) part = tl_experiment_with(
        experiment, method, is_cut ? experiment->start + tl_round_down(reach) : experiment->end);
    return tl_track_run(part, content, intervals, monitor);
}

double tl_track_size(const TlTrack *track, size_t column) {
    double size = 0;
    for (size_t point = 0; point < track->count; point++)
        size = fmax(size, fabs(track->columns[column][point]));
    return size;
}

double tl_track_distance(const TlTrack *a, const TlTrack *b, size_t point) {
    double distance = 0;
    for (size_t i = 0; i < a->column_count; i++)
        distance = fmax(distance, fabs(a->columns[i][point] - b->columns[i][point]));
    return distance;
}

typedef struct {
    TlPastReader reader;
    const TlTrack *track;
    size_t point;
    size_t delay; /* where the last search ended: reads mostly come in order */
} TrackedPast;

static double read_tracked(TlPastReader *self, TlNodeId node, size_t state G_GNUC_UNUSED,
                           double time G_GNUC_UNUSED) {
    TrackedPast *past = (TrackedPast *)self;
    const TlModel *model = past->track->model;
    for (size_t tried = 0; tried < model->delay_count; tried++) {
        past->delay = (past->delay + 1) % model->delay_count;
        if (model->delays[past->delay].value == node)
            return past->track->columns[model->state_count + past->delay][past->point];
    }
    return NAN;
}

void tl_track_linearise(const TlTrack *track, size_t point, TlJacobian *jacobian, double *by_state,
                        double *by_delay) {
    g_autofree double *states = g_new(double, track->model->state_count);
    for (size_t i = 0; i < track->model->state_count; i++)
        states[i] = track->columns[i][point];
    TrackedPast past = {{read_tracked}, track, point, 0};
    tl_jacobian_evaluate(jacobian, track->times[point], states, &past.reader, by_state, by_delay);
}

bool tl_track_eigenvalues(const TlTrack *track, size_t point, const double *lags,
                          TlJacobian *jacobian, double complex *values) {
    const TlModel *model = track->model;
    const size_t n = model->state_count;
    g_autofree double *matrix = g_new(double, n *(n + model->delay_count));
    tl_track_linearise(track, point, jacobian, matrix, matrix + n * n);
    for (size_t d = 0; d < model->delay_count; d++)
        for (size_t i = 0; lags[d] == 0 && i < n; i++)
            matrix[i + n * model->delays[d].state] += matrix[i + n * (n + d)];
    return tl_eigenvalues(matrix, n, values);
}

double *tl_even_times(double start, double end, size_t intervals) {
    double *times = g_new(double, intervals + 1);
    for (size_t i = 0; i < intervals; i++)
        times[i] = start + (end - start) * ((double)i / (double)intervals);
    times[intervals] = end;
    return times;
}
