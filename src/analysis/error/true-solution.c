#include "analysis/error/true-solution.h"

#include "analysis/error/agreement.h"
#include "analysis/error/exact-check.h"
#include "base/i18n.h"
#include "engine/formulas.h"
#include "solver/exact.h"

#include <float.h>
#include <math.h>

enum {
    OPERATIONS_PER_REPORT = 200000
};

struct TlTrueSolution {
    TlExperiment *experiment;
    TlOutcome outcome;
    TlAgreement *agreement;

    TlExact *exact; /* NULL when the references serve */
    TlOutcome exact_end;

    TlSolver *reference, *second;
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

TlTrueSolution *tl_true_solution_new(const TlExperiment *experiment, TlKeep keep) {
    const size_t n = experiment->model->state_count;
    TlTrueSolution *true_solution = g_new0(TlTrueSolution, 1);
    true_solution->experiment = tl_experiment_copy(experiment);
    true_solution->outcome = (TlOutcome){TL_STOP_NONE, experiment->start, TL_NOT_FOUND};
    double tolerance = fmax(experiment->method.tolerance, TL_TIGHTEST_TOLERANCE);
    if (tl_model_has_exact(experiment->model)) {
        const TlExactCheck verdict = tl_exact_check(experiment);
        if (!verdict.complaint) {
            true_solution->exact = tl_exact_new(true_solution->experiment);
            true_solution->exact_end = verdict.end;
            tolerance = fmax(verdict.slip, 4 * DBL_EPSILON);
        }
        g_free(verdict.complaint);
    }
    true_solution->agreement = tl_agreement_new(n, experiment->start, experiment->end, tolerance);
    if (true_solution->exact)
        return true_solution;
    true_solution->reference = tl_solver_new_reference(experiment, tolerance, keep);
    true_solution->second = tl_solver_new_reference(
        experiment, tl_agreement_second_tolerance(true_solution->agreement), TL_KEEP_NEEDED);
    true_solution->states = g_new(double, n);
    true_solution->second_states = g_new(double, n);
    return true_solution;
}

void tl_true_solution_free(TlTrueSolution *true_solution) {
    g_clear_pointer(&true_solution->exact, tl_exact_free);
    g_clear_pointer(&true_solution->reference, tl_solver_free);
    g_clear_pointer(&true_solution->second, tl_solver_free);
    tl_agreement_free(true_solution->agreement);
    tl_experiment_free(true_solution->experiment);
    g_free(true_solution->states);
    g_free(true_solution->second_states);
    g_free(true_solution);
}

bool tl_true_solution_serves(const TlTrueSolution *true_solution, const TlExperiment *experiment) {
    return tl_experiment_same_problem(true_solution->experiment, experiment) &&
           (true_solution->exact ||
            true_solution->experiment->method.tolerance == experiment->method.tolerance);
}

/* The exact solution is compared with itself, which leaves its rounding as the uncertainty. */
static void note_exact_size(TlTrueSolution *true_solution, double until) {
    while (tl_agreement_compared_until(true_solution->agreement) < until) {
        const double time = fmin(until, tl_agreement_next_checkpoint(true_solution->agreement));
        const double *states = tl_exact_move_to(true_solution->exact, time);
        tl_agreement_compare(true_solution->agreement, time, states, states);
    }
}

/* The states at that time, or NULL, with the outcome set, if the solution does not get there. */
static const double *exact_states(TlTrueSolution *true_solution, double time) {
    const TlOutcome end = true_solution->exact_end;
    /* The reference has found a pole only to within its error. */
    const double doubt = 1e-9 * (end.time - true_solution->experiment->start);
    if (end.stop != TL_STOP_NONE && time > end.time - doubt) {
        true_solution->outcome = end;
        return NULL;
    }
    const double *states = tl_exact_move_to(true_solution->exact, time);
    for (size_t i = 0; i < true_solution->experiment->model->state_count; i++) {
        if (!isfinite(states[i])) {
            true_solution->outcome.stop = isnan(states[i]) ? TL_STOP_UNDEFINED : TL_STOP_BLOW_UP;
            true_solution->outcome.state = i;
            return NULL;
        }
    }
    true_solution->outcome.time = time;
    return states;
}

static void sample_exact(TlTrueSolution *true_solution, Request *request) {
    const TlModel *model = true_solution->experiment->model;
    g_autofree TlNodeId *nodes = g_new(TlNodeId, request->quantity_count);
    g_autofree double *row = g_new(double, request->quantity_count);
    for (size_t q = 0; q < request->quantity_count; q++)
        nodes[q] = model->quantities[request->quantities[q]].value;
    g_auto(TlFormulas) formulas = tl_formulas_of(model->graph, nodes, request->quantity_count,
                                                 true_solution->experiment->parameters);
    const size_t rows_per_report = 1 + OPERATIONS_PER_REPORT / tl_graph_size(model->graph);
    for (; request->done < request->count; request->done++) {
        const double time = request->times[request->done];
        if ((request->done + 1) % (rows_per_report + 1) == 0 &&
            !tl_monitor_continue(request->monitor,
                                 (double)request->done / (double)request->count)) {
            true_solution->outcome.stop = TL_STOP_CANCELLED;
            break;
        }
        const double *states = exact_states(true_solution, time);
        if (!states)
            break;
        tl_evaluator_run(formulas.evaluator, time, states, tl_exact_reader(true_solution->exact),
                         row);
        for (size_t q = 0; q < request->quantity_count; q++)
            request->columns[q][request->done] = row[q];
    }
    if (request->done > 0)
        note_exact_size(true_solution, request->times[request->done - 1]);
}

/* False if the work was cancelled or the reference does not get there. */
static bool compare_at(TlTrueSolution *true_solution, double time, TlMonitor *monitor) {
    if (!tl_solver_states(true_solution->reference, time, true_solution->states, monitor)) {
        true_solution->outcome = tl_solver_outcome(true_solution->reference);
        return false;
    }
    const bool is_reliable = isinf(tl_agreement_reliable_until(true_solution->agreement));
    const bool has_second = is_reliable && tl_solver_states(true_solution->second, time,
                                                            true_solution->second_states, monitor);
    if (is_reliable && tl_solver_outcome(true_solution->second).stop == TL_STOP_CANCELLED) {
        true_solution->outcome = tl_solver_outcome(true_solution->second);
        return false;
    }
    tl_agreement_compare(true_solution->agreement, time, true_solution->states,
                         has_second ? true_solution->second_states : NULL);
    return true;
}

/* False if it did not reach all the times up to `until`. `rest` has room for the columns. */
static bool sample_until(TlTrueSolution *true_solution, Request *request, double until,
                         double **rest, TlMonitor *monitor) {
    size_t count = 0;
    while (request->done + count < request->count && request->times[request->done + count] <= until)
        count++;
    if (count == 0)
        return true;
    for (size_t q = 0; q < request->quantity_count; q++)
        rest[q] = request->columns[q] + request->done;
    tl_solver_select(true_solution->reference, request->quantities, request->quantity_count);
    const size_t reached = tl_solver_sample(true_solution->reference,
                                            request->times + request->done, count, rest, monitor);
    request->done += reached;
    true_solution->outcome = tl_solver_outcome(true_solution->reference);
    return reached == count;
}

/* Samples and checkpoints take turns, because a reference may keep little of its past. */
static void sample_reference(TlTrueSolution *true_solution, Request *request) {
    g_autofree double **rest = g_new(double *, request->quantity_count);
    const double last = request->times[request->count - 1];
    const double first =
        fmin(request->times[0], tl_agreement_compared_until(true_solution->agreement));
    TlMonitorPart part = tl_monitor_part(request->monitor, 0, 0);
    while (request->done < request->count) {
        const double until = fmin(tl_agreement_next_checkpoint(true_solution->agreement), last);
        part.to = last > first ? (until - first) / (last - first) : 1;
        if (!sample_until(true_solution, request, until, rest, &part.monitor))
            break;
        part.from = part.to;
        if (until > tl_agreement_compared_until(true_solution->agreement) &&
            !compare_at(true_solution, until, &part.monitor))
            break;
    }
    const TlOutcome outcome = true_solution->outcome;

    /* The last points before a blow-up are the least reliable. */
    if (tl_outcome_is_failure(outcome) && request->done > 0 &&
        request->times[request->done - 1] > tl_agreement_compared_until(true_solution->agreement))
        compare_at(true_solution, request->times[request->done - 1], &part.monitor);
    true_solution->outcome = outcome;
    if (request->done == request->count)
        true_solution->outcome.stop = TL_STOP_NONE;
}

size_t tl_true_solution_sample(TlTrueSolution *true_solution, const double *times, size_t count,
                               const size_t *quantities, size_t quantity_count,
                               double *const *columns, TlMonitor *monitor) {
    Request request = {times, count, 0, quantities, quantity_count, columns, monitor};
    if (count == 0)
        return 0;
    true_solution->outcome.stop = TL_STOP_NONE;
    if (true_solution->exact)
        sample_exact(true_solution, &request);
    else
        sample_reference(true_solution, &request);
    return request.done;
}

TlTrajectory *tl_true_solution_trajectory(TlTrueSolution *true_solution,
                                          TlTrajectoryContent content, const double *times,
                                          size_t count, TlMonitor *monitor) {
    g_autoptr(TlTrajectory) track =
        tl_trajectory_new(true_solution->experiment->model, content, count + 1);
    memcpy(track->times, times, count * sizeof *times);
    track->count = tl_true_solution_sample(true_solution, times, count, track->quantities,
                                           track->column_count, track->columns, monitor);
    if (track->count < count)
        track->outcome = true_solution->outcome;
    return track->outcome.stop == TL_STOP_CANCELLED ? NULL : g_steal_pointer(&track);
}

TlTrueSolutionKind tl_true_solution_kind(const TlTrueSolution *true_solution) {
    if (true_solution->exact)
        return TL_TRUE_EXACT;
    return tl_solver_is_stiff(true_solution->reference) ? TL_TRUE_STIFF_REFERENCE
                                                        : TL_TRUE_REFERENCE;
}

TlOutcome tl_true_solution_outcome(const TlTrueSolution *true_solution) {
    return true_solution->outcome;
}

double tl_true_solution_reliable_until(const TlTrueSolution *true_solution) {
    return true_solution->exact ? INFINITY : tl_agreement_reliable_until(true_solution->agreement);
}

double tl_true_solution_uncertainty(const TlTrueSolution *true_solution, size_t state,
                                    double time) {
    return tl_agreement_uncertainty(true_solution->agreement, state, time);
}

const char *tl_true_solution_label(const TlTrueSolution *true_solution) {
    switch (tl_true_solution_kind(true_solution)) {
    case TL_TRUE_EXACT:
        return _("the exact solution");
    case TL_TRUE_STIFF_REFERENCE:
        return _("the implicit reference (stiff problem)");
    default:
        return _("the reference");
    }
}

char *tl_exact_warning(const TlExperiment *experiment) {
    return tl_exact_check(experiment).complaint;
}
