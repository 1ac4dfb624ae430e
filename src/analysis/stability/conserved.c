/* Linear conserved quantities. If c·f has the mean 0 along every closed path, it is the rate of
 * change of some Φ that depends on the recent past alone, and Q = c·y − Φ is conserved. Such c span
 * the left null space of f's means over some random paths. Differences of Φ are then integrals of
 * c·f along any path that joins two pasts, so Φ itself is never needed. */
#include "analysis/stability/conserved.h"

#include "base/doubles.h"
#include "numerics/eigenvalues.h"
#include "numerics/least-squares.h"
#include "numerics/quadrature.h"
#include "solver/problem.h"

#include <math.h>

enum {
    SPARE_PATHS = 8,
    FORCED_PATHS = 512, /* enough to meet a short pulse */
    MOST_LOOPS = 24,
    LOOP_POINTS = 24,
    PANELS = 16,
};

/* y = centre + radius·(1 + sin(frequency·t + phase)), which keeps the centre's sign. */
typedef struct {
    TlPastReader reader;
    double *centre, *radius, *phase;
    double frequency, start;
} Loop;

static double read_loop(TlPastReader *self, TlNodeId node G_GNUC_UNUSED, size_t state,
                        double time) {
    const Loop *loop = (const Loop *)self;
    if (loop->radius[state] == 0)
        return loop->centre[state];
    return loop->centre[state] +
           loop->radius[state] * (1 + sin(loop->frequency * time + loop->phase[state]));
}

/* Writes the mean of f over `points` times of the loop, and raises `sizes` to the largest |f|.
 * Returns the longest lag. A loop on which f is undefined has the mean 0, which says nothing. */
static double average(const TlConserved *conserved, TlEvaluator *evaluator, Loop *loop,
                      size_t points, double *mean, double *sizes) {
    const TlModel *model = conserved->experiment->model;
    const size_t n = model->state_count;
    g_autofree double *states = g_new0(double, 2 * n + model->delay_count);
    double *rates = states + n, longest = 0;
    for (size_t point = 0; point < points; point++) {
        const double time =
            loop->start + 2 * G_PI * (double)point / (double)points / loop->frequency;
        for (size_t i = 0; i < n; i++)
            states[i] = read_loop(&loop->reader, TL_NO_NODE, i, time);
        tl_evaluator_run(evaluator, time, states, &loop->reader, rates);
        if (!tl_all_finite(rates, n + model->delay_count)) {
            memset(mean, 0, n * sizeof(double));
            break;
        }
        for (size_t i = 0; i < n; i++) {
            mean[i] += rates[i] / (double)points;
            sizes[i] = fmax(sizes[i], fabs(rates[i]));
        }
        for (size_t d = 0; d < model->delay_count; d++)
            longest = fmax(longest, rates[n + d]);
    }
    return longest;
}

/* Constant paths come first. Half of them stay near the run, and the others go far from it, so that
 * a term that is switched off along the run still counts. For the same reason each meets any
 * forcing at another time. */
static void sample_means(const TlConserved *conserved, const TlTrajectory *run,
                         const double *scales, const double *parameters, size_t constants,
                         size_t paths, double *means, double *sizes) {
    const size_t n = conserved->experiment->model->state_count;
    g_autoptr(TlEvaluator) evaluator = tl_evaluator_new(conserved->rates, parameters);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autofree double *block = g_new0(double, 3 * n);
    Loop loop = {{read_loop}, block, block + n, block + 2 * n, 1, 0};
    const TlExperiment *experiment = conserved->experiment;
    const bool is_forced = tl_problem_features(experiment, TL_FEATURE_FORCING);
    double longest = 0;
    for (size_t path = 0; path < paths; path++) {
        const bool is_constant = path < constants;
        const size_t point = (size_t)(pow(g_rand_double(random), 2) * (double)run->count);
        for (size_t i = 0; i < n; i++) {
            const double shift = is_constant && path % 2 ? g_rand_double_range(random, -0.5, 2)
                                                         : 0.05 * g_rand_double(random);
            loop.centre[i] = (point < run->count ? run->columns[i][point] : 0) + shift * scales[i];
            loop.radius[i] = is_constant ? 0 : 0.02 * scales[i];
            loop.phase[i] = g_rand_double_range(random, 0, 2 * G_PI);
        }
        if (is_forced)
            loop.start = g_rand_double_range(random, experiment->start, experiment->end);
        loop.frequency = longest > 0 ? g_rand_double_range(random, 1, 3) / longest : 1;
        longest = fmax(longest, average(conserved, evaluator, &loop, is_constant ? 1 : LOOP_POINTS,
                                        means + n * path, sizes));
    }
}

