/* Lyapunov exponents by Benettin's method, in Farmer's form for delays: tangent vectors over the
 * delay segment are advanced with the run and orthonormalised now and then. An exponent is the
 * least-squares slope of the summed logarithms of their lengths. */
#include "analysis/lyapunov/lyapunov.h"

#include "analysis/lyapunov/tangent-basis.h"
#include "base/pace.h"
#include "solver/grid.h"

#include <math.h>

enum {
    FEWEST_STEPS = 32,
    SIZE_SAMPLES = 256, /* of the states, before the vectors begin */
};

/* Between two orthonormalisations the vectors' logarithms may drift apart by the first, and away
 * from 0 by the second. Doubles would bear five times as much, which allows for sudden change. */
static const double MOST_SPREAD = 6;
static const double MOST_GROWTH = 60;

static const double GOLDEN_RATIO = 1.618033988749895;

#define NEVER UINT64_MAX

/* The schedule of one lane. It depends on that lane alone, and so do the lane's bits. */
typedef struct {
    const TlExperiment *experiment;
    TlGrowth *growth;
    TlGrid grid;
    uint64_t due;          /* the node of its next visit, or NEVER */
    uint64_t last_visit;   /* a node */
    uint64_t interval;     /* between visits; a power of two, so that lanes share their pauses */
    uint64_t first_vector; /* a node; until then the sizes of the states are noted */
    uint64_t first_sample; /* a node */
    size_t window;         /* the nodes that the longest delay spans */
    bool has_vectors;
    size_t sample_count;
    size_t repeats; /* of each sample */
    double urgency; /* visits needed for each step, at the recent worst */
    double *totals; /* of the logarithms, by vector */
} Lane;

typedef struct {
    TlLanes *lanes;
    TlTangentBasis *basis;
    size_t vector_count;
    bool has_varying_delay;
    double *logs; /* of one visit */
} Tracker;

/* The last step may be shorter than the others, and is left out. */
static uint64_t last_sample(const Lane *lane) {
    return lane->grid.step_count - 1;
}

/* Equally spaced samples could keep step with a cycle, and show its slow beat as growth. So each is
 * put off by a share of the spacing that follows no rhythm: the fraction of i²·φ. */
static uint64_t next_sample(const Lane *lane) {
    const double steps = (double)(last_sample(lane) - lane->first_sample);
    const double index = (double)(lane->sample_count - lane->sample_count % lane->repeats);
    const double beat = index * index * GOLDEN_RATIO;
    return lane->first_sample +
           (uint64_t)(steps * (index + beat - floor(beat)) / TL_GROWTH_SAMPLES);
}

static void widen_window(const Tracker *tracker, Lane *lane, size_t index, uint64_t node) {
    const double lag = tl_tangent_basis_longest_lag(
        tracker->basis, index, lane->experiment->parameters, tl_grid_time(&lane->grid, node));
    const double nodes = fmin(ceil(lag / lane->grid.step), (double)lane->grid.step_count) + 1;
    lane->window = MAX(lane->window, (size_t)nodes);
}

/* The history holds no perturbation, so the vectors begin once the run has filled a segment. They
 * get one more delay to shed the roughness that they begin with. */
static void start_vectors(const Tracker *tracker, Lane *lane, size_t index, uint64_t node) {
    tl_tangent_basis_scatter(tracker->basis, index);
    lane->has_vectors = true;
    lane->interval = 1;
    lane->first_sample = MAX(lane->first_sample, node + lane->window);
}

static void choose_interval(Lane *lane, const double *logs, size_t count, uint64_t steps) {
    double highest = NAN;
    double lowest = NAN;
    for (size_t i = 0; i < count; i++) {
        highest = fmax(highest, logs[i]);
        lowest = fmin(lowest, logs[i]);
    }
    const double need = fmax((highest - lowest) / MOST_SPREAD, fabs(highest) / MOST_GROWTH);
    lane->urgency = fmax(0.9 * lane->urgency, need / (double)steps);
    if (lane->interval < lane->grid.step_count)
        lane->interval *= 2;
    while (lane->interval > 1 && (double)lane->interval * lane->urgency > 1)
        lane->interval /= 2;
}

static void follow_vectors(const Tracker *tracker, Lane *lane, size_t index, uint64_t node) {
    tl_tangent_basis_orthonormalise(tracker->basis, index, lane->window, lane->sample_count == 0,
                                    tracker->logs);
    choose_interval(lane, tracker->logs, tracker->vector_count, node - lane->last_visit);
    bool has_lost_one = false;
    for (size_t i = 0; i < tracker->vector_count; i++) {
        has_lost_one |= isnan(tracker->logs[i]);
        if (lane->sample_count > 0)
            lane->totals[i] += tracker->logs[i];
    }
    /* A delay that grows from 0 has room for more vectors later. */
    if (has_lost_one && node < lane->first_sample / 2) {
        lane->has_vectors = false;
        lane->interval = (uint64_t)1 << g_bit_storage(node);
    }
}

/* Samples less than a few delays apart say much the same, and each costs a segment's work. */
static size_t choose_repeats(const Lane *lane) {
    const uint64_t spacing = (last_sample(lane) - lane->first_sample) / TL_GROWTH_SAMPLES;
    return spacing >= 4 * lane->window ? 1 : spacing >= 2 * lane->window ? 2 : 4;
}

