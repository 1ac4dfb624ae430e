/* A parameter sweep: groups the points of a line or a lattice into lanes, runs the groups on a
 * thread pool, and delivers their measurements in order. */
#include "analysis/sweep/sweep.h"

#include "analysis/error/pulse.h"
#include "analysis/lyapunov/lyapunov.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "base/thread-pool.h"
#include "solver/lanes.h"
#include "solver/trajectory.h"

#include <math.h>

double tl_sweep_axis_value(const TlSweepAxis *axis, uint64_t index) {
    if (index == 0)
        return axis->low;
    if (index == axis->count - 1)
        return axis->high;
    const long double after = (long double)index;
    const long double before = (long double)(axis->count - 1 - index);
    const long double value =
        axis->is_log
            ? axis->low * powl((long double)axis->high / axis->low, after / (after + before))
            : (before * axis->low + after * axis->high) / (after + before);
    /* 2.3 rather than 2.3000000000000003, so that the run is the one that typing 2.3 gives. */
    const double size = axis->is_log ? (double)value : fmax(fabs(axis->low), fabs(axis->high));
    if (fabsl(value) < 1e-15 * size)
        return 0;
    const double rounded = tl_number_round((double)value, 15);
    return CLAMP(rounded, MIN(axis->low, axis->high), MAX(axis->low, axis->high));
}

uint64_t tl_sweep_size(const TlSweep *sweep) {
    uint64_t size = 1;
    for (size_t i = 0; i < sweep->axis_count; i++)
        size *= sweep->axes[i].count;
    return size;
}

static bool check_axes(const TlSweep *sweep, GError **error) {
    double size = 1;
    for (size_t i = 0; i < sweep->axis_count; i++) {
        const TlSetting setting = sweep->axes[i].setting;
        const char *name = tl_setting_name(sweep->experiment->model, setting);
        size *= (double)sweep->axes[i].count;
        if (setting.kind != TL_SETTING_PARAMETER && setting.kind != TL_SETTING_THETA &&
            setting.kind != TL_SETTING_STEP)
            g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                        _("A sweep varies a parameter, method.theta or method.h, but not %s."),
                        name);
        else if (setting.kind != TL_SETTING_PARAMETER &&
                 !tl_method_has_step(&sweep->experiment->method))
            g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                        _("The reference does not depend on %s. Vary a parameter, or choose “nim” "
                          "or “implicit”."),
                        name);
        else if (i > 0 && tl_same_setting(setting, sweep->axes[0].setting))
            g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                        _("Both axes of the sweep vary %s. Choose two different settings."), name);
        else if (size < 1 || size > TL_MAX_SWEEP_SIZE)
            g_set_error(error, TL_ERROR, TL_ERROR_OPTION, _("A sweep has from 1 to %s runs."),
                        tl_number_count(TL_MAX_SWEEP_SIZE).text);
        else
            continue;
        return false;
    }
    return true;
}

bool tl_sweep_check(const TlSweep *sweep, GError **error) {
    if (!check_axes(sweep, error))
        return false;
    if (sweep->measure.kind == TL_MEASURE_GROWTH)
        return true;
    /* Each setting is valid in one interval, so the corners speak for all points. */
    g_autoptr(TlExperiment) corner = tl_experiment_copy(sweep->experiment);
    for (unsigned ends = 0; ends < 1U << sweep->axis_count; ends++) {
        for (size_t i = 0; i < sweep->axis_count; i++) {
            const TlSweepAxis *axis = &sweep->axes[i];
            tl_setting_set(corner, axis->setting, ends >> i & 1 ? axis->high : axis->low);
        }
        if (!tl_experiment_check(corner, error) ||
            (sweep->measure.kind == TL_MEASURE_LYAPUNOV && !tl_exponents_check(corner, error)))
            return false;
    }
    return tl_solver_check(sweep->experiment, error) &&
           tl_skip_check(sweep->experiment, sweep->measure.skip, error);
}

TlSweepPart tl_sweep_shard(const TlSweep *sweep, uint32_t shard, uint32_t shard_count) {
    const uint64_t size = tl_sweep_size(sweep);
    const uint64_t first = size * shard / shard_count;
    return (TlSweepPart){.first = first, .count = size * (shard + 1) / shard_count - first};
}

char *tl_sweep_describe_place(const TlSweep *sweep, const TlExperiment *experiment) {
    GString *place = g_string_new(NULL);
    for (size_t i = 0; i < sweep->axis_count; i++) {
        const TlSetting setting = sweep->axes[i].setting;
        g_string_append_printf(place, "%s%s = %s", i > 0 ? ", " : "",
                               tl_setting_symbol(experiment->model, setting),
                               tl_number_shown(tl_setting_get(experiment, setting), 6).text);
    }
    return g_string_free(place, FALSE);
}

