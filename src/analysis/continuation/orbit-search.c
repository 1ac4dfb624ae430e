/* Periodic orbits from a run. Each return to a Poincaré section near the run's end, or each whole
 * number of forcing periods, offers a piece of the run as a first guess, if the past is close at
 * both ends. Newton's method on the collocation equations then decides whether an orbit is there.
 */
#include "analysis/continuation/orbit-search.h"

#include "analysis/continuation/corrector.h"
#include "analysis/continuation/mesh.h"
#include "solver/cost.h"

#include <math.h>

enum {
    SAMPLES = 4096,
    MOST_RETURNS = 32,
    MOST_TRIALS = 3,
    COMPARED_POINTS = 12,
    RUNS = 3,
    LENGTHENING = 6,
};

typedef struct {
    TlMonitor monitor; /* ends the run when the work is spent */
    TlSolutionPath *path;
    const TlExperiment *experiment;
    TlSolver *solver;
    double most_evaluations;
    size_t n;
    double from, to; /* the later half of the run */
    double *sizes;   /* each state's swing there */
    size_t watched;  /* the state whose swing is largest */
    double *samples; /* of that one */
    double level;    /* its mean */
} Run;

static void clear_run(Run *run) {
    g_clear_pointer(&run->solver, tl_solver_free);
    g_free(run->sizes);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, clear_run)

static bool has_work_left(TlMonitor *self, double fraction_done G_GNUC_UNUSED) {
    Run *run = (Run *)self;
    run->path->is_cancelled |= !tl_monitor_continue(run->path->monitor, 0);
    return !run->path->is_cancelled &&
           (double)tl_solver_evaluations(run->solver) < run->most_evaluations;
}

static double sample_time(const Run *run, size_t index) {
    return run->from + (run->to - run->from) * (double)index / (SAMPLES - 1);
}

/* False if the run stops, or is at rest without being forced. */
static bool sample_run(Run *run, double end) {
    const TlEquations *equations = run->path->equations;
    const size_t n = run->n;
    const double start = run->experiment->start;
    g_autofree double *all = g_new0(double, n *SAMPLES);
    run->to = start;
    for (int part = 1; part <= 64; part++) {
        const double time = start + (end - start) * part / 64;
        if (!tl_solver_states(run->solver, time, all, &run->monitor))
            break;
        run->to = time;
    }
    if (run->to == start || run->path->is_cancelled)
        return false;
    run->from = (start + run->to) / 2;
    for (size_t k = 0; k < SAMPLES; k++)
        if (!tl_solver_states(run->solver, sample_time(run, k), all + n * k, NULL))
            return false;
    double largest = 0;
    for (size_t i = 0; i < n; i++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t k = SAMPLES / 3; k < SAMPLES; k++) {
            low = fmin(low, all[i + n * k]);
            high = fmax(high, all[i + n * k]);
        }
        run->sizes[i] = fmax(high - low, 1e-6 * equations->scales[i]);
        if ((high - low) / equations->scales[i] > 1.5 * largest) {
            largest = (high - low) / equations->scales[i];
            run->watched = i;
        }
    }
    run->level = 0;
    for (size_t k = 0; k < SAMPLES; k++) {
        run->samples[k] = all[run->watched + n * k];
        run->level += run->samples[k] / SAMPLES;
    }
    return equations->forcing || largest > 1e-5;
}

/* The latest times on the section, last first. */
static size_t find_returns(const Run *run, const double values[2], double *times) {
    const TlEquations *equations = run->path->equations;
    size_t count = 0;
    if (equations->forcing) {
        double period[3];
        tl_equations_forcing(equations, values, period);
        const double cycles = floor((run->to - run->experiment->start) / period[0]);
        for (; count <= MOST_RETURNS && (double)count <= cycles; count++)
            times[count] = run->experiment->start + (cycles - (double)count) * period[0];
        return count;
    }
    g_autofree double *states = g_new0(double, run->n);
    for (size_t k = SAMPLES - 1; k > 0 && count <= MOST_RETURNS; k--) {
        if (!(run->samples[k - 1] < run->level && run->samples[k] >= run->level))
            continue;
        double low = sample_time(run, k - 1), high = sample_time(run, k);
        for (int halving = 0; halving < 20; halving++) {
            const double middle = (low + high) / 2;
            tl_solver_states(run->solver, middle, states, NULL);
            *(states[run->watched] < run->level ? &low : &high) = middle;
        }
        times[count++] = high;
    }
    return count;
}

/* The largest difference between the pasts before two times, as a share of the swing. */
static double gap_between(const Run *run, double early, double late, double span) {
    g_autofree double *a = g_new0(double, 2 * run->n);
    double *b = a + run->n, gap = 0;
    span = fmin(span, early - run->experiment->start);
    for (int k = 0; k < COMPARED_POINTS; k++) {
        tl_solver_states(run->solver, early - span * k / COMPARED_POINTS, a, NULL);
        tl_solver_states(run->solver, late - span * k / COMPARED_POINTS, b, NULL);
        for (size_t i = 0; i < run->n; i++)
            gap = fmax(gap, fabs(a[i] - b[i]) / run->sizes[i]);
    }
    return gap;
}

/* The run from `from` on, closed by a straight line. */
static void fill(const Run *run, double from, TlProfile *profile) {
    const size_t n = run->n;
    g_autofree double *end = g_new0(double, n);
    for (size_t node = 0; node < profile->node_count; node++)
        tl_solver_states(run->solver,
                         from + *profile->period * tl_profile_node_phase(profile, node),
                         profile->values + n * node, NULL);
    tl_solver_states(run->solver, fmin(from + *profile->period, run->to), end, NULL);
    for (size_t node = 1; node < profile->node_count; node++)
        for (size_t i = 0; i < n; i++)
            profile->values[i + n * node] -=
                tl_profile_node_phase(profile, node) * (end[i] - profile->values[i]);
}