static void take_samples(const Tracker *tracker, Lane *lane, uint64_t node) {
    if (lane->sample_count == 0)
        lane->repeats = choose_repeats(lane);
    while (lane->sample_count < TL_GROWTH_SAMPLES && next_sample(lane) == node) {
        lane->growth->times[lane->sample_count] = tl_grid_time(&lane->grid, node);
        for (size_t i = 0; i < tracker->vector_count; i++)
            lane->growth->logs[i * TL_GROWTH_SAMPLES + lane->sample_count] = lane->totals[i];
        lane->sample_count++;
    }
    lane->growth->is_measured = lane->sample_count == TL_GROWTH_SAMPLES;
}

static void visit(const Tracker *tracker, Lane *lane, size_t index, uint64_t node) {
    lane->due = NEVER;
    lane->growth->outcome = tl_lanes_outcome(tracker->lanes, index);
    if (lane->growth->outcome.stop != TL_STOP_NONE)
        return;
    if (node == 0 || tracker->has_varying_delay)
        widen_window(tracker, lane, index, node);

    if (lane->sample_count == 0)
        tl_tangent_basis_note_sizes(tracker->basis, index);
    if (lane->has_vectors)
        follow_vectors(tracker, lane, index, node);
    else if (node + 1 >= lane->window && node >= lane->first_vector)
        start_vectors(tracker, lane, index, node);
    lane->last_visit = node;
    if (lane->first_sample + FEWEST_STEPS >= lane->grid.step_count)
        return;
    if (!lane->has_vectors) {
        lane->due = node < lane->first_vector
                        ? MIN(node + 1 + MIN(node, MAX(lane->first_vector / SIZE_SAMPLES, 32)),
                              lane->first_vector)
                        : MAX(lane->window - 1, node + lane->interval);
        if (lane->due > last_sample(lane))
            lane->due = NEVER;
        return;
    }
    take_samples(tracker, lane, node);
    if (!lane->growth->is_measured)
        lane->due = MIN((node / lane->interval + 1) * lane->interval, next_sample(lane));
}

static bool watch_lanes(const Tracker *tracker, Lane *lanes, size_t count, TlMonitor *monitor) {
    uint64_t longest = 1;
    for (size_t i = 0; i < count; i++)
        longest = MAX(longest, lanes[i].grid.step_count);
    TlPace pace = {0};
    size_t until_report = 0;
    tl_lanes_advance(tracker->lanes, 1, NULL, NULL);
    for (uint64_t node = 0;;) {
        uint64_t due = NEVER;
        for (size_t i = 0; i < count; i++) {
            if (lanes[i].due == node)
                visit(tracker, &lanes[i], i, node);
            due = MIN(due, lanes[i].due);
        }
        if (due == NEVER)
            return true;
        if (until_report == 0) {
            if (!tl_monitor_continue(monitor, (double)node / (double)longest))
                return false;
            until_report = tl_pace_next(&pace);
        }
        const size_t steps = (size_t)MIN(due - node, until_report);
        tl_lanes_advance(tracker->lanes, steps, NULL, NULL);
        node += steps;
        until_report -= steps;
    }
}

static void sort_by_exponent(TlGrowth *growth) {
    for (size_t i = 1; i < growth->count; i++) {
        for (size_t j = i;
             j > 0 && tl_growth_exponent(growth, j).value > tl_growth_exponent(growth, j - 1).value;
             j--) {
            double *later = growth->logs + j * TL_GROWTH_SAMPLES;
            double *earlier = later - TL_GROWTH_SAMPLES;
            for (size_t sample = 0; sample < TL_GROWTH_SAMPLES; sample++) {
                const double kept = later[sample];
                later[sample] = earlier[sample];
                earlier[sample] = kept;
            }
        }
    }
}

static TlLanes *tangent_lanes_new(const TlModel *tangent, const TlExperiment *const *experiments,
                                  size_t count) {
    g_autoptr(GPtrArray) copies =
        g_ptr_array_new_with_free_func((GDestroyNotify)tl_experiment_free);
    for (size_t i = 0; i < count; i++)
        g_ptr_array_add(copies, tl_experiment_copy_for(experiments[i], tangent));
    return tl_lanes_new((const TlExperiment *const *)copies->pdata, count, 0);
}

bool tl_growth_measure(const TlModel *tangent, const TlExperiment *const *experiments, size_t count,
                       double skip, TlGrowth *growths, TlMonitor *monitor) {
    const TlModel *model = experiments[0]->model;
    const size_t vector_count = tangent->state_count / model->state_count - 1;
    g_autoptr(TlLanes) runs = tangent_lanes_new(tangent, experiments, count);
    g_autoptr(TlTangentBasis) basis = tl_tangent_basis_new(model, vector_count, runs);
    g_autofree double *logs = g_new(double, vector_count);
    g_autofree double *totals = g_new0(double, count *vector_count);
    g_autofree Lane *lanes = g_new(Lane, count);
    for (size_t i = 0; i < count; i++) {
        growths[i] = (TlGrowth){
            .count = vector_count,
            .logs = g_new0(double, vector_count *TL_GROWTH_SAMPLES),
        };
        const TlGrid grid = tl_grid_of(experiments[i]);
        lanes[i] = (Lane){
            .experiment = experiments[i],
            .growth = &growths[i],
            .grid = grid,
            .interval = 1,
            .repeats = 1,
            .first_vector = MAX(tl_grid_first_node_from(&grid, skip) / 16, 1),
            .first_sample = tl_grid_first_node_from(&grid, skip),
            .totals = totals + i * vector_count,
        };
    }
    const Tracker tracker = {runs, basis, vector_count,
                             tl_problem_features(experiments[0], TL_FEATURES_VARYING_DELAY) != 0,
                             logs};
    if (!watch_lanes(&tracker, lanes, count, monitor))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (growths[i].outcome.state != TL_NOT_FOUND)
            growths[i].outcome.state %= model->state_count;
        sort_by_exponent(&growths[i]);
    }
    return true;
}
