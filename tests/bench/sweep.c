/* Sweeps are timed by the wall, since the CPU clock can miss the last moments of a thread. */
#include "analysis/sweep/sweep.h"
#include "analysis/lyapunov/tangent.h"
#include "base/thread-pool.h"
#include "bench/baseline.h"
#include "boards/board.h"
#include "expr/elementary.h"
#include "model/gallery.h"
#include "solver/grid.h"

#include <malloc.h>

enum {
    RUNS = 512,
    FEW_RUNS = 128, /* so that some turn is likely to have the core to itself */
};

/* A sweep of maxima from the start on, up to where they are handed over to be written. */
typedef struct {
    TlWork work;
    TlExperiment *experiment;
    TlSweep sweep;
} SweepWork;

static bool take_run(TlSweepSink *self G_GNUC_UNUSED, const TlSweepRun *run) {
    g_assert_cmpint(run->measurement->outcome.stop, ==, TL_STOP_NONE);
    g_assert_true(!run->measurement->peaks || run->measurement->peak_count > 0);
    return true;
}

static void run_watched(const SweepWork *work, TlMonitor *monitor) {
    tl_sweep_run(&work->sweep, tl_sweep_shard(&work->sweep, 0, 1), &(TlSweepSink){take_run, true},
                 monitor);
}

static void run_sweep(TlWork *self) {
    run_watched((const SweepWork *)self, NULL);
}

/* From four fifths of the setting's value up to that value. */
static SweepWork sweep_work(const TlBaseline *baseline, const char *name, uint64_t runs,
                            double lengthening) {
    TlExperiment *experiment = tl_bench_experiment(baseline->text);
    experiment->end *= lengthening;
    TlSetting setting;
    g_assert_true(tl_setting_find(experiment->model, name, &setting, NULL));
    const double value = tl_setting_get(experiment, setting);
    return (SweepWork){{run_sweep},
                       experiment,
                       {.experiment = experiment,
                        .axes = {{setting, 0.8 * value, value, runs, false}},
                        .axis_count = 1,
                        .thread_count = 1}};
}

