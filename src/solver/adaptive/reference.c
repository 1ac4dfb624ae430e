/* Samples the adaptive solution: advances the driver as far as the times asked for, and evaluates
 * the quantities on its dense output. */
#include "solver/adaptive/reference.h"

#include "engine/formulas.h"
#include "solver/adaptive/driver.h"

#include <math.h>

enum {
    KEEP_NEEDED_BYTES = 1 << 19,
    KEEP_ALL_BYTES = 48 << 20,
    OPERATIONS_PER_REPORT = 500000,
};

static const double LOOSEST_TOLERANCE = 1e-2;

struct TlReference {
    TlPastReader reader; /* for the quantities that look back */
    TlExperiment *experiment;
    size_t budget;
    TlDriver *driver;
    TlDelays *delays; /* the driver's */
    double reach;     /* of the past, as far as sampling has shown it to be needed */
    uint64_t earlier_evaluations;
    uint64_t work;          /* operations since the last report */
    bool is_served;         /* the last call reached all its times */
    TlOutcome interruption; /* of the last call, for a reason that is not the driver's */

    /* The row being sampled. */
    double now;
    double *states;
    size_t hint, delayed_hint;
    bool missed;   /* a read lay before the past that is kept */
    GArray *ahead; /* of TlNodeId: the reads that lay in the future */
};

/* What one call asks for. */
typedef struct {
    const double *times;
    size_t count;
    const size_t *quantities;
    size_t quantity_count;
    double *const *columns;
    TlFormulas formulas; /* empty if the quantities are all states */
    double *row;
} Request;

static double value_at(TlReference *reference, size_t state, double time, size_t *hint) {
    const double start = reference->experiment->start;
    const TlPast *past = &reference->delays->past;
    if (time < start - tl_time_resolution(reference->experiment, reference->now))
        return tl_history_read(reference->delays->history, state, 0, time);
    if (time <= start || past->count == 0)
        return tl_driver_initial_states(reference->driver)[state];
    const TlSegment *segment = tl_past_find(tl_past_holding(past, &state, time), time, hint);
    reference->missed |= time <= segment->start;
    return tl_segment_value(segment, state, time);
}

static double read_past(TlPastReader *reader, TlNodeId node, size_t state, double time) {
    TlReference *reference = (TlReference *)reader;
    const double now = reference->now, start = reference->experiment->start;
    if (isnan(time))
        return NAN;
    if (time > now + tl_future_slack(reference->experiment, now))
        g_array_append_val(reference->ahead, node);
    if (time >= now)
        return reference->states[state];
    if (time > start && now - time > reference->reach)
        reference->reach = 2 * (now - time);
    return value_at(reference, state, time, &reference->delayed_hint);
}

static void start_driver(TlReference *reference) {
    if (reference->driver) {
        reference->earlier_evaluations += tl_driver_evaluations(reference->driver);
        tl_driver_free(reference->driver);
    }
    reference->driver = tl_driver_new(reference->experiment, reference->budget, reference->reach);
    reference->delays = tl_driver_delays(reference->driver);
}

TlReference *tl_reference_new(const TlExperiment *experiment, double tolerance, TlKeep keep) {
    TlReference *reference = g_new(TlReference, 1);
    *reference = (TlReference){.reader = {read_past},
                               .experiment = tl_experiment_copy(experiment),
                               .budget = keep == TL_KEEP_ALL ? KEEP_ALL_BYTES : KEEP_NEEDED_BYTES,
                               .states = g_new0(double, experiment->model->state_count),
                               .ahead = g_array_sized_new(FALSE, FALSE, sizeof(TlNodeId),
                                                          (guint)experiment->model->delay_count)};
    reference->experiment->method.tolerance =
        fmin(fmax(tolerance, TL_TIGHTEST_TOLERANCE), LOOSEST_TOLERANCE);
    start_driver(reference);
    return reference;
}

void tl_reference_free(TlReference *reference) {
    tl_driver_free(reference->driver);
    tl_experiment_free(reference->experiment);
    g_array_unref(reference->ahead);
    g_free(reference->states);
    g_free(reference);
}

static void interrupt(TlReference *reference, TlStop stop, double time, size_t state) {
    reference->interruption = (TlOutcome){stop, time, state};
}

static bool report(TlReference *reference, const Request *request, double time,
                   TlMonitor *monitor) {
    const double first = fmin(request->times[0], time), last = request->times[request->count - 1];
    if (tl_monitor_continue(monitor, last > first ? fmin((time - first) / (last - first), 1) : 1))
        return true;
    interrupt(reference, TL_STOP_CANCELLED, time, TL_NOT_FOUND);
    return false;
}

/* The steps do not depend on how much is kept, so starting again gives the same solution. */
static size_t advance(TlReference *reference) {
    TlDelays *delays = reference->delays;
    delays->reach = fmax(delays->reach, reference->reach);
    const size_t work = tl_driver_attempt(reference->driver);
    if (!delays->missed)
        return work;
    const double kept = delays->step_start - tl_past_oldest(&delays->past);
    reference->reach = 4 * fmax(kept, delays->reach);
    start_driver(reference);
    return work;
}

static void fill_states(TlReference *reference, double time, double *states) {
    for (size_t i = 0; i < reference->experiment->model->state_count; i++)
        states[i] = value_at(reference, i, time, &reference->hint);
}

