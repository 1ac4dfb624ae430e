/* The adaptive reference solver as a solver type: advances the driver as far as the times asked
 * for, and evaluates the quantities on its dense output. */
#include "base/i18n.h"
#include "numerics/eigenvalues.h"
#include "solver/adaptive/row-reader.h"
#include "solver/model-formulas.h"
#include "solver/solver-private.h"

#include <math.h>

enum {
    KEEP_NEEDED_BYTES = 1 << 19,
    KEEP_ALL_BYTES = 48 << 20,
    OPERATIONS_PER_REPORT = 500000,
};

static const double LOOSEST_TOLERANCE = 1e-2;

typedef struct {
    const TlExperiment *experiment;
    size_t budget;
    TlDriver *driver;
    TlDelays *delays; /* the driver's */
    TlRowReader rows;
    double *states; /* of the row being sampled */
    uint64_t earlier_evaluations;
    uint64_t work;            /* operations since the last report */
    double served_until;      /* the last call's last time, if it reached that; else NaN */
    TlOutcome interruption;   /* of the last call, for a reason that is not the driver's */
    uint64_t firings, logged; /* of the present driver, and of any so far */
} AdaptiveRun;

/* What one call asks for. */
typedef struct {
    const double *times;
    size_t count;
    const size_t *quantities;
    size_t quantity_count;
    double *const *columns;
    TlEventLog *event_log; /* or NULL */
    TlFormulas formulas;   /* empty if the quantities are all states */
    double *row;
} Request;

static void start_driver(AdaptiveRun *reference) {
    const double reach = reference->rows.reach;
    if (reference->driver) {
        reference->earlier_evaluations += tl_driver_evaluations(reference->driver);
        tl_row_reader_clear(&reference->rows);
        tl_driver_free(reference->driver);
    }
    reference->driver = tl_driver_new(reference->experiment, reference->budget, reach);
    reference->delays = tl_driver_delays(reference->driver);
    tl_row_reader_init(&reference->rows, reference->experiment, reference->driver);
    reference->rows.reach = reach;
    reference->firings = 0;
}

static void create(TlSolver *solver, const TlExperiment *const *lanes G_GNUC_UNUSED,
                   size_t count G_GNUC_UNUSED) {
    TlExperiment *experiment = solver->experiment;
    experiment->method.tolerance =
        fmin(fmax(experiment->method.tolerance, TL_TIGHTEST_TOLERANCE), LOOSEST_TOLERANCE);
    AdaptiveRun *reference = solver->state = g_new(AdaptiveRun, 1);
    *reference =
        (AdaptiveRun){.experiment = experiment,
                      .budget = solver->keep == TL_KEEP_ALL ? KEEP_ALL_BYTES : KEEP_NEEDED_BYTES,
                      .states = g_new0(double, experiment->model->state_count),
                      .served_until = NAN};
    start_driver(reference);
}

static void destroy(TlSolver *solver) {
    AdaptiveRun *reference = solver->state;
    tl_row_reader_clear(&reference->rows);
    tl_driver_free(reference->driver);
    g_free(reference->states);
    g_free(reference);
}

static bool report(AdaptiveRun *reference, const Request *request, double time,
                   TlMonitor *monitor) {
    const double first = fmin(request->times[0], time), last = request->times[request->count - 1];
    if (tl_monitor_continue(monitor, last > first ? fmin((time - first) / (last - first), 1) : 1))
        return true;
    reference->interruption = (TlOutcome){TL_STOP_CANCELLED, time, TL_NOT_FOUND};
    return false;
}

/* The steps do not depend on how much is kept, so starting again gives the same solution. */
static size_t advance(AdaptiveRun *reference) {
    TlDelays *delays = reference->delays;
    delays->reach = fmax(delays->reach, reference->rows.reach);
    const size_t work = tl_driver_attempt(reference->driver);
    if (!delays->missed)
        return work;
    const double kept = delays->step_start - tl_past_oldest(&delays->past);
    reference->rows.reach = 4 * fmax(kept, delays->reach);
    start_driver(reference);
    return work;
}

static TlOutcome find_quantities(AdaptiveRun *reference, const Request *request, double time,
                                 const double *states, double *row) {
    if (request->formulas.tape)
        return tl_row_reader_run(&reference->rows, &request->formulas, time, states, row);
    for (size_t q = 0; q < request->quantity_count; q++)
        row[q] = states[request->quantities[q]];
    return (TlOutcome){TL_STOP_NONE, time, TL_NOT_FOUND};
}

/* A driver that has started again repeats firings that are in the log already. */
static void pass_on_firings(AdaptiveRun *reference, const Request *request) {
    TlEventLog *own = tl_driver_event_log(reference->driver), *log = request->event_log;
    for (guint i = 0; own && i < own->firings->len; i++) {
        if (reference->firings++ < reference->logged || !log)
            continue;
        const TlFiring firing = g_array_index(own->firings, TlFiring, i);
        double *before = request->row, *after = before + request->quantity_count;
        find_quantities(reference, request, firing.time, tl_event_log_before(own, i), before);
        find_quantities(reference, request, firing.time, tl_event_log_after(own, i), after);
        tl_event_log_add(log, firing, before, after);
        reference->logged = reference->firings;
    }
    if (own)
        tl_event_log_empty(own);
}

static bool write_row(AdaptiveRun *reference, const Request *request, size_t row) {
    const double time = request->times[row];
    for (size_t i = 0; i < reference->experiment->model->state_count; i++)
        reference->states[i] = tl_row_reader_state(&reference->rows, i, time);
    const TlOutcome fault =
        find_quantities(reference, request, time, reference->states, request->row);
    if (reference->rows.missed)
        return false;
    reference->interruption = fault;
    for (size_t q = 0; q < request->quantity_count; q++)
        request->columns[q][row] = request->row[q];
    return fault.stop == TL_STOP_NONE;
}

