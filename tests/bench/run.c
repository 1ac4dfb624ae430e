#include "bench/run.h"

#include "bench/baseline.h"
#include "engine/backend.h"
#include "solver/solver.h"

#include <math.h>

enum {
    BLOCK = 4096,
    /* Before chaos has pulled apart two runs that round differently. */
    COMPARED_NODE = 2000,
};

static void run_text(TlWork *self) {
    const TlRunWork *work = (TlRunWork *)self;
    g_autoptr(TlExperiment) experiment = tl_bench_experiment(work->text);
    experiment->method.kind = work->kind;
    experiment->end = (double)work->step_count * experiment->method.step;
    g_autoptr(TlSolver) run = tl_solver_new(experiment, &(size_t){0}, 1);
    double times[BLOCK], block[BLOCK];
    size_t count = 0;
    for (size_t rows = BLOCK; rows == BLOCK; count += rows) {
        double *column = count <= TL_BASELINE_STEPS ? work->values + count : block;
        rows = tl_solver_advance(run, BLOCK, times, &column, NULL);
    }
    g_assert_cmpuint(count, ==, work->step_count + 1);
}

TlRunWork tl_run_work(const char *text, size_t step_count) {
    return (TlRunWork){
        {run_text}, text, TL_METHOD_NIM, step_count, g_new(double, TL_BASELINE_STEPS + BLOCK)};
}

void tl_run_work_clear(TlRunWork *work) {
    g_free(work->values);
}

static void against_hand_written(const TlBaseline *baseline, TlMethodKind kind, const char *label,
                                 TlTarget target) {
    g_auto(TlBaselineWork) by_hand = tl_baseline_work(baseline);
    g_auto(TlRunWork) typed = tl_run_work(baseline->text, TL_BASELINE_STEPS);
    typed.kind = kind;
    const TlTimes times = tl_bench_compare(TL_CLOCK_CPU, &typed.work, &by_hand.work);
    if (kind == TL_METHOD_NIM)
        g_assert_cmpfloat_with_epsilon(typed.values[COMPARED_NODE], by_hand.values[COMPARED_NODE],
                                       1e-9);
    g_autofree char *work = g_strdup_printf("%s, %s", baseline->name, label);
    const double scale = 1e9 / TL_BASELINE_STEPS;
    tl_bench_print((TlBenchRow){work, "C loop", "ns/step", times.ours * scale,
                                times.baseline * scale, target, 1.25});
}

static void ten_times_the_steps(void) {
    g_auto(TlRunWork) shorter =
        tl_run_work(tl_baseline_rossler.text, 10 * (size_t)TL_BASELINE_STEPS);
    g_auto(TlRunWork) longer = tl_run_work(shorter.text, 10 * shorter.step_count);
    const TlTimes times = tl_bench_compare(TL_CLOCK_CPU, &longer.work, &shorter.work);
    tl_bench_print((TlBenchRow){"Rössler, ten times the steps", "500,000 steps", "ms",
                                times.ours * 1e3, times.baseline * 1e3, TL_TARGET_AT_MOST, 11});
}

void tl_bench_run(void) {
    const TlBaseline *const baselines[] = {&tl_baseline_rossler, &tl_baseline_mackey_glass,
                                           &tl_baseline_ikeda};
    for (size_t i = 0; i < G_N_ELEMENTS(baselines); i++)
        against_hand_written(baselines[i], TL_METHOD_NIM, "one run", TL_TARGET_AT_MOST);
    ten_times_the_steps();
    against_hand_written(&tl_baseline_rossler, TL_METHOD_IMPLICIT, "implicit method",
                         TL_TARGET_NONE);
    tl_backend_choose(TL_BACKEND_INTERPRETER);
    against_hand_written(&tl_baseline_rossler, TL_METHOD_NIM, "interpreted", TL_TARGET_NONE);
}
