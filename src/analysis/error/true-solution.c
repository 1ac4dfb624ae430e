#include "analysis/error/true-solution.h"

#include "analysis/error/agreement.h"
#include "analysis/error/exact-check.h"
#include "analysis/error/exact.h"
#include "base/i18n.h"
#include "solver/adaptive/formulas.h"

#include <float.h>
#include <math.h>

enum {
    OPERATIONS_PER_REPORT = 200000
};

struct TlTruth {
    TlExperiment *experiment;
    TlOutcome outcome;
    TlAgreement *agreement;

    TlExact *exact; /* NULL when the references serve */
    TlOutcome exact_end;

    TlReference *reference, *second;
    double *states, *second_states;
};

/* What one call asks for, and how far it has got. */
typedef struct {
    const double *times;
    size_t count, done;
    const size_t *quantities;
    size_t quantity_count;
    double *const *columns;
    TlMonitor *monitor;
} Request;

TlTruth *tl_truth_new(const TlExperiment *experiment, TlKeep keep) {
    const size_t n = experiment->model->state_count;
    TlTruth *truth = g_new0(TlTruth, 1);
    truth->experiment = tl_experiment_copy(experiment);
    truth->outcome = (TlOutcome){TL_STOP_NONE, experiment->start, TL_NOT_FOUND};
    double tolerance = fmax(experiment->method.tolerance, TL_TIGHTEST_TOLERANCE);
    if (tl_model_has_exact(experiment->model)) {
        const TlVerdict verdict = tl_exact_verdict(experiment);
        if (!verdict.complaint) {
            truth->exact = tl_exact_new(truth->experiment);
            truth->exact_end = verdict.end;
            tolerance = fmax(verdict.slip, 4 * DBL_EPSILON);
        }
        g_free(verdict.complaint);
    }
    truth->agreement = tl_agreement_new(n, experiment->start, experiment->end, tolerance);
    if (truth->exact)
        return truth;
    truth->reference = tl_reference_new(experiment, tolerance, keep);
    truth->second = tl_reference_new(experiment, tl_agreement_second_tolerance(truth->agreement),
                                     TL_KEEP_NEEDED);
    truth->states = g_new(double, n);
    truth->second_states = g_new(double, n);
    return truth;
}

void tl_truth_free(TlTruth *truth) {
    g_clear_pointer(&truth->exact, tl_exact_free);
    g_clear_pointer(&truth->reference, tl_reference_free);
    g_clear_pointer(&truth->second, tl_reference_free);
    tl_agreement_free(truth->agreement);
    tl_experiment_free(truth->experiment);
    g_free(truth->states);
    g_free(truth->second_states);
    g_free(truth);
}

bool tl_truth_serves(const TlTruth *truth, const TlExperiment *experiment) {
    return tl_experiment_same_problem(truth->experiment, experiment) &&
           (truth->exact || truth->experiment->method.tolerance == experiment->method.tolerance);
}

/* The exact solution is compared with itself, which leaves its rounding as the uncertainty. */
static void note_exact_size(TlTruth *truth, double until) {
    while (tl_agreement_compared_until(truth->agreement) < until) {
        const double time = fmin(until, tl_agreement_next_checkpoint(truth->agreement));
        const double *states = tl_exact_move_to(truth->exact, time);
        tl_agreement_compare(truth->agreement, time, states, states);
    }
}

/* The states at that time, or NULL, with the outcome set, if the solution does not get there. */
static const double *exact_states(TlTruth *truth, double time) {
    const TlOutcome end = truth->exact_end;
    /* The reference has found a pole only to within its error. */
    const double doubt = 1e-9 * (end.time - truth->experiment->start);
    if (end.stop != TL_STOP_NONE && time > end.time - doubt) {
        truth->outcome = end;
        return NULL;
    }
    const double *states = tl_exact_move_to(truth->exact, time);
    for (size_t i = 0; i < truth->experiment->model->state_count; i++) {
        if (!isfinite(states[i])) {
            truth->outcome.stop = isnan(states[i]) ? TL_STOP_UNDEFINED : TL_STOP_BLOW_UP;
            truth->outcome.state = i;
            return NULL;
        }
    }
    truth->outcome.time = time;
    return states;
}

static void sample_exact(TlTruth *truth, Request *request) {
    const TlModel *model = truth->experiment->model;
    g_autofree TlNodeId *nodes = g_new(TlNodeId, request->quantity_count);
    g_autofree double *row = g_new(double, request->quantity_count);
    for (size_t q = 0; q < request->quantity_count; q++)
        nodes[q] = model->quantities[request->quantities[q]].value;
    g_auto(TlFormulas) formulas =
        tl_formulas_of(model->graph, nodes, request->quantity_count, truth->experiment->parameters);
    const size_t rows_per_report = 1 + OPERATIONS_PER_REPORT / tl_graph_size(model->graph);
    for (; request->done < request->count; request->done++) {
        const double time = request->times[request->done];
        if ((request->done + 1) % (rows_per_report + 1) == 0 &&
            !tl_monitor_continue(request->monitor,
                                 (double)request->done / (double)request->count)) {
            truth->outcome.stop = TL_STOP_CANCELLED;
            break;
        }
        const double *states = exact_states(truth, time);
        if (!states)
            break;
        tl_evaluator_run(formulas.evaluator, time, states, tl_exact_reader(truth->exact), row);
        for (size_t q = 0; q < request->quantity_count; q++)
            request->columns[q][request->done] = row[q];
    }
    if (request->done > 0)
        note_exact_size(truth, request->times[request->done - 1]);
}

