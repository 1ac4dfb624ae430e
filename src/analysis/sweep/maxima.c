/* The maxima of runs that advance side by side, and the period that they show. */
#include "analysis/sweep/maxima.h"

#include "analysis/oscillation/jumps.h"
#include "analysis/oscillation/period.h"
#include "analysis/oscillation/spikes.h"
#include "analysis/sweep/unbounded.h"
#include "analysis/sweep/underflow.h"
#include "base/pace.h"
#include "solver/cost.h"
#include "solver/grid.h"
#include "solver/lanes.h"

#include <math.h>

typedef struct {
    double first_node; /* of the maxima that count; not whole */
    uint64_t last_node;
    double values[3];  /* at the first, middle and last node */
    size_t huge_state; /* or TL_NOT_FOUND */
    TlJumps jumps;
    TlSpikes spikes;
    double latest;
    double last_peak, longest_gap; /* in nodes, with the transient; the start counts as a peak */
    bool may_underflow;
} Span;

typedef struct {
    TlPeakListener listener;
    Span *spans;
    TlMeasurement *measurements;
    TlSpillFile *spill;
    bool has_noise;
    TlMonitor *monitor;
} PeakStore;

static void forget_earliest(const PeakStore *store, size_t lane) {
    GArray *peaks = store->measurements[lane].peaks;
    if (store->spill) {
        double page[TL_SPILL_PAGE];
        for (size_t i = 0; i < TL_SPILL_PAGE; i++)
            page[i] = g_array_index(peaks, TlPeak, i).value;
        tl_spill_file_write(store->spill, lane, page);
    }
    g_array_remove_range(peaks, 0, TL_SPILL_PAGE);
}

static void keep_peak(TlPeakListener *self, size_t lane, const TlPeak *peak) {
    const PeakStore *store = (const PeakStore *)self;
    Span *span = &store->spans[lane];
    span->longest_gap = MAX(span->longest_gap, peak->node - span->last_peak);
    span->last_peak = peak->node;
    /* The last step may be shorter than the others, which would spoil the interpolation. */
    if (peak->node < span->first_node || peak->node > (double)span->last_node - 1.5)
        return;
    TlMeasurement *measurement = &store->measurements[lane];
    if (measurement->peaks->len == 2 * TL_SPILL_PAGE)
        forget_earliest(store, lane);
    g_array_append_vals(measurement->peaks, peak, 1);
    measurement->peak_count++;
    TlPeak *kept = &g_array_index(measurement->peaks, TlPeak, measurement->peaks->len - 1);
    tl_jumps_refine(&span->jumps, kept);
    tl_spikes_refine(&span->spikes, kept, store->monitor);
    /* A noisy path is rough, not ill resolved: its maxima must not pass for equal within that. */
    if (store->has_noise)
        kept->error = fmin(kept->error, 1e-3 * kept->swing);
}

/* For the `rows` of the block from `node` on. */
static void note_values(Span *span, const double *block, uint64_t node, size_t rows) {
    const uint64_t first = MIN((uint64_t)span->first_node, span->last_node);
    const uint64_t marks[] = {first, (first + span->last_node) / 2, span->last_node};
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++)
        if (marks[i] - node < rows)
            span->values[i] = block[(marks[i] - node) * tl_lanes_width()];
    /* An event may end the run before its last node. */
    for (size_t row = 0; span->jumps.log && row < rows; row++)
        if (!isnan(block[row * tl_lanes_width()]))
            span->latest = block[row * tl_lanes_width()];
}

static void note_end(Span *span, TlLanes *lanes, size_t lane, const TlExperiment *experiment) {
    g_autofree double *states = g_new(double, experiment->model->state_count);
    if (!tl_lanes_get_states(lanes, lane, states))
        return;
    span->huge_state = tl_find_huge_state(experiment, states);
    span->may_underflow = tl_may_underflow(experiment, states);
}

