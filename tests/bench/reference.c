#include "analysis/error/true-solution.h"
#include "base/number.h"
#include "bench/baseline.h"

#include <math.h>

enum {
    STATES = 3,
    JUDGED_TIME = 200,
    END = 20000,
};

static const char WORK[] = "Rössler, reference solver at equal error";

/* The states at t = 200, as in tests/data/true-solutions.csv. By then the orbit has been on the
 * attractor for a while, so the error there stands for the rest of the run. */
static const double TRUE_STATES[STATES] = {9.8358683105471782, 3.0057311511335041,
                                           5.2906776119243847};

static const char PEER_MODEL[] =
    "#include <R_ext/Rdynload.h>\n"
    "static void (*read_past)(double, int *, int, double *);\n"
    "void prepare(void (*ignored)(int *, double *)) {\n"
    "    read_past = (void (*)(double, int *, int, double *))\n"
    "        R_GetCCallable(\"deSolve\", \"lagvalue\");\n"
    "}\n"
    "void rates(int *count, double *t, double *y, double *rate, double *outputs, int *sizes) {\n"
    "    int second = 1;\n"
    "    double delayed = 0.0001;\n"
    "    if (*t > 1)\n"
    "        read_past(*t - 1, &second, 1, &delayed);\n"
    "    rate[0] = -y[1] - y[2];\n"
    "    rate[1] = y[0] + 0.2 * delayed;\n"
    "    rate[2] = 0.2 + y[2] * (y[0] - 7.9);\n"
    "}\n";

/* Prints its best CPU time, without the start of R, and the states at t = 200. */
static const char PEER_SCRIPT[] =
    "library(deSolve)\n"
    "stopifnot(system2('R', 'CMD SHLIB model.c', stdout = FALSE) == 0)\n"
    "dyn.load('model.so')\n"
    "best <- Inf\n"
    "for (round in 1:7) {\n"
    "  spent <- system.time(rows <- dede(rep(1e-4, 3), seq(0, 20000, 100), 'rates', NULL,\n"
    "    dllname = 'model', initfunc = 'prepare', rtol = 1e-9, atol = 1e-9, maxsteps = 1e6))\n"
    "  best <- min(best, spent[[1]] + spent[[2]])\n"
    "}\n"
    "stopifnot(nrow(rows) == 201)\n"
    "cat(sprintf('%.17g', c(best, rows[3, 2:4])))\n";

static bool write_file(const char *folder, const char *name, const char *text) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return g_file_set_contents(path, text, -1, NULL);
}

GStrv tl_bench_run_r(const char *model, const char *script) {
    g_autofree char *folder = g_dir_make_tmp("thetalag-bench-XXXXXX", NULL);
    if (!folder)
        return g_new0(char *, 1);
    const char *command[] = {"Rscript", "model.R", NULL};
    g_autofree char *output = NULL;
    const bool ran = write_file(folder, "model.c", model) &&
                     write_file(folder, "model.R", script) &&
                     g_spawn_sync(folder, (char **)command, NULL,
                                  G_SPAWN_SEARCH_PATH | G_SPAWN_STDERR_TO_DEV_NULL, NULL, NULL,
                                  &output, NULL, NULL, NULL);
    tl_bench_remove_folder(folder);
    return g_strsplit(ran ? output : "", " ", 0);
}

static bool run_peer(double *seconds, double *states) {
    g_auto(GStrv) words = tl_bench_run_r(PEER_MODEL, PEER_SCRIPT);
    bool is_read = g_strv_length(words) == 1 + STATES && tl_number_parse(words[0], seconds);
    for (size_t i = 0; is_read && i < STATES; i++)
        is_read = tl_number_parse(words[1 + i], &states[i]);
    return is_read;
}

static double error_of(const double *states) {
    double error = 0;
    for (size_t i = 0; i < STATES; i++)
        error = fmax(error, fabs(states[i] - TRUE_STATES[i]));
    return error;
}

