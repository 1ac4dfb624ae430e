#include "bifurcations/runs.h"

#include "analysis/lyapunov/tangent.h"
#include "analysis/oscillation/peaks.h"
#include "boards/board.h"
#include "support/support.h"

TlSweep tl_test_sweep(const TlExperiment *experiment, TlMeasureKind kind, const char *setting,
                      double low, double high, uint64_t count) {
    TlSweep sweep = {
        .experiment = experiment,
        .axes = {{.low = low, .high = high, .count = count}},
        .axis_count = 1,
        .measure = {.kind = kind, .skip = tl_default_skip(experiment)},
        .thread_count = 1,
    };
    ck_assert(tl_setting_find(experiment->model, setting, &sweep.axes[0].setting, NULL));
    return sweep;
}

typedef struct {
    TlSweepSink sink;
    GArray *runs;
    uint64_t next_point;
} Collector;

static bool collect(TlSweepSink *self, const TlSweepRun *run) {
    Collector *collector = (Collector *)self;
    ck_assert_uint_eq(run->point, collector->next_point++);
    const TlMeasurement *found = run->measurement;
    const TlTestRun kept = {found->outcome.stop, found->value, found->uncertainty,
                            g_array_new(FALSE, FALSE, sizeof(double))};
    double page[TL_SPILL_PAGE];
    for (size_t at = 0; found->peak_count && tl_spill_file_read(run->spill, run->lane, &at, page);)
        g_array_append_vals(kept.maxima, page, TL_SPILL_PAGE);
    for (guint i = 0; found->peaks && i < found->peaks->len; i++)
        g_array_append_val(kept.maxima, g_array_index(found->peaks, TlPeak, i).value);
    ck_assert_uint_eq(kept.maxima->len, found->peak_count);
    g_array_append_val(collector->runs, kept);
    return true;
}

static void clear_run(gpointer run) {
    g_array_unref(((TlTestRun *)run)->maxima);
}

GArray *tl_test_run_shard(TlSweep sweep, uint32_t shard, uint32_t shard_count) {
    ck_assert(tl_sweep_check(&sweep, NULL));
    g_autoptr(TlConstModel) tangent = NULL;
    if (sweep.measure.kind == TL_MEASURE_LYAPUNOV)
        tangent = tl_tangent_model_new(sweep.experiment->model, 1, NULL);
    sweep.measure.tangent = tangent;
    const TlSweepPart part = tl_sweep_shard(&sweep, shard, shard_count);
    Collector collector = {
        {collect, true}, g_array_new(FALSE, FALSE, sizeof(TlTestRun)), part.first};
    g_array_set_clear_func(collector.runs, clear_run);
    ck_assert(tl_sweep_run(&sweep, part, &collector.sink, NULL));
    ck_assert_uint_eq(collector.runs->len, part.count);
    return collector.runs;
}

GArray *tl_test_run_sweep(TlSweep sweep) {
    return tl_test_run_shard(sweep, 0, 1);
}
