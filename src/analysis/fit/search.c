/* Multistart search: a run at each point of a Sobol sequence, then Levenberg–Marquardt from the
 * user's point and from the best separate ones. An oscillation drifts out of phase, which
 * makes the minimum of the whole misfit narrow; so some starts are chosen by the earliest
 * measurements alone, and are fitted to a span that doubles. */

#include "analysis/fit/search.h"

#include "base/thread-pool.h"

#include <gsl/gsl_qrng.h>
#include <math.h>

enum {
    FEWEST_SAMPLES = 16,
    SAMPLES_FOR_ONE = 64, /* and twice as many for each further parameter */
    MOST_SAMPLES = 1024,
    SAMPLES_IN_PIECE = 8,
    STARTS_OF_EACH_KIND = 3,
};

static const double SCREENING_WORK = 4e9;

typedef struct {
    TlPoolWork work;
    const TlFitProblem *problem;
    TlCandidate *candidates;
    TlFitListener *listener;
    double lowest;
} SearchStage;

static size_t early_count(const TlFitProblem *problem) {
    return MIN(problem->data->count, MAX(problem->data->count / 4, 3 * problem->free_count));
}

/* Each piece writes to candidates of its own, and returns the best of them. */
static void *screen(const TlPoolWork *work, uint64_t piece, TlMonitor *monitor) {
    const SearchStage *stage = (const SearchStage *)work;
    const size_t count = stage->problem->data->count, early = early_count(stage->problem);
    g_auto(TlObjective) objective =
        tl_objective_make(stage->problem, TL_FIT_SCREENING, count, monitor);
    g_autofree double *residuals = g_new(double, count);
    TlCandidate *best = stage->candidates + piece * SAMPLES_IN_PIECE;
    for (size_t i = 0; i < SAMPLES_IN_PIECE; i++) {
        TlCandidate *candidate = &stage->candidates[piece * SAMPLES_IN_PIECE + i];
        const bool is_whole = tl_objective_evaluate(&objective, candidate->x, residuals);
        const double early_sum =
            objective.last.reached >= early ? tl_sum_of_squares(residuals, early) : NAN;
        candidate->sum_of_squares = is_whole ? tl_sum_of_squares(residuals, count) : INFINITY;
        candidate->early_sum = isnan(early_sum) ? INFINITY : early_sum;
        if (candidate->sum_of_squares < best->sum_of_squares)
            best = candidate;
    }
    return best;
}

static void *descend(const TlPoolWork *work, uint64_t piece, TlMonitor *monitor) {
    const SearchStage *stage = (const SearchStage *)work;
    const size_t total = stage->problem->data->count;
    TlCandidate *candidate = &stage->candidates[piece];
    for (size_t count = candidate->starts_early ? early_count(stage->problem) : total;;
         count = 3 * count > total ? total : 2 * count) {
        g_auto(TlObjective) objective =
            tl_objective_make(stage->problem, TL_FIT_ROUGH, count, monitor);
        candidate->sum_of_squares =
            tl_least_squares_minimise(&objective.least_squares, candidate->x).sum_of_squares;
        if (count == total)
            return candidate;
    }
}

static bool deliver(TlPoolWork *work, void *result) {
    SearchStage *stage = (SearchStage *)work;
    const TlCandidate *candidate = result;
    if (stage->listener && candidate->sum_of_squares < stage->lowest)
        stage->listener->improved(stage->listener, candidate->x);
    stage->lowest = MIN(stage->lowest, candidate->sum_of_squares);
    return true;
}

static void keep(void *result G_GNUC_UNUSED) {}

static bool is_logarithmic(const TlFitProblem *problem, size_t j) {
    return problem->low[j] > 0 && problem->high[j] >= 100 * problem->low[j];
}

static double share_of_range(const TlFitProblem *problem, size_t j, double value) {
    const double low = problem->low[j], high = problem->high[j];
    return is_logarithmic(problem, j) ? log(value / low) / log(high / low)
                                      : (value - low) / (high - low);
}

