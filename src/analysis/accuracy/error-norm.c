/* The global error of a method in the maximum norm, at up to 1024 evenly spread nodes and the
 * first 64. */
#include "analysis/accuracy/error-norm.h"

#include "analysis/accuracy/strong-error.h"
#include "base/number.h"
#include "solver/cost.h"
#include "solver/trajectory.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    CHECKED_INTERVALS = 1024,
    FIRST_STEPS = 64,
    MOST_REMEMBERED = 4096,
    PROBE_STEPS = 2048,
    PROBE_INTERVALS = 64,
    MOST_SHORTENINGS = 18,
    NOISY_STEPS = 500,
};

static const double probe_tolerance = 0.02; /* mean error, as a share of a state's range */
static const double true_solution_tolerance =
    1e-12; /* tighter than any reference that is measured */
static const double probe_work = 2e8;
static const double reference_work = 1e8;

struct TlErrorNorm {
    TlExperiment *problem;
    TlTrueSolution *true_solution;
    double end;                /* NaN until it is found */
    TlTrajectory *true_values; /* the latest: runs that differ in θ, or by halving h, share times */
    GHashTable *estimates;     /* from GBytes to TlErrorEstimate */
};

TlErrorNorm *tl_error_norm_new(const TlExperiment *experiment) {
    TlErrorNorm *norm = g_new0(TlErrorNorm, 1);
    norm->problem = tl_experiment_copy(experiment);
    norm->problem->method.tolerance = true_solution_tolerance;
    norm->true_solution = tl_true_solution_new(norm->problem, TL_KEEP_ALL);
    norm->end = NAN;
    norm->estimates =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, g_free);
    return norm;
}

void tl_error_norm_free(TlErrorNorm *norm) {
    g_hash_table_unref(norm->estimates);
    g_clear_pointer(&norm->true_values, tl_trajectory_free);
    tl_true_solution_free(norm->true_solution);
    tl_experiment_free(norm->problem);
    g_free(norm);
}

const TlExperiment *tl_error_norm_problem(const TlErrorNorm *norm) {
    return norm->problem;
}

TlTrueSolution *tl_error_norm_true_solution(TlErrorNorm *norm) {
    return norm->true_solution;
}

static const TlTrajectory *true_values_for(TlErrorNorm *norm, const TlTrajectory *run,
                                           TlMonitor *monitor) {
    const TlTrajectory *kept = norm->true_values;
    if (kept && kept->count == run->count &&
        memcmp(kept->times, run->times, run->count * sizeof(double)) == 0)
        return kept;
    g_clear_pointer(&norm->true_values, tl_trajectory_free);
    norm->true_values = tl_true_solution_trajectory(norm->true_solution, TL_TRAJECTORY_STATES,
                                                    run->times, run->count, monitor);
    return norm->true_values;
}

static bool follows_closely(const TlTrajectory *run, const TlTrajectory *true_solution) {
    double widest = 0, worst = 0;
    for (size_t i = 0; i < run->column_count; i++) {
        double low = INFINITY, high = -INFINITY, error = 0;
        for (size_t point = 0; point < run->count; point++) {
            low = fmin(low, true_solution->columns[i][point]);
            high = fmax(high, true_solution->columns[i][point]);
            error += fabs(run->columns[i][point] - true_solution->columns[i][point]);
        }
        widest = fmax(widest, high - low + 1e-9 * fmax(fabs(low), fabs(high)));
        worst = fmax(worst, error / (double)run->count);
    }
    return worst <= probe_tolerance * widest;
}

typedef enum {
    PROBE_CANCELLED,
    PROBE_STRAYS,
    PROBE_FOLLOWS,
} SpanProbe;