static void sweep_work_clear(SweepWork *work) {
    tl_experiment_free(work->experiment);
    g_clear_pointer(&work->sweep.measure.tangent, tl_model_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SweepWork, sweep_work_clear)

static double steps_of(const TlSweep *sweep) {
    g_autoptr(TlExperiment) run = tl_experiment_copy(sweep->experiment);
    double steps = 0;
    for (uint64_t i = 0; i < sweep->axes[0].count; i++) {
        tl_setting_set(run, sweep->axes[0].setting, tl_sweep_axis_value(&sweep->axes[0], i));
        steps += (double)tl_grid_of(run).step_count;
    }
    return steps;
}

/* A target of 0 is none. */
static void against_hand_written(const TlBaseline *baseline, const char *name, TlMeasureKind kind,
                                 double target) {
    g_auto(TlBaselineWork) by_hand = tl_baseline_work(baseline);
    g_auto(SweepWork) swept = sweep_work(baseline, name, FEW_RUNS, 1);
    swept.sweep.measure.kind = kind;
    if (kind == TL_MEASURE_LYAPUNOV)
        swept.sweep.measure.tangent = tl_tangent_model_new(swept.experiment->model, 1, NULL);
    const TlTimes times = tl_bench_compare(TL_CLOCK_WALL, &swept.work, &by_hand.work);
    g_autofree char *work = g_strdup_printf(
        "%s, sweep of %s over %s, vectors of %zu", baseline->name,
        kind == TL_MEASURE_MAXIMA ? "maxima" : "exponents",
        tl_setting_symbol(swept.experiment->model, swept.sweep.axes[0].setting), tl_vector_size());
    tl_bench_print((TlBenchRow){work, "C loop", "ns/step",
                                times.ours * 1e9 / steps_of(&swept.sweep),
                                times.baseline * 1e9 / TL_BASELINE_STEPS,
                                target > 0 ? TL_TARGET_FASTER : TL_TARGET_NONE, target});
}

static void two_threads(void) {
    const char *const work = "Rössler, sweep on two threads";
    if (tl_thread_pool_default_size() < 2) {
        tl_bench_skip(work, "only one processor");
        return;
    }
    g_auto(SweepWork) one = sweep_work(&tl_baseline_rossler, "c", 4 * (uint64_t)RUNS, 1);
    g_auto(SweepWork) two = sweep_work(&tl_baseline_rossler, "c", 4 * (uint64_t)RUNS, 1);
    two.sweep.thread_count = 2;
    const TlTimes times = tl_bench_compare(TL_CLOCK_WALL, &two.work, &one.work);
    tl_bench_print((TlBenchRow){work, "one thread", "ms", times.ours * 1e3, times.baseline * 1e3,
                                TL_TARGET_FASTER, 1.7});
}

static void ten_times(const char *work, uint64_t runs, double lengthening) {
    g_auto(SweepWork) small = sweep_work(&tl_baseline_rossler, "c", RUNS, 1);
    g_auto(SweepWork) large = sweep_work(&tl_baseline_rossler, "c", runs, lengthening);
    const TlTimes times = tl_bench_compare(TL_CLOCK_WALL, &large.work, &small.work);
    tl_bench_print((TlBenchRow){work, "512 runs of 50,000 steps", "ms", times.ours * 1e3,
                                times.baseline * 1e3, TL_TARGET_AT_MOST, 11});
}

static double heap_in_use(void) {
    const struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

typedef struct {
    TlMonitor monitor;
    double most;
} HeapWatch;

static bool watch_heap(TlMonitor *self, double fraction_done G_GNUC_UNUSED) {
    HeapWatch *watch = (HeapWatch *)self;
    const double in_use = heap_in_use();
    watch->most = MAX(watch->most, in_use);
    return true;
}

static double most_kilobytes(double lengthening) {
    g_auto(SweepWork) swept = sweep_work(&tl_baseline_rossler, "c", 32, lengthening);
    HeapWatch watch = {{watch_heap}, 0};
    const double before = heap_in_use();
    run_watched(&swept, &watch.monitor);
    return (watch.most - before) / 1e3;
}

/* A stand-in for a hand on the θ slider: it ends each job at its first picture. */
typedef struct {
    TlJob job;
    bool has_picture;
} Drag;

static bool until_picture(TlMonitor *self, double fraction_done G_GNUC_UNUSED) {
    return !((Drag *)self)->has_picture;
}

static void note_picture(TlJob *self, TlScene *scene G_GNUC_UNUSED) {
    ((Drag *)self)->has_picture = true;
}

typedef struct {
    TlWork work;
    TlExperiment *experiment;
    TlJobCache *cache;
    bool is_dragged;
} DiagramWork;

static void run_diagram(TlWork *self) {
    DiagramWork *work = (DiagramWork *)self;
    work->experiment->method.theta += 1e-4;
    Drag drag = {.job = {.monitor = {until_picture},
                         .experiment = work->experiment,
                         .cache = work->cache,
                         .wants_previews = work->is_dragged,
                         .publish = note_picture}};
    drag.job.board = tl_board_find("diagram", &drag.job.slots, NULL);
    drag.job.board->compute(&drag.job);
}

static void first_diagram(void) {
    g_autofree char *text = tl_gallery_text("rossler");
    g_autoptr(TlExperiment) experiment = tl_bench_experiment(text);
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    DiagramWork dragged = {{run_diagram}, experiment, cache, true};
    DiagramWork complete = {{run_diagram}, experiment, cache, false};
    const TlTimes times = tl_bench_compare(TL_CLOCK_WALL, &dragged.work, &complete.work);
    tl_bench_print((TlBenchRow){"Rössler, θ to the first bifurcation diagram", "the complete one",
                                "ms", times.ours * 1e3, times.baseline * 1e3, TL_TARGET_NONE, 0});
}

void tl_bench_sweep(void) {
    const size_t widest = tl_vector_size();
    const double target = widest == 8 ? 10 : widest == 4 ? 5 : 0;
    against_hand_written(&tl_baseline_rossler, "c", TL_MEASURE_MAXIMA, target);
    against_hand_written(&tl_baseline_rossler, "method.theta", TL_MEASURE_MAXIMA, target);
    against_hand_written(&tl_baseline_rossler, "tau", TL_MEASURE_MAXIMA, 0);
    against_hand_written(&tl_baseline_rossler, "method.h", TL_MEASURE_MAXIMA, 0);
    against_hand_written(&tl_baseline_rossler, "c", TL_MEASURE_LYAPUNOV, 0);
    against_hand_written(&tl_baseline_mackey_glass, "beta", TL_MEASURE_MAXIMA, 4);
    against_hand_written(&tl_baseline_ikeda, "mu", TL_MEASURE_MAXIMA, 4);
    two_threads();
    ten_times("Rössler, sweep with ten times the runs", 10 * (uint64_t)RUNS, 1);
    ten_times("Rössler, sweep with ten times the steps", RUNS, 10);
    tl_bench_print((TlBenchRow){"Rössler, a sweep's memory at 10 million steps", "1 million steps",
                                "kB", most_kilobytes(200), most_kilobytes(20), TL_TARGET_AT_MOST,
                                1.05});
    first_diagram();
    if (widest == 8) {
        tl_limit_vector_size(4);
        against_hand_written(&tl_baseline_rossler, "c", TL_MEASURE_MAXIMA, 5);
    }
}