/* Writes row `first`, or more if that is quick, and returns how many. */
static size_t write_rows(AdaptiveRun *reference, const Request *request, size_t first) {
    const double time = request->times[first];
    const TlPast *past = &reference->delays->past;
    reference->rows.missed = false;
    if (request->formulas.tape || time <= reference->experiment->start)
        return write_row(reference, request, first);

    const TlSegment *segment = tl_past_find(past, time, &reference->rows.hint);
    const double last =
        segment->end - (reference->rows.has_jumps
                            ? 2 * tl_time_resolution(reference->experiment, segment->end)
                            : 0);
    if (time > last)
        return write_row(reference, request, first);
    reference->rows.missed = time <= segment->start;
    size_t end = first + 1;
    while (end < request->count && request->times[end] <= last &&
           end - first < OPERATIONS_PER_REPORT / (1 + request->quantity_count))
        end++;
    for (size_t q = 0; q < request->quantity_count; q++)
        tl_segment_values(segment, request->quantities[q], request->times + first, end - first,
                          request->columns[q] + first);
    return reference->rows.missed ? 0 : end - first;
}

/* A row has the value after an event that comes within rounding of its time. */
static bool may_precede_event(const AdaptiveRun *reference, double time, TlOutcome reached) {
    const TlExperiment *experiment = reference->experiment;
    return experiment->model->event_count > 0 && reached.stop == TL_STOP_NONE &&
           time > experiment->start && reached.time < experiment->end &&
           time + tl_time_resolution(experiment, time) > reached.time;
}

static size_t serve(AdaptiveRun *reference, Request *request, TlMonitor *monitor) {
    const size_t row_cost = request->formulas.tape
                                ? tl_graph_size(reference->experiment->model->graph)
                                : 1 + request->quantity_count;
    size_t done = 0;
    while (done < request->count) {
        pass_on_firings(reference, request);
        const double time = request->times[done];
        const TlOutcome reached = tl_driver_outcome(reference->driver);
        if (reference->work >= OPERATIONS_PER_REPORT) {
            reference->work = 0;
            if (!report(reference, request, fmin(time, reached.time), monitor))
                break;
        }
        if (time > reached.time || may_precede_event(reference, time, reached)) {
            if (reached.stop != TL_STOP_NONE)
                break;
            reference->work += advance(reference);
            continue;
        }
        const size_t written = write_rows(reference, request, done);
        done += written;
        reference->work += written * row_cost;
        if (reference->rows.missed)
            start_driver(reference);
        else if (written == 0)
            break;
    }
    return done;
}

static bool are_states(const TlSolver *solver) {
    for (size_t q = 0; q < solver->quantity_count; q++)
        if (solver->quantities[q] >= solver->experiment->model->state_count)
            return false;
    return true;
}

static size_t sample(TlSolver *solver, const double *times, size_t count, double *const *columns,
                     TlMonitor *monitor) {
    AdaptiveRun *reference = solver->state;
    reference->interruption.stop = TL_STOP_NONE;
    if (!tl_all_finite(tl_driver_initial_states(reference->driver),
                       reference->experiment->model->state_count))
        return 0;
    const size_t n = solver->quantity_count;
    g_autofree double *row = g_new(double, 2 * n);
    Request request = {times, count, solver->quantities, n, columns, solver->event_log, .row = row};
    if (!are_states(solver))
        request.formulas = tl_quantity_formulas(reference->experiment, solver->quantities, n);
    const size_t done = serve(reference, &request, monitor);
    tl_formulas_clear(&request.formulas);
    reference->served_until = done < count ? NAN : count > 0 ? times[count - 1] : -INFINITY;
    return done;
}

/* Why the last call did not reach all its times. */
static TlOutcome outcome(const TlSolver *solver, size_t lane G_GNUC_UNUSED) {
    const AdaptiveRun *reference = solver->state;
    if (reference->interruption.stop != TL_STOP_NONE)
        return reference->interruption;
    const TlOutcome reached = tl_driver_outcome(reference->driver);
    /* It may have stopped just beyond the last time that was asked for. */
    const bool was_served =
        !isnan(reference->served_until) &&
        !(reached.stop == TL_STOP_EVENT && reference->served_until >= reached.time);
    return was_served ? (TlOutcome){TL_STOP_NONE, reached.time, TL_NOT_FOUND} : reached;
}

static bool is_stiff(const TlSolver *solver) {
    const AdaptiveRun *reference = solver->state;
    return tl_driver_was_stiff(reference->driver);
}

static double unstable_from(const TlSolver *solver) {
    const AdaptiveRun *reference = solver->state;
    return tl_driver_unstable_from(reference->driver);
}

static uint64_t evaluations(const TlSolver *solver) {
    const AdaptiveRun *reference = solver->state;
    return reference->earlier_evaluations + tl_driver_evaluations(reference->driver);
}

static int order(const TlMethod *method G_GNUC_UNUSED) {
    return 8;
}

/* A guess: its steps are its own. */
static double step_work(const TlMethod *method G_GNUC_UNUSED, double evaluation,
                        double n G_GNUC_UNUSED) {
    return 3 * evaluation;
}

const TlSolverType tl_reference_solver = {
    .name = N_("The reference solver"),
    .features =
        TL_FEATURES_RETARDED | TL_FEATURE_NEUTRAL | TL_FEATURE_DISTRIBUTED | TL_FEATURE_EVENTS,
    .order = order,
    .step_work = step_work,
    .create = create,
    .destroy = destroy,
    .sample = sample,
    .outcome = outcome,
    .evaluations = evaluations,
    .is_stiff = is_stiff,
    .unstable_from = unstable_from,
};