/* Gives a row every 100 up to `end`, as the peer does, and returns the error at JUDGED_TIME. */
static double run_ours(const TlExperiment *experiment, double tolerance, int end) {
    g_autoptr(TlSolver) reference = tl_solver_new_reference(experiment, tolerance, TL_KEEP_NEEDED);
    double states[STATES], error = INFINITY;
    for (int time = 100; time <= end; time += 100) {
        if (!tl_solver_states(reference, time, states, NULL))
            return INFINITY;
        error = time == JUDGED_TIME ? error_of(states) : error;
    }
    return error;
}

/* Comes from the tight side, so that a loose tolerance that is right by luck does not count. */
static double tolerance_for(const TlExperiment *experiment, double error) {
    double tolerance = 1e-11;
    while (tolerance < 1e-3 && run_ours(experiment, 2 * tolerance, JUDGED_TIME) <= error)
        tolerance *= 2;
    return tolerance;
}

void tl_bench_desolve(void) {
    double peer_seconds, peer_states[STATES];
    if (!run_peer(&peer_seconds, peer_states)) {
        tl_bench_skip(WORK, "R with deSolve and a C compiler is not installed");
        return;
    }
    g_autoptr(TlExperiment) experiment = tl_bench_experiment(tl_baseline_rossler.text);
    experiment->end = END;
    const double tolerance = tolerance_for(experiment, error_of(peer_states));
    double seconds = INFINITY, error = NAN;
    for (int round = 0; round < 7; round++) {
        const double start = tl_bench_now(TL_CLOCK_CPU);
        error = run_ours(experiment, tolerance, END);
        seconds = fmin(seconds, tl_bench_now(TL_CLOCK_CPU) - start);
    }
    g_autofree char *work =
        g_strdup_printf("%s (tolerance %s, error %s)", WORK, tl_number_shown(tolerance, 2).text,
                        tl_number_shown(error, 2).text);
    g_autofree char *against = g_strdup_printf("deSolve `dede`, model in C (error %s)",
                                               tl_number_shown(error_of(peer_states), 2).text);
    tl_bench_print(
        (TlBenchRow){work, against, "ms", seconds * 1e3, peer_seconds * 1e3, TL_TARGET_FASTER, 3});
}

typedef struct {
    TlWork work;
    const TlExperiment *experiment;
    bool keeps_true_solution;
    TlTrueSolution *true_solution;
    double times[TL_BASELINE_STEPS], values[TL_BASELINE_STEPS];
} TrueSolutionWork;

static void sample_true_solution(TlWork *self) {
    TrueSolutionWork *work = (TrueSolutionWork *)self;
    const size_t state = 0;
    double *column = work->values;
    if (!work->keeps_true_solution)
        g_clear_pointer(&work->true_solution, tl_true_solution_free);
    if (!work->true_solution)
        work->true_solution = tl_true_solution_new(work->experiment, TL_KEEP_ALL);
    tl_true_solution_sample(work->true_solution, work->times, TL_BASELINE_STEPS, &state, 1, &column,
                            NULL);
}

void tl_bench_true_solution(void) {
    g_auto(TlBaselineWork) loop = tl_baseline_work(&tl_baseline_rossler);
    g_autofree TrueSolutionWork *ours = g_new0(TrueSolutionWork, 1);
    ours->work.run = sample_true_solution;
    ours->experiment = loop.experiment;
    for (size_t i = 0; i < TL_BASELINE_STEPS; i++)
        ours->times[i] = loop.experiment->method.step * (double)(i + 1);
    const char *const works[] = {"Rössler, the reference at two tolerances, at 50,000 times",
                                 "Rössler, a kept reference at 50,000 new times"};
    for (size_t i = 0; i < G_N_ELEMENTS(works); i++) {
        ours->keeps_true_solution = i > 0;
        const TlTimes times = tl_bench_compare(TL_CLOCK_CPU, &ours->work, &loop.work);
        tl_bench_print((TlBenchRow){works[i], "50,000 steps of hand-written C", "ms",
                                    times.ours * 1e3, times.baseline * 1e3, TL_TARGET_NONE, 0});
    }
    tl_true_solution_free(ours->true_solution);
}