/* The largest difference in a parameter, as a share of its range. */
static double distance_between(const TlFitProblem *problem, const double *a, const double *b) {
    double distance = 0;
    for (size_t j = 0; j < problem->free_count; j++)
        distance = fmax(distance,
                        fabs(share_of_range(problem, j, a[j]) - share_of_range(problem, j, b[j])));
    return distance;
}

/* The first is the user's own point. */
static TlCandidate *spread(const TlFitProblem *problem, size_t count) {
    TlCandidate *samples = g_new0(TlCandidate, count);
    gsl_qrng *sequence = gsl_qrng_alloc(gsl_qrng_sobol, (unsigned)problem->free_count);
    for (size_t j = 0; j < problem->free_count; j++)
        samples[0].x[j] = problem->experiment->parameters[problem->free[j]];
    for (size_t i = 1; i < count; i++) {
        double *x = samples[i].x;
        gsl_qrng_get(sequence, x);
        for (size_t j = 0; j < problem->free_count; j++) {
            const double low = problem->low[j], high = problem->high[j];
            x[j] = is_logarithmic(problem, j) ? low * pow(high / low, x[j])
                                              : low + (high - low) * x[j];
        }
    }
    gsl_qrng_free(sequence);
    return samples;
}

static int compare_sums(gconstpointer a, gconstpointer b, gpointer is_early) {
    const TlCandidate *first = a, *second = b;
    const double difference = *(const bool *)is_early
                                  ? first->early_sum - second->early_sum
                                  : first->sum_of_squares - second->sum_of_squares;
    return (difference > 0) - (difference < 0);
}

/* Adds the best samples that have no better one among their neighbours. */
static void choose_starts(const TlFitProblem *problem, TlCandidate *samples, size_t count,
                          bool is_early, GArray *starts) {
    const double radius = MIN(0.3, 1.1 * pow((double)count, -1 / (double)problem->free_count));
    g_qsort_with_data(samples, (int)count, sizeof *samples, compare_sums, &is_early);
    for (size_t i = 0, chosen = 0; i < count && chosen < STARTS_OF_EACH_KIND; i++) {
        bool is_minimum = isfinite(is_early ? samples[i].early_sum : samples[i].sum_of_squares);
        for (size_t better = 0; is_minimum && better < i; better++)
            is_minimum = distance_between(problem, samples[i].x, samples[better].x) > radius;
        if (!is_minimum)
            continue;
        samples[i].starts_early = is_early;
        g_array_append_val(starts, samples[i]);
        chosen++;
    }
}

GArray *tl_search_minima(const TlFitProblem *problem, double run_work, TlFitListener *listener,
                         TlMonitor *monitor) {
    size_t count = MIN(MOST_SAMPLES, (size_t)SAMPLES_FOR_ONE << (problem->free_count - 1));
    while (count > FEWEST_SAMPLES && (double)count * run_work > SCREENING_WORK)
        count /= 2;
    g_autofree TlCandidate *samples = spread(problem, count);
    SearchStage stage = {
        {count / SAMPLES_IN_PIECE, screen, deliver, keep}, problem, samples, listener, INFINITY};
    TlMonitorPart part = tl_monitor_part(monitor, 0, 0.4);
    if (!tl_thread_pool_run(&stage.work, tl_thread_pool_default_size(), &part.monitor))
        return NULL;

    g_autoptr(GArray) starts = g_array_new(FALSE, FALSE, sizeof(TlCandidate));
    g_array_append_val(starts, samples[0]);
    choose_starts(problem, samples, count, false, starts);
    if (early_count(problem) < problem->data->count)
        choose_starts(problem, samples, count, true, starts);
    stage.work = (TlPoolWork){starts->len, descend, deliver, keep};
    stage.candidates = (TlCandidate *)starts->data;
    part = tl_monitor_part(monitor, 0.4, 1);
    if (!tl_thread_pool_run(&stage.work, tl_thread_pool_default_size(), &part.monitor))
        return NULL;
    g_array_sort_with_data(starts, compare_sums, &(bool){false});
    return g_steal_pointer(&starts);
}