/* False if the work was cancelled or the reference does not get there. */
static bool compare_at(TlTruth *truth, double time, TlMonitor *monitor) {
    if (!tl_reference_states(truth->reference, time, truth->states, monitor)) {
        truth->outcome = tl_reference_outcome(truth->reference);
        return false;
    }
    const bool is_reliable = isinf(tl_agreement_reliable_until(truth->agreement));
    const bool has_second =
        is_reliable && tl_reference_states(truth->second, time, truth->second_states, monitor);
    if (is_reliable && tl_reference_outcome(truth->second).stop == TL_STOP_CANCELLED) {
        truth->outcome = tl_reference_outcome(truth->second);
        return false;
    }
    tl_agreement_compare(truth->agreement, time, truth->states,
                         has_second ? truth->second_states : NULL);
    return true;
}

/* False if it did not reach all the times up to `until`. `rest` has room for the columns. */
static bool sample_until(TlTruth *truth, Request *request, double until, double **rest,
                         TlMonitor *monitor) {
    size_t count = 0;
    while (request->done + count < request->count && request->times[request->done + count] <= until)
        count++;
    if (count == 0)
        return true;
    for (size_t q = 0; q < request->quantity_count; q++)
        rest[q] = request->columns[q] + request->done;
    const size_t reached =
        tl_reference_sample(truth->reference, request->times + request->done, count,
                            request->quantities, request->quantity_count, rest, monitor);
    request->done += reached;
    truth->outcome = tl_reference_outcome(truth->reference);
    return reached == count;
}

/* Samples and checkpoints take turns, because a reference may keep little of its past. */
static void sample_reference(TlTruth *truth, Request *request) {
    g_autofree double **rest = g_new(double *, request->quantity_count);
    const double last = request->times[request->count - 1];
    const double first = fmin(request->times[0], tl_agreement_compared_until(truth->agreement));
    TlMonitorPart part = tl_monitor_part(request->monitor, 0, 0);
    while (request->done < request->count) {
        const double until = fmin(tl_agreement_next_checkpoint(truth->agreement), last);
        part.to = last > first ? (until - first) / (last - first) : 1;
        if (!sample_until(truth, request, until, rest, &part.monitor))
            break;
        part.from = part.to;
        if (until > tl_agreement_compared_until(truth->agreement) &&
            !compare_at(truth, until, &part.monitor))
            break;
    }
    const TlOutcome outcome = truth->outcome;
    const bool has_stopped = outcome.stop != TL_STOP_NONE && outcome.stop != TL_STOP_CANCELLED;
    /* The last points before a blow-up are the least reliable. */
    if (has_stopped && request->done > 0 &&
        request->times[request->done - 1] > tl_agreement_compared_until(truth->agreement))
        compare_at(truth, request->times[request->done - 1], &part.monitor);
    truth->outcome = outcome;
    if (request->done == request->count)
        truth->outcome.stop = TL_STOP_NONE;
}

size_t tl_truth_sample(TlTruth *truth, const double *times, size_t count, const size_t *quantities,
                       size_t quantity_count, double *const *columns, TlMonitor *monitor) {
    Request request = {times, count, 0, quantities, quantity_count, columns, monitor};
    if (count == 0)
        return 0;
    truth->outcome.stop = TL_STOP_NONE;
    if (truth->exact)
        sample_exact(truth, &request);
    else
        sample_reference(truth, &request);
    return request.done;
}

TlTruthKind tl_truth_kind(const TlTruth *truth) {
    if (truth->exact)
        return TL_TRUTH_EXACT;
    return tl_reference_is_stiff(truth->reference) ? TL_TRUTH_STIFF_REFERENCE : TL_TRUTH_REFERENCE;
}

TlOutcome tl_truth_outcome(const TlTruth *truth) {
    return truth->outcome;
}

double tl_truth_reliable_until(const TlTruth *truth) {
    return truth->exact ? INFINITY : tl_agreement_reliable_until(truth->agreement);
}

double tl_truth_uncertainty(const TlTruth *truth, size_t state, double time) {
    return tl_agreement_uncertainty(truth->agreement, state, time);
}

const char *tl_truth_label(const TlTruth *truth) {
    switch (tl_truth_kind(truth)) {
    case TL_TRUTH_EXACT:
        return _("the exact solution");
    case TL_TRUTH_STIFF_REFERENCE:
        return _("the implicit reference (stiff problem)");
    default:
        return _("the reference");
    }
}

char *tl_exact_complaint(const TlExperiment *experiment) {
    return tl_exact_verdict(experiment).complaint;
}