static bool scan_lanes(TlLanes *lanes, TlPeaks *peaks, Span *spans, const TlExperiment *const *runs,
                       size_t count, TlMonitor *monitor) {
    uint64_t longest = 1;
    for (size_t lane = 0; lane < count; lane++)
        longest = MAX(longest, spans[lane].last_node);
    double *block = tl_peaks_block(peaks);
    TlPace pace = {0};
    size_t until_report = 0;
    for (uint64_t node = 0; node <= longest;) {
        const double done = (double)node / (double)(longest + 1);
        if (until_report == 0) {
            if (!tl_monitor_continue(monitor, done))
                return false;
            until_report = tl_pace_next(&pace);
        }
        /* A block ends where a run does, while its states can be had. */
        size_t wanted = MIN(until_report, TL_PEAKS_ROWS);
        for (size_t lane = 0; lane < count; lane++)
            wanted = MIN(wanted - 1, spans[lane].last_node - node) + 1;
        TlMonitorPart pause = tl_monitor_part(monitor, done, done);
        const size_t rows = tl_lanes_advance(lanes, wanted, block, &pause.monitor);
        for (size_t lane = 0; lane < count; lane++) {
            note_values(&spans[lane], block + lane, node, rows);
            if (node <= spans[lane].last_node)
                tl_jumps_raise_nodes(&spans[lane].jumps, block + lane, tl_lanes_width(), node,
                                     rows);
            if (node + rows == spans[lane].last_node + 1 && rows > 0)
                note_end(&spans[lane], lanes, lane, runs[lane]);
        }
        tl_peaks_scan(peaks, rows);
        if (rows < wanted)
            break;
        node += rows;
        until_report -= rows;
    }
    return true;
}

static void drop_result(TlMeasurement *found) {
    found->value = NAN;
    found->peak_count = 0;
    g_array_set_size(found->peaks, 0);
}

/* `suspects` has for each run the quantity that may be running away, or TL_NOT_FOUND. Those that
 * share one are followed together. */
static bool drop_runaways(const TlMeasure *measure, const TlExperiment *const *runs, size_t count,
                          size_t *suspects, TlMeasurement *measurements, TlMonitor *monitor) {
    for (size_t first = 0; first < count; first++) {
        const size_t quantity = suspects[first];
        if (quantity == TL_NOT_FOUND)
            continue;
        const TlExperiment *group[TL_MOST_LANES];
        TlMeasurement *found[TL_MOST_LANES];
        bool claims_rest[TL_MOST_LANES];
        size_t size = 0;
        for (size_t lane = first; lane < count; lane++) {
            if (suspects[lane] != quantity)
                continue;
            suspects[lane] = TL_NOT_FOUND;
            found[size] = &measurements[lane];
            claims_rest[size] = measure->kind == TL_MEASURE_PERIOD &&
                                quantity == measure->quantity && measurements[lane].value == 0;
            group[size++] = runs[lane];
        }
        /* A clock or a running total among the other states does not spoil a period. */
        const bool counts_powers =
            quantity == measure->quantity && measure->kind == TL_MEASURE_PERIOD;
        TlTrend trends[TL_MOST_LANES];
        if (!tl_find_trends(group, size, quantity, counts_powers, claims_rest, trends, monitor))
            return false;
        for (size_t i = 0; i < size; i++) {
            if (trends[i] != TL_TREND_BOUNDED)
                drop_result(found[i]);
            if (trends[i] == TL_TREND_UNBOUNDED)
                found[i]->outcome = (TlOutcome){TL_STOP_UNBOUNDED, group[i]->end, quantity};
        }
    }
    return true;
}

static bool drop_underflows(const TlExperiment *const *runs, size_t count, const Span *spans,
                            TlMeasurement *measurements, TlMonitor *monitor) {
    const TlExperiment *group[TL_MOST_LANES];
    TlMeasurement *found[TL_MOST_LANES];
    size_t size = 0;
    for (size_t lane = 0; lane < count; lane++) {
        if (measurements[lane].value != 0 || measurements[lane].peaks->len >= TL_FEWEST_DECAYING ||
            !spans[lane].may_underflow)
            continue;
        found[size] = &measurements[lane];
        group[size++] = runs[lane];
    }
    bool is_unstable[TL_MOST_LANES];
    if (size > 0 && !tl_find_unstable_ends(group, size, is_unstable, monitor))
        return false;
    for (size_t i = 0; i < size; i++)
        if (is_unstable[i])
            drop_result(found[i]);
    return true;
}

