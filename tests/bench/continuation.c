/* Three jobs against DDE-BIFTOOL, whose times were recorded in steps of the C loop for Rössler. */
#include "analysis/continuation/continuation.h"
#include "bench/baseline.h"

#include <math.h>

static const char ROSSLER[] = "x' = -y - z\ny' = x + 0.2y(t - tau)\nz' = 0.2 + z*(x - c)\n"
                              "param c = 2.3, tau = 1\nhistory x = 1, y = 0, z = 0\ntime 0 to 500";
static const char MACKEY_GLASS[] = "x' = 0.2x(t - tau)/(1 + x(t - tau)^10) - 0.1x\nparam tau = 10\n"
                                   "history x = 1.2\ntime 0 to 1500";

typedef struct {
    const char *name, *text;
    TlParameterRange ranges[2];
    size_t range_count;
    double peer_steps;
    double period; /* where the branch or curve leaves the range */
} Case;

static const Case CASES[] = {
    {"Mackey–Glass, orbits to τ = 17", MACKEY_GLASS, {{0, 0, 17}}, 1, 1.5e9, 46.72953966},
    {"Rössler, orbits to c = 7.9", ROSSLER, {{0, 0.5, 7.9}}, 1, 2.4e9, 6.59031444},
    {"Rössler, Hopf curve", ROSSLER, {{0, 0.3, 7}, {1, 0, 1.7}}, 2, 2.1e9, 2 * G_PI / 0.905433848},
};

typedef struct {
    TlWork work;
    const Case *job;
    double error; /* relative, of that period */
} ContinuationWork;

static void run_job(TlWork *self) {
    ContinuationWork *work = (ContinuationWork *)self;
    const Case *job = work->job;
    g_autoptr(TlExperiment) experiment = tl_bench_experiment(job->text);
    g_autoptr(TlContinuation) continuation =
        tl_continuation_new(experiment, job->ranges, job->range_count, NULL);
    tl_continuation_run(continuation,
                        job->range_count == 1 ? TL_CONTINUE_HOPF_ORBITS : TL_CONTINUE_EQUILIBRIA,
                        NULL);
    const GPtrArray *branches = tl_continuation_branches(continuation);
    work->error = INFINITY;
    for (guint i = 0; i < 2 * branches->len; i++) {
        const TlBranch *branch = branches->pdata[i / 2];
        const TlCurvePoint *end = tl_branch_point(branch, i % 2 ? branch->points->len - 1 : 0);
        work->error = fmin(work->error, fabs(tl_curve_point_period(end) / job->period - 1));
    }
}

static void follow_equilibria(TlWork *self G_GNUC_UNUSED) {
    g_autoptr(TlExperiment) experiment = tl_bench_experiment(ROSSLER);
    g_autoptr(TlContinuation) continuation =
        tl_continuation_new(experiment, &(TlParameterRange){0, 0, 12}, 1, NULL);
    tl_continuation_run(continuation, TL_CONTINUE_EQUILIBRIA, NULL);
}

void tl_bench_continuation(void) {
    g_auto(TlBaselineWork) loop = tl_baseline_work(&tl_baseline_rossler);
    const TlTimes drag = tl_bench_compare(TL_CLOCK_CPU, &(TlWork){follow_equilibria}, &loop.work);
    tl_bench_print((TlBenchRow){"Rössler, equilibria and their points", "one run of the C loop",
                                "ms", drag.ours * 1e3, drag.baseline * 1e3, TL_TARGET_NONE, 0});
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        ContinuationWork work = {{run_job}, &CASES[i], NAN};
        const TlTimes times = tl_bench_compare(TL_CLOCK_CPU, &work.work, &loop.work);
        const double peer = times.baseline / TL_BASELINE_STEPS * CASES[i].peer_steps;
        if (work.error < 1e-8)
            tl_bench_print((TlBenchRow){CASES[i].name, "DDE-BIFTOOL, recorded", "ms",
                                        times.ours * 1e3, peer * 1e3, TL_TARGET_FASTER, 100});
        else
            tl_bench_skip(CASES[i].name, "its last period is not right to eight digits");
    }
}
