/* Samples the exact solution or the reference, with an estimate of its own error. */
#include "analysis/error/true-solution.h"

#include "analysis/error/exact-check.h"
#include "analysis/error/tolerance-check.h"
#include "base/i18n.h"
#include "solver/exact.h"
#include "solver/model-formulas.h"

#include <float.h>
#include <math.h>

enum {
    OPERATIONS_PER_REPORT = 200000
};

struct TlTrueSolution {
    TlExperiment *experiment;
    TlOutcome outcome;
    TlToleranceCheck *check;

    TlExact *exact; /* NULL when the references serve */
    TlOutcome exact_end;

    TlSolver *reference, *second;
    double *states, *second_states;
    bool puts_off_check;
};

/* What one call asks for, and how far it has got. */
typedef struct {
    const double *times;
    size_t count, done;
    const size_t *quantities;
    size_t quantity_count;
    double *const *columns;
    TlMonitor *monitor;
} Sampling;

static bool has_noise(const TlExperiment *experiment) {
    return experiment->model->noise_term_count > 0;
}

TlTrueSolution *tl_true_solution_new(const TlExperiment *experiment, TlKeep keep) {
    const size_t n = experiment->model->state_count;
    TlTrueSolution *true_solution = g_new0(TlTrueSolution, 1);
    true_solution->experiment = tl_experiment_copy(experiment);
    true_solution->outcome = (TlOutcome){TL_STOP_NONE, experiment->start, TL_NOT_FOUND};
    double tolerance = fmax(experiment->method.tolerance, TL_TIGHTEST_TOLERANCE);
    if (tl_model_has_exact(experiment->model) && !has_noise(experiment)) {
        const TlExactCheck verdict = tl_exact_check(experiment);
        if (!verdict.warning) {
            true_solution->exact = tl_exact_new(true_solution->experiment);
            true_solution->exact_end = verdict.end;
            tolerance = fmax(verdict.defect, 4 * DBL_EPSILON);
        }
        g_free(verdict.warning);
    }
    true_solution->check = tl_tolerance_check_new(n, experiment->start, experiment->end, tolerance);
    if (true_solution->exact)
        return true_solution;
    true_solution->states = g_new(double, n);
    if (has_noise(experiment)) {
        true_solution->reference = tl_solver_new_refined(experiment);
        return true_solution;
    }
    true_solution->reference = tl_solver_new_reference(experiment, tolerance, keep);
    true_solution->second = tl_solver_new_reference(
        experiment, tl_tolerance_check_second_tolerance(true_solution->check), TL_KEEP_NEEDED);
    true_solution->second_states = g_new(double, n);
    return true_solution;
}

void tl_true_solution_free(TlTrueSolution *true_solution) {
    g_clear_pointer(&true_solution->exact, tl_exact_free);
    g_clear_pointer(&true_solution->reference, tl_solver_free);
    g_clear_pointer(&true_solution->second, tl_solver_free);
    tl_tolerance_check_free(true_solution->check);
    tl_experiment_free(true_solution->experiment);
    g_free(true_solution->states);
    g_free(true_solution->second_states);
    g_free(true_solution);
}

bool tl_true_solution_serves(const TlTrueSolution *true_solution, const TlExperiment *experiment) {
    const TlMethod own = tl_refined_method(true_solution->experiment),
                   other = tl_refined_method(experiment);
    if (has_noise(experiment) && (own.step != other.step || !tl_method_same_formula(&own, &other)))
        return false;
    return tl_experiment_same_problem(true_solution->experiment, experiment) &&
           (true_solution->exact ||
            true_solution->experiment->method.tolerance == experiment->method.tolerance);
}