/* NULL unless Newton's method finds an orbit of this least period. */
static TlCurvePoint *try_return(const Run *run, const double values[2], double from, double to,
                                size_t returns) {
    const TlEquations *equations = run->path->equations;
    g_autoptr(TlProfile) guess =
        tl_profile_new(run->n, equations->conserved->count, 12 * returns, NULL);
    guess->cycles = equations->forcing ? (unsigned)returns : 0;
    *guess->period = to - from;
    memcpy(guess->parameters, values, 2 * sizeof(double));
    for (int round = 0; round < 4; round++) {
        TlProfile *adapted =
            round > 0 ? tl_mesh_adapt(equations, guess, 1e-5) : tl_profile_copy(guess);
        tl_profile_free(guess);
        fill(run, from, guess = adapted);
    }
    if (!tl_correct(equations, guess, TL_FIXED_PARAMETERS, NULL))
        return NULL;
    run->path->tolerance = TL_MESH_TOLERANCE;
    g_autoptr(TlCurvePoint) orbit = tl_solution_path_solve_at(run->path, guess);
    if (!orbit || (guess->cycles != 1 && orbit->signature[3] < 1e-5))
        return NULL;
    return g_steal_pointer(&orbit);
}

/* As a share of the swing, or of the scales if the run is all but at rest. */
static double distance_from_run(const Run *run, double from, const TlProfile *orbit) {
    g_autoptr(TlProfile) piece = tl_profile_copy(orbit);
    fill(run, fmin(from, run->to - *orbit->period), piece);
    double sum = 0;
    for (size_t node = 0; node < orbit->node_count; node++)
        for (size_t i = 0, at = run->n * node; i < run->n; i++, at++) {
            const double size =
                fmax(run->sizes[i], orbit->cycles ? run->path->equations->scales[i] : 0);
            sum += tl_profile_node_weight(orbit, node) *
                   pow((piece->values[at] - orbit->values[at]) / size, 2);
        }
    return sqrt(sum / (double)run->n);
}

static bool is_listed(const GPtrArray *orbits, const TlCurvePoint *orbit) {
    for (guint i = 0; i < orbits->len; i++)
        if (tl_signature_distance(orbits->pdata[i], orbit) < 1e-6)
            return true;
    return false;
}

/* The first return is always tried, since a chaotic run often winds round such an orbit. Later
 * ones are tried if they close much better than all before. */
static bool try_returns(const Run *run, const double values[2], GPtrArray *orbits) {
    double times[MOST_RETURNS + 1], best = 0.06;
    const size_t count = find_returns(run, values, times);
    for (size_t returns = 1, trials = 0; returns < count && trials < MOST_TRIALS; returns++) {
        size_t end = 0;
        double gap = gap_between(run, times[returns], times[0], times[0] - times[1]);
        for (size_t k = 1; returns == 1 && gap > 0.02 && k + 1 < count; k++) {
            const double other = gap_between(run, times[k + 1], times[k], times[0] - times[1]);
            end = other < gap / 2 ? k : end;
            gap = end == k ? other : gap;
        }
        if (returns > 1 && !(gap < best / 3))
            continue;
        best = end == 0 ? fmin(best, gap) : best;
        trials++;
        g_autoptr(TlCurvePoint) orbit =
            try_return(run, values, times[end + returns], times[end], returns);
        if (!orbit)
            continue;
        const bool is_approached = end == 0 && orbit->eigenvalues && orbit->unstable == 0 &&
                                   distance_from_run(run, times[returns], orbit->profile) < 0.05;
        if (is_approached || (returns == 1 && !is_listed(orbits, orbit)))
            g_ptr_array_add(orbits, g_steal_pointer(&orbit));
        if (is_approached)
            return true;
    }
    return false;
}

GPtrArray *tl_search_orbits(TlSolutionPath *path, const double values[2], double work,
                            bool *is_approached) {
    const TlEquations *equations = path->equations;
    GPtrArray *orbits = g_ptr_array_new_with_free_func((GDestroyNotify)tl_curve_point_free);
    *is_approached = false;
    if (equations->is_linear) {
        g_autoptr(TlProfile) zero = tl_equations_constant(equations, values, NULL);
        TlCurvePoint *orbit = equations->forcing ? tl_solution_path_solve_at(path, zero) : NULL;
        if (orbit)
            g_ptr_array_add(orbits, orbit);
        *is_approached = orbit && orbit->unstable == 0;
        return orbits;
    }
    g_autoptr(TlExperiment) experiment = tl_equations_experiment(equations, values);
    const double span = experiment->end - experiment->start,
                 cost = tl_evaluation_work(experiment->model);
    experiment->end = experiment->start + span * pow(LENGTHENING, RUNS - 1);
    g_auto(Run) run = {{has_work_left},
                       path,
                       experiment,
                       .n = equations->state_count,
                       .most_evaluations = work / cost};
    run.solver = tl_solver_new_reference(experiment, 1e-7, TL_KEEP_ALL);
    run.sizes = g_new0(double, run.n + SAMPLES);
    run.samples = run.sizes + run.n;
    for (int attempt = 0; attempt < RUNS && !*is_approached; attempt++) {
        const double end = experiment->start + span * pow(LENGTHENING, attempt);
        if (!sample_run(&run, end))
            break;
        *is_approached = try_returns(&run, values, orbits);
        if (run.to < end ||
            LENGTHENING * (double)tl_solver_evaluations(run.solver) > run.most_evaluations)
            break;
    }
    path->used += cost * (double)tl_solver_evaluations(run.solver);
    return orbits;
}