static void make_tapes(TlConserved *conserved) {
    const TlModel *model = conserved->experiment->model;
    const size_t n = model->state_count;
    g_autofree TlNodeId *history = g_new(TlNodeId, 3 * n + model->delay_count);
    TlNodeId *initial = history + n, *rates = initial + n;
    g_autoptr(TlGraph) graph = tl_graph_copy(model->graph);
    for (size_t i = 0; i < n; i++) {
        history[i] = model->states[i].history;
        initial[i] = model->states[i].initial;
        rates[i] = model->states[i].rate;
    }
    for (size_t d = 0; d < model->delay_count; d++)
        rates[n + d] =
            model->delays[d].in_equations ? model->delays[d].lag : tl_graph_constant(graph, 0);
    conserved->rates = tl_tape_new(graph, rates, n + model->delay_count);
    conserved->history = tl_tape_new(graph, history, n);
    conserved->initial = tl_tape_new(graph, initial, n);
}

TlConserved *tl_conserved_find(const TlExperiment *experiment, const TlTrajectory *run,
                               const double *scales, const double *other_parameters) {
    const TlModel *model = experiment->model;
    const bool is_forced = tl_problem_features(experiment, TL_FEATURE_FORCING);
    const size_t n = model->state_count;
    const size_t constants = 2 * n + (is_forced ? FORCED_PATHS : SPARE_PATHS);
    const size_t paths = constants + (model->delay_count > 0 ? MIN(n + 2, MOST_LOOPS) : 0);
    TlConserved *conserved = g_new0(TlConserved, 1);
    conserved->experiment = tl_experiment_copy(experiment);
    make_tapes(conserved);
    tl_gauss_legendre(TL_CONSERVED_GAUSS_POINTS, conserved->gauss_nodes, conserved->gauss_weights);
    /* A neutral term would take an impulse from the jump in a joined path. The run itself then
     * picks the member of a family. */
    for (size_t d = 0; d < model->delay_count; d++)
        if (model->delays[d].order > 0)
            return conserved;

    const size_t columns = other_parameters ? 2 * paths : paths;
    g_autofree double *sizes = g_new0(double, n *(columns + 1));
    double *means = sizes + n;
    sample_means(conserved, run, scales, experiment->parameters, constants, paths, means, sizes);
    if (other_parameters)
        sample_means(conserved, run, scales, other_parameters, constants, paths, means + n * paths,
                     sizes);
    for (size_t i = 0; i < n; i++) {
        sizes[i] = sizes[i] > 0 ? sizes[i] : 1;
        for (size_t path = 0; path < columns; path++)
            means[i + n * path] /= sizes[i];
    }
    conserved->weights = tl_left_null_space(means, n, columns, 1e-12, &conserved->count);
    for (size_t k = 0; k < conserved->count; k++) {
        double *weights = conserved->weights + n * k, length = 0;
        for (size_t i = 0; i < n; i++) {
            weights[i] = fabs(weights[i]) < 1e-13 ? 0 : weights[i] / sizes[i];
            length += fabs(weights[i]) * scales[i];
        }
        for (size_t i = 0; i < n; i++) {
            weights[i] /= length;
            conserved->has_integral |=
                weights[i] != 0 &&
                tl_graph_node(model->graph, model->states[i].rate).uses & TL_USES_PAST;
        }
    }
    return conserved;
}