/* The exact solution is compared with itself, which leaves its rounding as the uncertainty. */
static void note_exact_size(TlTrueSolution *true_solution, double until) {
    while (tl_tolerance_check_compared_until(true_solution->check) < until) {
        const double time = fmin(until, tl_tolerance_check_next_checkpoint(true_solution->check));
        const double *states = tl_exact_move_to(true_solution->exact, time);
        tl_tolerance_check_compare(true_solution->check, time, states, states);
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

static void sample_exact(TlTrueSolution *true_solution, Sampling *sampling) {
    const TlModel *model = true_solution->experiment->model;
    g_autofree double *row = g_new(double, sampling->quantity_count);
    g_auto(TlFormulas) formulas = tl_quantity_formulas(
        true_solution->experiment, sampling->quantities, sampling->quantity_count);
    const size_t rows_per_report = 1 + OPERATIONS_PER_REPORT / tl_graph_size(model->graph);
    for (; sampling->done < sampling->count; sampling->done++) {
        const double time = sampling->times[sampling->done];
        if ((sampling->done + 1) % (rows_per_report + 1) == 0 &&
            !tl_monitor_continue(sampling->monitor,
                                 (double)sampling->done / (double)sampling->count)) {
            true_solution->outcome.stop = TL_STOP_CANCELLED;
            break;
        }
        const double *states = exact_states(true_solution, time);
        if (!states)
            break;
        tl_evaluator_run(formulas.evaluator, time, states, tl_exact_reader(true_solution->exact),
                         row);
        for (size_t q = 0; q < sampling->quantity_count; q++)
            sampling->columns[q][sampling->done] = row[q];
    }
    if (sampling->done > 0)
        note_exact_size(true_solution, sampling->times[sampling->done - 1]);
}

/* False if the work was cancelled or the reference does not get there. */
static bool compare_at(TlTrueSolution *true_solution, double time, TlMonitor *monitor) {
    if (!tl_solver_states(true_solution->reference, time, true_solution->states, monitor)) {
        true_solution->outcome = tl_solver_outcome(true_solution->reference);
        return false;
    }
    if (!true_solution->second) {
        tl_tolerance_check_compare(true_solution->check, time, true_solution->states,
                                   true_solution->states);
        return true;
    }
    const bool is_reliable = !tl_tolerance_check_has_diverged(true_solution->check);
    const bool has_second = is_reliable && tl_solver_states(true_solution->second, time,
                                                            true_solution->second_states, monitor);
    if (is_reliable && tl_solver_outcome(true_solution->second).stop == TL_STOP_CANCELLED) {
        true_solution->outcome = tl_solver_outcome(true_solution->second);
        return false;
    }
    tl_tolerance_check_compare(true_solution->check, time, true_solution->states,
                               has_second ? true_solution->second_states : NULL);
    return true;
}

/* False if it did not reach all the times up to `until`. `rest` has room for the columns. */
static bool sample_until(TlTrueSolution *true_solution, Sampling *sampling, double until,
                         double **rest, TlMonitor *monitor) {
    size_t count = 0;
    while (sampling->done + count < sampling->count &&
           sampling->times[sampling->done + count] <= until)
        count++;
    if (count == 0)
        return true;
    for (size_t q = 0; q < sampling->quantity_count; q++)
        rest[q] = sampling->columns[q] + sampling->done;
    tl_solver_select(true_solution->reference, sampling->quantities, sampling->quantity_count);
    const size_t reached = tl_solver_sample(true_solution->reference,
                                            sampling->times + sampling->done, count, rest, monitor);
    sampling->done += reached;
    true_solution->outcome = tl_solver_outcome(true_solution->reference);
    return reached == count;
}

/* Samples and checkpoints take turns, because a reference may keep little of its past. */
static void sample_reference(TlTrueSolution *true_solution, Sampling *sampling) {
    g_autofree double **rest = g_new(double *, sampling->quantity_count);
    const double last = sampling->times[sampling->count - 1];
    if (true_solution->puts_off_check) {
        if (sample_until(true_solution, sampling, last, rest, sampling->monitor))
            true_solution->outcome.stop = TL_STOP_NONE;
        return;
    }
    const double first =
        fmin(sampling->times[0], tl_tolerance_check_compared_until(true_solution->check));
    TlMonitorPart part = tl_monitor_part(sampling->monitor, 0, 0);
    while (sampling->done < sampling->count) {
        const double until = fmin(tl_tolerance_check_next_checkpoint(true_solution->check), last);
        part.to = last > first ? (until - first) / (last - first) : 1;
        if (!sample_until(true_solution, sampling, until, rest, &part.monitor))
            break;
        part.from = part.to;
        if (until > tl_tolerance_check_compared_until(true_solution->check) &&
            !compare_at(true_solution, until, &part.monitor))
            break;
    }
    const TlOutcome outcome = true_solution->outcome;

    /* The last points before a blow-up are the least reliable. */
    if (tl_outcome_is_failure(outcome) && sampling->done > 0 &&
        sampling->times[sampling->done - 1] >
            tl_tolerance_check_compared_until(true_solution->check))
        compare_at(true_solution, sampling->times[sampling->done - 1], &part.monitor);
    true_solution->outcome = outcome;
    if (sampling->done == sampling->count)
        true_solution->outcome.stop = TL_STOP_NONE;
}

size_t tl_true_solution_sample(TlTrueSolution *true_solution, const double *times, size_t count,
                               const size_t *quantities, size_t quantity_count,
                               double *const *columns, TlMonitor *monitor) {
    Sampling sampling = {times, count, 0, quantities, quantity_count, columns, monitor};
    if (count == 0)
        return 0;
    true_solution->outcome.stop = TL_STOP_NONE;
    if (true_solution->exact)
        sample_exact(true_solution, &sampling);
    else
        sample_reference(true_solution, &sampling);
    return sampling.done;
}

bool tl_true_solution_put_off_check(TlTrueSolution *true_solution, bool is_put_off) {
    true_solution->puts_off_check = is_put_off && true_solution->second;
    return true_solution->second != NULL;
}

TlTrajectory *tl_true_solution_trajectory(TlTrueSolution *true_solution,
                                          TlTrajectoryContent content, const double *times,
                                          size_t count, TlMonitor *monitor) {
    g_autoptr(TlTrajectory) trajectory =
        tl_trajectory_new(true_solution->experiment->model, content, count + 1);
    memcpy(trajectory->times, times, count * sizeof *times);
    trajectory->count =
        tl_true_solution_sample(true_solution, times, count, trajectory->quantities,
                                trajectory->column_count, trajectory->columns, monitor);
    if (trajectory->count < count)
        trajectory->outcome = true_solution->outcome;
    return trajectory->outcome.stop == TL_STOP_CANCELLED ? NULL : g_steal_pointer(&trajectory);
}

TlTrueSolutionKind tl_true_solution_kind(const TlTrueSolution *true_solution) {
    if (true_solution->exact)
        return TL_TRUE_EXACT;
    if (!true_solution->second)
        return TL_TRUE_REFINED;
    return tl_solver_is_stiff(true_solution->reference) ? TL_TRUE_STIFF_REFERENCE
                                                        : TL_TRUE_REFERENCE;
}

TlOutcome tl_true_solution_outcome(const TlTrueSolution *true_solution) {
    return true_solution->outcome;
}

double tl_true_solution_unstable_from(const TlTrueSolution *true_solution) {
    return true_solution->exact ? INFINITY : tl_solver_unstable_from(true_solution->reference);
}

double tl_true_solution_reliable_until(const TlTrueSolution *true_solution) {
    return true_solution->exact ? INFINITY
                                : fmin(tl_tolerance_check_reliable_until(true_solution->check),
                                       tl_true_solution_unstable_from(true_solution));
}

double tl_true_solution_uncertainty(const TlTrueSolution *true_solution, size_t state,
                                    double time) {
    return tl_tolerance_check_uncertainty(true_solution->check, state, time);
}

const char *tl_true_solution_label(const TlTrueSolution *true_solution) {
    switch (tl_true_solution_kind(true_solution)) {
    case TL_TRUE_EXACT:
        return _("the exact solution");
    case TL_TRUE_REFINED:
        return _("a step of h/100 on the same path");
    case TL_TRUE_STIFF_REFERENCE:
        return _("the implicit reference (stiff problem)");
    default:
        return _("the reference");
    }
}

char *tl_exact_warning(const TlExperiment *experiment) {
    if (has_noise(experiment))
        return tl_model_has_exact(experiment->model)
                   ? g_strdup(
                         _("A formula cannot follow the noise, so the exact solution is not used."))
                   : NULL;
    return tl_exact_check(experiment).warning;
}

char *tl_true_solution_describe_stop(const TlOutcome *outcome, const TlExperiment *experiment) {
    TlExperiment solved = *experiment;
    solved.method = has_noise(experiment) ? tl_refined_method(experiment)
                                          : tl_method_as(experiment, TL_METHOD_REFERENCE);
    return tl_outcome_describe(outcome, &solved);
}
