/* Maxima, period or largest Lyapunov exponent of runs that advance side by side. */
#include "analysis/sweep/measure.h"

#include "analysis/lyapunov/lyapunov.h"
#include "analysis/oscillation/period.h"
#include "base/pace.h"
#include "solver/cost.h"
#include "solver/grid.h"
#include "solver/lanes.h"

#include <math.h>

static const char *const KIND_NAMES[] = {"maxima", "period", "lyapunov"};

const char *tl_measure_kind_name(TlMeasureKind kind) {
    return KIND_NAMES[kind];
}

bool tl_measure_kind_parse(const char *name, TlMeasureKind *kind) {
    for (size_t i = 0; i < G_N_ELEMENTS(KIND_NAMES); i++) {
        if (g_strcmp0(name, KIND_NAMES[i]) == 0) {
            *kind = (TlMeasureKind)i;
            return true;
        }
    }
    return false;
}

void tl_measurement_clear(TlMeasurement *measurement) {
    g_clear_pointer(&measurement->peaks, g_array_unref);
}

typedef struct {
    double first_node; /* of the maxima that count; not whole */
    uint64_t last_node;
} Span;

typedef struct {
    TlPeakListener listener;
    const Span *spans;
    TlMeasurement *measurements;
    TlSpillFile *spill;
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
    const Span *span = &store->spans[lane];
    /* The last step may be shorter than the others, which would spoil the interpolation. */
    if (peak->node < span->first_node || peak->node > (double)span->last_node - 1.5)
        return;
    TlMeasurement *measurement = &store->measurements[lane];
    if (measurement->peaks->len == 2 * TL_SPILL_PAGE)
        forget_earliest(store, lane);
    g_array_append_vals(measurement->peaks, peak, 1);
    measurement->peak_count++;
}

/* Leaves each run's last value in its measurement. */
static bool scan_lanes(TlLanes *lanes, TlPeaks *peaks, const PeakStore *store, size_t count,
                       TlMonitor *monitor) {
    uint64_t shortest = UINT64_MAX;
    uint64_t longest = 1;
    for (size_t lane = 0; lane < count; lane++) {
        shortest = MIN(shortest, store->spans[lane].last_node);
        longest = MAX(longest, store->spans[lane].last_node);
    }
    const size_t width = tl_lanes_width();
    double *block = tl_peaks_block(peaks);
    TlPace pace = {0};
    size_t until_report = 0;
    for (uint64_t node = 0;;) {
        if (until_report == 0) {
            if (!tl_monitor_continue(monitor, (double)node / (double)(longest + 1)))
                return false;
            until_report = tl_pace_next(&pace);
        }
        const size_t wanted = MIN(until_report, TL_PEAKS_ROWS);
        const double done = (double)node / (double)(longest + 1);
        TlMonitorPart pause = tl_monitor_part(monitor, done, done);
        const size_t rows = tl_lanes_advance(lanes, wanted, block, &pause.monitor);
        for (size_t lane = 0; node + rows > shortest && lane < count; lane++) {
            const uint64_t last = store->spans[lane].last_node;
            if (last >= node && last < node + rows)
                store->measurements[lane].value = block[(last - node) * width + lane];
        }
        tl_peaks_scan(peaks, rows);
        if (rows < wanted)
            return tl_monitor_continue(monitor, done);
        node += rows;
        until_report -= rows;
    }
}

static bool measure_peaks(const TlMeasure *measure, const TlExperiment *const *experiments,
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
        spans[lane] = (Span){fmax(measure->skip - grid.start, 0) / grid.step, grid.step_count};
        measurements[lane].peaks = g_array_sized_new(FALSE, FALSE, sizeof(TlPeak), 128);
    }
    PeakStore store = {{keep_peak}, spans, measurements, spill};
    g_autoptr(TlLanes) lanes = tl_lanes_new(runs, count, measure->quantity);
    g_autoptr(TlPeaks) peaks = tl_peaks_new(tl_lanes_width(), &store.listener);
    if (!scan_lanes(lanes, peaks, &store, count, monitor))
        return false;

    for (size_t lane = 0; lane < count; lane++) {
        TlMeasurement *found = &measurements[lane];
        tl_peaks_finish(peaks, lane, found->value);
        found->outcome = tl_lanes_outcome(lanes, lane);
        if (found->outcome.stop != TL_STOP_NONE) {
            found->value = NAN;
            found->peak_count = 0;
            g_array_set_size(found->peaks, 0);
        } else if (measure->kind == TL_MEASURE_PERIOD &&
                   (found->peak_count || !isnan(found->value))) {
            found->value =
                tl_period_of_peaks(&g_array_index(found->peaks, TlPeak, 0), found->peaks->len,
                                   spans[lane].first_node, (double)spans[lane].last_node);
        }
    }
    return true;
}

static bool measure_exponents(const TlMeasure *measure, const TlExperiment *const *experiments,
                              size_t count, TlMeasurement *measurements, TlMonitor *monitor) {
    g_autofree TlGrowth *growths = g_new(TlGrowth, count);
    const bool is_done =
        tl_growth_measure(measure->tangent, experiments, count, measure->skip, growths, monitor);
    for (size_t lane = 0; lane < count; lane++) {
        const TlExponent exponent = tl_growth_exponent(&growths[lane], 0);
        measurements[lane].outcome = growths[lane].outcome;
        measurements[lane].value = exponent.value;
        measurements[lane].uncertainty = exponent.uncertainty;
        tl_growth_clear(&growths[lane]);
    }
    return is_done;
}

bool tl_measure_runs(const TlMeasure *measure, const TlExperiment *const *experiments, size_t count,
                     TlMeasurement *measurements, TlSpillFile *spill, TlMonitor *monitor) {
    for (size_t lane = 0; lane < count; lane++)
        measurements[lane] = (TlMeasurement){.value = NAN, .uncertainty = NAN};
    if (measure->kind == TL_MEASURE_LYAPUNOV)
        return measure_exponents(measure, experiments, count, measurements, monitor);
    return measure_peaks(measure, experiments, count, measurements, spill, monitor);
}