void tl_conserved_free(TlConserved *conserved) {
    tl_experiment_free(conserved->experiment);
    tl_tape_free(conserved->rates);
    tl_tape_free(conserved->history);
    tl_tape_free(conserved->initial);
    g_free(conserved->weights);
    g_free(conserved);
}

/* A past up to `start`, and a constant state after it. */
typedef struct {
    TlPastReader reader;
    double start;
    const double *point;
    TlPastReader *segment;
    TlEvaluator *history;
    double *values, time; /* of the history, as read last */
} Join;

static double read_join(TlPastReader *self, TlNodeId node, size_t state, double time) {
    Join *join = (Join *)self;
    if (time > join->start)
        return join->point[state];
    if (join->segment)
        return join->segment->read(join->segment, node, state, time);
    if (time != join->time)
        tl_evaluator_run(join->history, time, NULL, NULL, join->values);
    join->time = time;
    return join->values[state];
}

/* Subtracts the integral of f along the joined path, which jumps at each lag and is at rest after
 * the longest. */
static void subtract_integral(const TlConserved *conserved, const double *parameters, Join *join,
                              double *sums) {
    const TlModel *model = conserved->experiment->model;
    const size_t n = model->state_count, m = model->delay_count;
    g_autoptr(TlEvaluator) evaluator = tl_evaluator_new(conserved->rates, parameters);
    g_autofree double *rates = g_new0(double, 2 * (n + m));
    double *lags = rates + 2 * n + m;
    const double *nodes = conserved->gauss_nodes, *weights = conserved->gauss_weights;
    Join rest = {{read_join}, .start = -INFINITY, .point = join->point};
    tl_evaluator_run(evaluator, join->start, join->point, &rest.reader, lags - n);
    qsort(lags, m, sizeof *lags, tl_compare_doubles);
    for (size_t d = 0; d < m; d++) {
        const double from = d > 0 ? fmax(lags[d - 1], 0) : 0;
        if (!(lags[d] > from))
            continue;
        const size_t panels = (size_t)fmax(ceil(PANELS * (1 - from / lags[d])), 1);
        const double width = (lags[d] - from) / (double)panels;
        for (size_t panel = 0; panel < panels; panel++)
            for (size_t g = 0; g < TL_CONSERVED_GAUSS_POINTS; g++) {
                const double time = join->start + from + width * ((double)panel + nodes[g]);
                tl_evaluator_run(evaluator, time, join->point, &join->reader, rates);
                for (size_t i = 0; i < n; i++)
                    sums[i] -= width * weights[g] * rates[i];
            }
    }
}

void tl_conserved_difference(const TlConserved *conserved, const double *parameters,
                             const double *point, TlPastReader *segment, double *differences) {
    const size_t n = conserved->experiment->model->state_count;
    const double start = conserved->experiment->start;
    g_autofree double *sums = g_new0(double, 2 * n);
    g_autoptr(TlEvaluator) history = tl_evaluator_new(conserved->history, parameters);
    g_autoptr(TlEvaluator) initial = tl_evaluator_new(conserved->initial, parameters);
    tl_evaluator_run(initial, start, NULL, NULL, sums);
    for (size_t i = 0; i < n; i++)
        sums[i] = point[i] - (segment ? segment->read(segment, TL_NO_NODE, i, start) : sums[i]);
    Join join = {{read_join}, start, point, segment, history, sums + n, NAN};
    if (conserved->has_integral)
        subtract_integral(conserved, parameters, &join, sums);
    for (size_t k = 0; k < conserved->count; k++) {
        differences[k] = 0;
        for (size_t i = 0; i < n; i++)
            differences[k] += conserved->weights[i + n * k] * sums[i];
    }
}
