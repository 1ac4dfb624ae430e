/* Maxima, period or largest Lyapunov exponent of runs that advance side by side. */
#include "analysis/sweep/measure.h"

#include "analysis/lyapunov/lyapunov.h"
#include "analysis/oscillation/period.h"
#include "analysis/sweep/maxima.h"
#include "solver/lanes.h"

#include <math.h>

enum {
    LONGER = 4, /* times the run and its transient, where the period is still open */
};

static const char *const KIND_NAMES[] = {"maxima", "period", "lyapunov", "growth"};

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

static bool is_evident(const TlMeasurement *found) {
    return found->peaks->len < TL_FEWEST_DECAYING ||
           tl_period_is_evident(&g_array_index(found->peaks, TlPeak, 0), found->peaks->len,
                                found->value);
}

static bool dies_out(const TlMeasurement *found) {
    return found->value == 0 && found->peaks->len >= TL_FEWEST_DECAYING;
}

/* The echoes of a burst die out too, until the next one. */
static bool dies_out_after_burst(const TlMeasurement *found) {
    const TlPeak *peaks = (const TlPeak *)found->peaks->data;
    for (guint i = 1; dies_out(found) && i < found->peaks->len; i++)
        if (peaks[i].swing > 4 * peaks[i - 1].swing)
            return true;
    return false;
}

/* A short run may have too few maxima for a period, or show a stretch of a slow beat, which looks
 * like an approach to a cycle or to rest. A longer one decides, if it is evident or agrees. */
static bool confirm_periods(const TlMeasure *measure, const TlExperiment *const *experiments,
                            size_t count, TlMeasurement *measurements, TlMonitor *monitor) {
    TlExperiment longer[TL_MOST_LANES];
    const TlExperiment *runs[TL_MOST_LANES] = {0};
    TlMeasurement *open[TL_MOST_LANES], again[TL_MOST_LANES];
    const double start = experiments[0]->start;
    size_t size = 0;
    for (size_t lane = 0; lane < count; lane++) {
        TlMeasurement *found = &measurements[lane];
        const bool may_burst = dies_out_after_burst(found) ||
                               (dies_out(found) && experiments[lane]->model->event_count > 0);
        if (found->outcome.stop != TL_STOP_NONE ||
            (!isnan(found->value) && is_evident(found) && !may_burst))
            continue;
        longer[size] = *experiments[lane];
        longer[size].end = start + LONGER * (longer[size].end - start);
        runs[size] = &longer[size];
        again[size] = (TlMeasurement){.value = NAN};
        open[size++] = found;
    }
    TlMeasure later = *measure;
    later.skip = start + LONGER * (measure->skip - start);
    TlMonitorPart part = tl_monitor_part(monitor, 1, 1);
    const bool is_done =
        size == 0 || tl_measure_maxima(&later, runs, size, again, NULL, &part.monitor);
    for (size_t i = 0; i < size; i++) {
        const bool had_too_few = isnan(open[i]->value) && open[i]->peak_count > 0;
        const bool decides =
            had_too_few || again[i].value == open[i]->value || is_evident(&again[i]);
        open[i]->value = decides && !dies_out_after_burst(&again[i]) ? again[i].value : NAN;
        tl_measurement_clear(&again[i]);
    }
    return is_done;
}

static bool measure_exponents(const TlMeasure *measure, const TlExperiment *const *experiments,
                              size_t count, TlMeasurement *measurements, TlMonitor *monitor) {
    g_autofree TlGrowth *growths = g_new(TlGrowth, count);
    const bool is_done = (measure->checks_step ? tl_growth_measure_checked : tl_growth_measure)(
        measure->tangent, experiments, count, measure->skip, growths, monitor);
    for (size_t lane = 0; lane < count; lane++) {
        const TlExponent exponent = tl_growth_exponent(&growths[lane], 0);
        measurements[lane].outcome = growths[lane].outcome;
        measurements[lane].value = exponent.value;
        measurements[lane].uncertainty = exponent.uncertainty;
        measurements[lane].is_made_by_step = tl_exponent_is_made_by_step(exponent);
        tl_growth_clear(&growths[lane]);
    }
    return is_done;
}

static bool measure_growth(const TlMeasure *measure, const TlExperiment *const *experiments,
                           size_t count, TlMeasurement *measurements, TlMonitor *monitor) {
    for (size_t lane = 0; lane < count; lane++) {
        if (!tl_monitor_continue(monitor, (double)lane / (double)count))
            return false;
        measurements[lane].value = tl_growth_rate_at(measure->growth, experiments[lane]);
    }
    return true;
}

bool tl_measure_runs(const TlMeasure *measure, const TlExperiment *const *experiments, size_t count,
                     TlMeasurement *measurements, TlSpillFile *spill, TlMonitor *monitor) {
    for (size_t lane = 0; lane < count; lane++)
        measurements[lane] = (TlMeasurement){.value = NAN, .uncertainty = NAN};
    if (measure->kind == TL_MEASURE_GROWTH)
        return measure_growth(measure, experiments, count, measurements, monitor);
    if (measure->kind == TL_MEASURE_LYAPUNOV)
        return measure_exponents(measure, experiments, count, measurements, monitor);
    return tl_measure_maxima(measure, experiments, count, measurements, spill, monitor) &&
           (measure->kind != TL_MEASURE_PERIOD ||
            confirm_periods(measure, experiments, count, measurements, monitor));
}