bool tl_measure_maxima(const TlMeasure *measure, const TlExperiment *const *experiments,
                       size_t count, TlMeasurement *measurements, TlSpillFile *spill,
                       TlMonitor *monitor) {
    Span spans[TL_MOST_LANES];
    TlExperiment resolved[TL_MOST_LANES];
    const TlExperiment *runs[TL_MOST_LANES] = {0};
    for (size_t lane = 0; lane < count; lane++) {
        resolved[lane] = *experiments[lane];
        resolved[lane].method.step = tl_resolving_step(experiments[lane]);
        runs[lane] = &resolved[lane];
        const TlGrid grid = tl_grid_of(runs[lane]);
        spans[lane] = (Span){.first_node = fmax(measure->skip - grid.start, 0) / grid.step,
                             .last_node = grid.step_count,
                             .values = {NAN, NAN, NAN},
                             .huge_state = TL_NOT_FOUND,
                             .jumps = {.grid = grid},
                             .spikes = {runs[lane], measure->quantity, grid.start, grid.step, NULL},
                             .latest = NAN};
        measurements[lane].peaks = g_array_sized_new(FALSE, FALSE, sizeof(TlPeak), 128);
    }
    TlMonitorPart aside = tl_monitor_part(monitor, 0.5, 0.5);
    PeakStore store = {
        {keep_peak},   spans, measurements, spill, experiments[0]->model->noise_term_count > 0,
        &aside.monitor};
    g_autoptr(TlLanes) lanes = tl_lanes_new(runs, count, measure->quantity);
    g_autoptr(TlPeaks) peaks = tl_peaks_new(tl_lanes_width(), &store.listener);
    for (size_t lane = 0; lane < count; lane++)
        spans[lane].jumps.log = tl_lanes_log_events(lanes, lane);
    const bool is_scanned = scan_lanes(lanes, peaks, spans, runs, count, monitor);
    for (size_t lane = 0; lane < count; lane++) {
        tl_peaks_finish(peaks, lane, spans[lane].values[2]);
        tl_jumps_clear(&spans[lane].jumps);
        tl_spikes_clear(&spans[lane].spikes);
    }
    if (!is_scanned || !tl_monitor_continue(monitor, 1))
        return false;

    size_t suspects[TL_MOST_LANES];
    for (size_t lane = 0; lane < count; lane++) {
        TlMeasurement *found = &measurements[lane];
        const Span *span = &spans[lane];
        found->value = span->values[2];
        found->outcome = tl_lanes_outcome(lanes, lane);
        suspects[lane] = TL_NOT_FOUND;
        if (found->outcome.stop == TL_STOP_EVENT) {
            found->outcome.stop = TL_STOP_NONE;
            found->value = measure->kind == TL_MEASURE_MAXIMA ? span->latest : NAN;
            continue;
        }
        if (found->outcome.stop != TL_STOP_NONE) {
            drop_result(found);
            continue;
        }
        if (measure->kind == TL_MEASURE_PERIOD && (found->peak_count || !isnan(found->value)))
            found->value =
                (runs[lane]->model->event_count > 0 ? tl_period_of_spikes : tl_period_of_peaks)(
                    &g_array_index(found->peaks, TlPeak, 0), found->peaks->len, span->first_node,
                    (double)span->last_node);
        const double step = runs[lane]->method.step;
        if (tl_seems_to_grow(measure, found, span->values) ||
            (measure->kind == TL_MEASURE_PERIOD && found->value == 0 &&
             found->peaks->len < TL_FEWEST_DECAYING &&
             tl_may_be_pausing(runs[lane], span->values,
                               step * ((double)span->last_node - span->last_peak),
                               step * span->longest_gap)))
            suspects[lane] = measure->quantity;
        else if (measure->kind == TL_MEASURE_PERIOD)
            suspects[lane] = span->huge_state;
    }
    g_clear_pointer(&lanes, tl_lanes_free);
    TlMonitorPart end = tl_monitor_part(monitor, 1, 1);
    return drop_runaways(measure, runs, count, suspects, measurements, monitor) &&
           (measure->kind != TL_MEASURE_PERIOD ||
            drop_underflows(runs, count, spans, measurements, &end.monitor));
}