static char *say_of_run(const TlSweep *sweep, const TlExperiment *experiment, const char *cause) {
    g_autofree char *place = tl_sweep_describe_place(sweep, experiment);
    /* Translators: the swept values, as in "c = 7.9", then sentences on that run. */
    return g_strdup_printf(_("With %s: %s"), place, cause);
}

char *tl_sweep_describe_stop(const TlSweep *sweep, const TlSweepRun *run) {
    g_autofree char *cause = tl_lane_outcome_describe(&run->measurement->outcome, run->experiment);
    return say_of_run(sweep, run->experiment, cause);
}

static TlExperiment *experiment_at(const TlSweep *sweep, uint64_t point) {
    TlExperiment *experiment = tl_experiment_copy(sweep->experiment);
    for (size_t i = sweep->axis_count; i-- > 0;) {
        const TlSweepAxis *axis = &sweep->axes[i];
        tl_setting_set(experiment, axis->setting, tl_sweep_axis_value(axis, point % axis->count));
        point /= axis->count;
    }
    return experiment;
}

char *tl_sweep_pulse_warning(const TlSweep *sweep) {
    TlSweep few = *sweep;
    for (size_t i = 0; i < few.axis_count; i++)
        few.axes[i].count = MIN(few.axes[i].count, few.axis_count == 1 ? 17 : 5);
    for (uint64_t point = 0; point < tl_sweep_size(&few); point++) {
        g_autoptr(TlExperiment) experiment = experiment_at(&few, point);
        g_autofree char *warning = tl_pulse_warning(experiment);
        if (warning)
            return few.axis_count > 0 ? say_of_run(&few, experiment, warning)
                                      : g_steal_pointer(&warning);
    }
    return NULL;
}

typedef struct {
    TlPoolWork work;
    const TlSweep *sweep;
    TlSweepPart part;
    TlSweepSink *sink;
    size_t batch_size;
} SweepWork;

/* Runs that share one set of lanes. */
typedef struct {
    uint64_t first; /* counted within the part */
    size_t count;
    TlExperiment **experiments;
    TlMeasurement *measurements;
    TlSpillFile *spill;
} LaneBatch;

static uint64_t point_of(TlSweepPart part, uint64_t position) {
    return part.list ? part.list[part.first + position] : part.first + position;
}

static void *make_batch(const TlPoolWork *self, uint64_t piece, TlMonitor *monitor) {
    const SweepWork *work = (const SweepWork *)self;
    LaneBatch *batch = g_new(LaneBatch, 1);
    batch->first = piece * work->batch_size;
    batch->count = (size_t)MIN(work->batch_size, work->part.count - batch->first);
    batch->experiments = g_new(TlExperiment *, batch->count);
    batch->measurements = g_new(TlMeasurement, batch->count);
    batch->spill = work->sink->wants_all_maxima ? tl_spill_file_new() : NULL;
    for (size_t lane = 0; lane < batch->count; lane++)
        batch->experiments[lane] =
            experiment_at(work->sweep, point_of(work->part, batch->first + lane));
    tl_measure_runs(&work->sweep->measure, (const TlExperiment *const *)batch->experiments,
                    batch->count, batch->measurements, batch->spill, monitor);
    return batch;
}

static bool deliver_batch(TlPoolWork *self, void *result) {
    const SweepWork *work = (const SweepWork *)self;
    const LaneBatch *batch = result;
    for (size_t lane = 0; lane < batch->count; lane++) {
        const TlSweepRun run = {
            .point = point_of(work->part, batch->first + lane),
            .experiment = batch->experiments[lane],
            .measurement = &batch->measurements[lane],
            .spill = batch->spill,
            .lane = lane,
        };
        if (!work->sink->take(work->sink, &run))
            return false;
    }
    return true;
}

static void discard_batch(void *result) {
    LaneBatch *batch = result;
    for (size_t lane = 0; lane < batch->count; lane++) {
        tl_experiment_free(batch->experiments[lane]);
        tl_measurement_clear(&batch->measurements[lane]);
    }
    g_clear_pointer(&batch->spill, tl_spill_file_free);
    g_free(batch->experiments);
    g_free(batch->measurements);
    g_free(batch);
}

static uint64_t divide_up(uint64_t amount, uint64_t divisor) {
    return (amount + divisor - 1) / divisor;
}

bool tl_sweep_run(const TlSweep *sweep, TlSweepPart part, TlSweepSink *sink, TlMonitor *monitor) {
    const size_t thread_count =
        sweep->thread_count ? sweep->thread_count : tl_thread_pool_default_size();
    /* A small sweep fills its lanes in part, so that every thread has some of it. */
    const size_t batch_size =
        (size_t)CLAMP(divide_up(part.count, thread_count), 1, tl_lanes_width());
    SweepWork work = {
        .work = {divide_up(part.count, batch_size), make_batch, deliver_batch, discard_batch},
        .sweep = sweep,
        .part = part,
        .sink = sink,
        .batch_size = batch_size,
    };
    return tl_thread_pool_run(&work.work, thread_count, monitor);
}