/* Explicit Euler is cheap; implicit Euler gets a try as well, for stiff problems. */
static SpanProbe probe_span(TlErrorNorm *norm, double length, TlMonitor *monitor) {
    const TlExperiment *problem = norm->problem;
    const double end = fmin(problem->start + length, problem->end);
    const TlMethod probes[] = {
        {TL_METHOD_NIM, 0, TL_MIN_TERMS, length / PROBE_STEPS, problem->method.tolerance},
        {TL_METHOD_IMPLICIT, 1, TL_MIN_TERMS, length / PROBE_STEPS, problem->method.tolerance},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(probes); i++) {
        g_autoptr(TlExperiment) trial = tl_experiment_with(problem, &probes[i], end);
        if (!tl_experiment_check(trial, NULL) ||
            (i > 0 && PROBE_STEPS * tl_step_work(problem->model, &probes[i]) > probe_work))
            break;
        g_autoptr(TlTrajectory) run =
            tl_trajectory_run(trial, TL_TRAJECTORY_STATES, PROBE_INTERVALS, monitor);
        if (run && run->outcome.stop != TL_STOP_NONE)
            continue;
        const TlTrajectory *true_solution = run ? true_values_for(norm, run, monitor) : NULL;
        if (!true_solution)
            return PROBE_CANCELLED;
        if (true_solution->count == run->count &&
            tl_true_solution_reliable_until(norm->true_solution) >= end &&
            follows_closely(run, true_solution))
            return PROBE_FOLLOWS;
    }
    return PROBE_STRAYS;
}

bool tl_error_norm_find_end(TlErrorNorm *norm, double *end, TlMonitor *monitor) {
    const TlExperiment *problem = norm->problem;
    double whole = problem->end - problem->start;
    /* Many paths are dear, and a strong order shows only at small steps. */
    if (problem->model->noise_term_count > 0)
        whole = fmin(whole, tl_number_round_down(NOISY_STEPS * problem->model->method.step));
    /* From a short span up, so that the true solution is never computed far beyond what is used. */
    double length = tl_number_round_down(whole / 20), good = 0;
    bool has_strayed = false;
    for (int shortenings = 0; isnan(norm->end);) {
        const SpanProbe probe = probe_span(norm, length, monitor);
        if (probe == PROBE_CANCELLED)
            return false;
        has_strayed |= probe == PROBE_STRAYS;
        good = probe == PROBE_FOLLOWS ? length : good;
        if (good == whole || shortenings == MOST_SHORTENINGS) {
            norm->end =
                whole < problem->end - problem->start ? problem->start + whole : problem->end;
        } else if (good > 0 && has_strayed) {
            norm->end = problem->start + good;
        } else if (has_strayed) {
            length = tl_number_round_down(length / 2);
            shortenings++;
        } else {
            length = tl_number_round_down(2.5 * length);
            length = length < whole * (1 - 1e-9) ? length : whole;
        }
    }
    *end = norm->end;
    return true;
}

static double largest_distance(const TlTrajectory *run, const TlTrajectory *true_values) {
    double largest = 0;
    for (size_t point = 0; point < true_values->count; point++)
        largest = fmax(largest, tl_trajectory_distance(run, true_values, point));
    return largest;
}

/* A stiff problem has its largest error in the first few steps, which evenly spread nodes miss. */
static bool measure_first_steps(TlErrorNorm *norm, const TlExperiment *trial, double *error,
                                TlMonitor *monitor) {
    const TlMethod *method = &trial->method;
    if (!tl_method_has_step(method) ||
        trial->end - trial->start <= CHECKED_INTERVALS * method->step)
        return true;
    g_autoptr(TlExperiment) head =
        tl_experiment_with(trial, method, trial->start + FIRST_STEPS * method->step);
    TlMonitorPart part = tl_monitor_part(monitor, 1, 1);
    g_autoptr(TlTrajectory) run =
        tl_trajectory_run(head, TL_TRAJECTORY_STATES, FIRST_STEPS, &part.monitor);
    g_autoptr(TlTrajectory) true_values =
        run ? tl_true_solution_trajectory(norm->true_solution, TL_TRAJECTORY_STATES, run->times,
                                          run->count, &part.monitor)
            : NULL;
    if (true_values)
        *error = largest_distance(run, true_values);
    return true_values != NULL;
}

static void classify(TlErrorEstimate *estimate, double size, double uncertainty) {
    /* Rounding errors add up like a random walk. A margin of ten keeps a slope true to a tenth. */
    const double rounding = 10 * DBL_EPSILON * size * sqrt(estimate->evaluations + 100);
    estimate->floor = fmax(rounding, 10 * uncertainty);
    if (estimate->error <= estimate->floor)
        estimate->kind =
            estimate->floor > rounding ? TL_ESTIMATE_BELOW_REFERENCE : TL_ESTIMATE_ROUNDING;
    else if (estimate->error > 100 * size)
        estimate->kind = TL_ESTIMATE_DIVERGED;
    else
        estimate->kind = estimate->error > size / 10 ? TL_ESTIMATE_COARSE : TL_ESTIMATE_VALID;
}