static bool evaluate_row(TlReference *reference, Request *request) {
    const TlModel *model = reference->experiment->model;
    fill_states(reference, reference->now, reference->states);
    g_array_set_size(reference->ahead, 0);
    tl_evaluator_run(request->formulas.evaluator, reference->now, reference->states,
                     &reference->reader, request->row);
    for (guint i = 0; i < reference->ahead->len && !reference->missed; i++) {
        const TlNodeId node = g_array_index(reference->ahead, TlNodeId, i);
        if (tl_evaluator_needed(request->formulas.evaluator, node)) {
            interrupt(reference, TL_STOP_FUTURE, reference->now,
                      tl_graph_node(model->graph, node).index);
            return false;
        }
    }
    return true;
}

/* Writes row `first`, or more if that is quick, and returns how many. */
static size_t write_rows(TlReference *reference, Request *request, size_t first) {
    const double time = reference->now = request->times[first];
    const TlPast *past = &reference->delays->past;
    reference->missed = false;
    if (request->formulas.tape || time <= reference->experiment->start) {
        if (request->formulas.tape && !evaluate_row(reference, request))
            return 0;
        for (size_t q = 0; q < request->quantity_count; q++)
            request->columns[q][first] =
                request->formulas.tape
                    ? request->row[q]
                    : value_at(reference, request->quantities[q], time, &reference->hint);
        return !reference->missed;
    }
    const TlSegment *segment = tl_past_find(past, time, &reference->hint);
    reference->missed = time <= segment->start;
    size_t end = first + 1;
    while (end < request->count && request->times[end] <= segment->end &&
           end - first < OPERATIONS_PER_REPORT / (1 + request->quantity_count))
        end++;
    for (size_t q = 0; q < request->quantity_count; q++)
        for (size_t row = first; row < end; row++)
            request->columns[q][row] =
                tl_segment_value(segment, request->quantities[q], request->times[row]);
    return reference->missed ? 0 : end - first;
}

static bool starts_undefined(const TlReference *reference) {
    const double *states = tl_driver_initial_states(reference->driver);
    for (size_t i = 0; i < reference->experiment->model->state_count; i++)
        if (!isfinite(states[i]))
            return true;
    return false;
}

static size_t serve(TlReference *reference, Request *request, TlMonitor *monitor) {
    const size_t row_cost = request->formulas.tape
                                ? tl_graph_size(reference->experiment->model->graph)
                                : 1 + request->quantity_count;
    size_t done = 0;
    while (done < request->count) {
        const double time = request->times[done];
        const TlOutcome reached = tl_driver_outcome(reference->driver);
        if (reference->work >= OPERATIONS_PER_REPORT) {
            reference->work = 0;
            if (!report(reference, request, fmin(time, reached.time), monitor))
                break;
        }
        if (time > reached.time) {
            if (reached.stop != TL_STOP_NONE)
                break;
            reference->work += advance(reference);
            continue;
        }
        const size_t written = write_rows(reference, request, done);
        done += written;
        reference->work += written * row_cost;
        if (reference->missed)
            start_driver(reference);
        else if (written == 0)
            break;
    }
    return done;
}

static void prepare_formulas(const TlExperiment *experiment, Request *request) {
    const TlModel *model = experiment->model;
    bool all_states = true;
    for (size_t q = 0; q < request->quantity_count; q++)
        all_states &= request->quantities[q] < model->state_count;
    if (all_states)
        return;
    g_autofree TlNodeId *nodes = g_new(TlNodeId, request->quantity_count);
    for (size_t q = 0; q < request->quantity_count; q++)
        nodes[q] = model->quantities[request->quantities[q]].value;
    request->formulas =
        tl_formulas_of(model->graph, nodes, request->quantity_count, experiment->parameters);
    request->row = g_new(double, request->quantity_count);
}

size_t tl_reference_sample(TlReference *reference, const double *times, size_t count,
                           const size_t *quantities, size_t quantity_count, double *const *columns,
                           TlMonitor *monitor) {
    reference->interruption.stop = TL_STOP_NONE;
    if (starts_undefined(reference))
        return 0;
    Request request = {times, count, quantities, quantity_count, columns, {0}, NULL};
    prepare_formulas(reference->experiment, &request);
    const size_t done = serve(reference, &request, monitor);
    tl_formulas_clear(&request.formulas);
    g_free(request.row);
    reference->is_served = done == count;
    return done;
}

bool tl_reference_states(TlReference *reference, double time, double *states, TlMonitor *monitor) {
    if (tl_reference_sample(reference, &time, 1, NULL, 0, NULL, monitor) == 0)
        return false;
    fill_states(reference, time, states);
    return true;
}

TlOutcome tl_reference_outcome(const TlReference *reference) {
    if (reference->interruption.stop != TL_STOP_NONE)
        return reference->interruption;
    TlOutcome outcome = tl_driver_outcome(reference->driver);
    /* It may have stopped just beyond the last time that was asked for. */
    if (reference->is_served)
        outcome = (TlOutcome){TL_STOP_NONE, outcome.time, TL_NOT_FOUND};
    return outcome;
}

bool tl_reference_is_stiff(const TlReference *reference) {
    return tl_driver_was_stiff(reference->driver);
}

double tl_reference_unstable_from(const TlReference *reference) {
    return tl_driver_unstable_from(reference->driver);
}

uint64_t tl_reference_evaluations(const TlReference *reference) {
    return reference->earlier_evaluations + tl_driver_evaluations(reference->driver);
}