static void compare(const TlTrueSolution *true_solution, const TlTrajectory *run,
                    const TlTrajectory *true_values, TlErrorEstimate *estimate) {
    double size = 0, uncertainty = 0;
    for (size_t i = 0; i < run->column_count; i++) {
        size = fmax(size, tl_trajectory_size(true_values, i));
        uncertainty = fmax(uncertainty, tl_true_solution_uncertainty(true_solution, i,
                                                                     run->times[run->count - 1]));
    }
    estimate->error = fmax(estimate->error, largest_distance(run, true_values));
    classify(estimate, size, uncertainty);
}

static bool measure_strongly(const TlExperiment *trial, TlErrorEstimate *estimate,
                             TlMonitor *monitor) {
    double size = 0;
    estimate->outcome = tl_strong_error(trial, &estimate->error, &size, monitor);
    if (estimate->outcome.stop == TL_STOP_NONE)
        classify(estimate, size, 0);
    return estimate->outcome.stop != TL_STOP_CANCELLED;
}

static bool measure_anew(TlErrorNorm *norm, const TlMethod *method, double end,
                         TlErrorEstimate *estimate, TlMonitor *monitor) {
    g_autoptr(TlExperiment) trial = tl_experiment_with(norm->problem, method, end);
    *estimate = (TlErrorEstimate){.kind = TL_ESTIMATE_STOPPED, .error = NAN, .evaluations = NAN};
    if (!tl_experiment_check(trial, NULL))
        return true;
    g_autoptr(TlTrajectory) run =
        tl_trajectory_experiment(trial, TL_TRAJECTORY_STATES, CHECKED_INTERVALS,
                                 tl_method_has_step(method) ? INFINITY : reference_work, monitor);
    if (!run)
        return false;
    estimate->evaluations = (double)run->evaluations;
    estimate->outcome = run->outcome;
    if (run->count == 0 || run->times[run->count - 1] < end)
        return true;

    if (trial->model->noise_term_count > 0)
        return measure_strongly(trial, estimate, monitor);
    const TlTrajectory *true_values = true_values_for(norm, run, monitor);
    if (true_values && true_values->count == run->count) {
        if (!measure_first_steps(norm, trial, &estimate->error, monitor))
            return false;
        compare(norm->true_solution, run, true_values, estimate);
    } else if (true_values) {
        estimate->kind = TL_ESTIMATE_NO_TRUE_SOLUTION;
        estimate->outcome = true_values->outcome;
    }
    return true_values != NULL;
}

/* Only what the method reads goes into the key, so that no other slider spoils it. */
static GBytes *make_key(const TlMethod *method, double end) {
    const bool is_adaptive = !tl_method_has_step(method);
    const double key[] = {method->kind, is_adaptive ? 0 : method->theta,
                          tl_method_has_terms(method) ? method->terms : 0,
                          is_adaptive ? method->tolerance : method->step, end};
    return g_bytes_new(key, sizeof key);
}

bool tl_error_norm_knows(const TlErrorNorm *norm, const TlMethod *method, double end) {
    g_autoptr(GBytes) key = make_key(method, end);
    return g_hash_table_contains(norm->estimates, key);
}

bool tl_error_norm_measure(TlErrorNorm *norm, const TlMethod *method, double end,
                           TlErrorEstimate *estimate, TlMonitor *monitor) {
    g_autoptr(GBytes) key = make_key(method, end);
    const TlErrorEstimate *known = g_hash_table_lookup(norm->estimates, key);
    if (known) {
        *estimate = *known;
        return true;
    }
    if (!measure_anew(norm, method, end, estimate, monitor))
        return false;
    if (g_hash_table_size(norm->estimates) >= MOST_REMEMBERED)
        g_hash_table_remove_all(norm->estimates);
    g_hash_table_insert(norm->estimates, g_steal_pointer(&key),
                        g_memdup2(estimate, sizeof *estimate));
    return true;
}

double tl_error_norm_step_work(const TlModel *model, const TlMethod *method) {
    return tl_step_work(model, method) * (model->noise_term_count > 0 ? TL_STRONG_ERROR_COST : 1);
}

char *tl_estimate_describe_stop(const TlErrorEstimate *estimate, const TlExperiment *experiment) {
    return estimate->kind == TL_ESTIMATE_NO_TRUE_SOLUTION
               ? tl_true_solution_describe_stop(&estimate->outcome, experiment)
               : tl_outcome_describe(&estimate->outcome, experiment);
}
