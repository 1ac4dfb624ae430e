#include "base/number.h"
#include "bench/baseline.h"
#include "model/diagnostic.h"
#include "model/xpp/import.h"
#include "solver/solver.h"

#include <math.h>

typedef struct {
    const char *name;
    double end;
    double error, radar5_time;   /* RADAR5's, the time in steps of the C loop for Rössler */
    const char *rates, *history; /* for deSolve, in C; NULL where it cannot follow */
    const char *options;         /* of `dede` */
} Problem;

static const Problem PROBLEMS[] = {
    {"oregonator", 100.5, 4e-9, 8e5,
     "double both = 1.6e9 * y[0] * past(*t - 0.15, 1);\n"
     "f[0] = 0.0804 * y[1] - both + 480 * y[0] - 8e7 * y[0] * y[0];\n"
     "f[1] = -0.0804 * y[1] - both + 480 * y[0];\n",
     "1e-5", ""},
    {"hepatitis", 110, 1e-8, 2e5,
     "double V = y[0], C = y[1], m = y[2], M = y[3], HE = y[4], HB = y[5], E = y[6], B = y[7];\n"
     "double healthy = 0.5e-12 - C - m, xi = 1 - m / 0.5e-12, a = *t - 0.6, b = *t - 2, c = *t - "
     "3;\n"
     "double Ma = xi * past(a, 3), Mb = xi * past(b, 3), Mc = xi * past(c, 3);\n"
     "f[0] = 83 * C + 3.3e15 * C * E - 3e11 * V * y[9] - 0.4 * V - 2.5e7 * V * healthy;\n"
     "f[1] = 2.3e9 * V * healthy - 6.6e14 * C * E - 0.052 * C;\n"
     "f[2] = 6.6e14 * C * E + 0.052 * C - 0.15 * m;\n"
     "f[3] = 9.4e-6 * V - 1.2 * M;\n"
     "f[4] = 2.7e16 * (2 * Ma * past(a, 4) - M * HE) - 5.3e27 * M * HE * E + 1e-18 - HE;\n"
     "f[5] = 2.7e16 * (2 * Ma * past(a, 5) - M * HB) - 8e28 * M * HB * B + 1e-19 - HB;\n"
     "f[6] = 5.3e33 * (16 * Mb * past(b, 4) * past(b, 6) - M * HE * E) - 1.6e14 * C * E\n"
     "    + 0.4 * (1e-18 - E);\n"
     "f[7] = 8e32 * (16 * Mb * past(b, 5) * past(b, 7) - M * HB * B) + 0.1 * (1e-18 - B);\n"
     "f[8] = 5.1e30 * Mc * past(c, 5) * past(c, 7) + 0.4 * (4.3e-22 - y[8]);\n"
     "f[9] = 0.85e7 * y[8] - 8.6e11 * y[9] * V - 0.043 * y[9];\n",
     "i == 3 ? 0 : i == 5 ? 1e-19 : 1e-18", ""},
    {"diffusive-hutchinson", 20, 2e-8, 5e6,
     "static int all[100]; static double old[100];\n"
     "for (int i = 0; i < 100; i++) { all[i] = i; if (*t <= 1) old[i] = past(0, i); }\n"
     "if (*t > 1) read_past(*t - 1, all, 100, old);\n"
     "for (int i = 0; i < 100; i++)\n"
     "    f[i] = ((i ? y[i - 1] : 0) - 2 * y[i] + (i < 99 ? y[i + 1] : 0))\n"
     "        * (101 * 101 / (M_PI * M_PI)) + 3 * y[i] * (1 - old[i]);\n",
     "0.1 * sin((i + 1) * M_PI / 101) + 0.05 * sin(2 * (i + 1) * M_PI / 101)",
     ", jactype = 'bandint', bandup = 1, banddown = 1"},
    {"robertson", 1e10, 2e-8, 3e4, NULL, NULL, NULL},
};

static const char PEER_MODEL[] =
    "#include <R_ext/Rdynload.h>\n#include <math.h>\n"
    "static void (*read_past)(double, int *, int, double *);\n"
    "void prepare(void (*ignored)(int *, double *)) {\n"
    "    read_past = (void (*)(double, int *, int, double *))\n"
    "        R_GetCCallable(\"deSolve\", \"lagvalue\");\n"
    "}\n"
    "static double past(double time, int i) {\n"
    "    double value;\n"
    "    if (time <= 0) return %s;\n"
    "    read_past(time, &i, 1, &value);\n"
    "    return value;\n"
    "}\n"
    "void rates(int *n, double *t, double *y, double *f, double *outputs, int *sizes) {\n%s}\n";

/* Each method's tolerance tightens until it reaches the error. Prints the quickest, and its time.
 * One that never does counts with its tightest run that finished. */
static const char PEER_SCRIPT[] =
    "library(deSolve)\n"
    "stopifnot(system2('R', 'CMD SHLIB model.c', stdout = FALSE) == 0)\n"
    "dyn.load('model.so')\n"
    "first <- c(%s); solution <- c(%s); end <- %s; goal <- %s\n"
    "run <- function(method, tol) dede(first, c(0, end), 'rates', NULL, dllname = 'model',\n"
    "  initfunc = 'prepare', method = method, rtol = tol, atol = tol * 1e-3 * min(abs(solution)),\n"
    "  maxsteps = 1e5, control = list(mxhist = 1e4)%s)\n"
    "results <- NULL\n"
    "invisible(capture.output(for (method in c('lsoda', 'lsode', 'vode', 'radau')) {\n"
    "  last <- NULL\n"
    "  for (tol in 10^-seq(7, 13, 0.5)) {\n"
    "    rows <- try(suppressWarnings(run(method, tol)), silent = TRUE)\n"
    "    if (inherits(rows, 'try-error') || rows[nrow(rows), 1] < end) break\n"
    "    last <- c(tol, max(abs(rows[2, -1] / solution - 1)))\n"
    "    if (!(last[2] > goal)) break\n"
    "  }\n"
    "  if (is.null(last)) next\n"
    "  spent <- min(replicate(3, sum(system.time(for (k in 1:3) run(method, last[1]))[1:2]))) / 3\n"
    "  results <- rbind(results, data.frame(method, spent, error = last[2]))\n"
    "}))\n"
    "best <- results[order(pmax(results$error, goal), results$spent)[1], ]\n"
    "cat(best$method, best$spent, best$error)\n";

/* Twenty spiking cells, each with a very fast buffer. */
static const char CELLS[] = "v[1..20]'=v[j]-v[j]^3/3-w[j]+0.5+[j]/200+0.1*b[j]\n"
                            "w[1..20]'=0.08*(v[j]+0.7-0.8*w[j])\n"
                            "b[1..20]'=20000*(exp(v[j])*(1-b[j])-b[j])\n"
                            "@ meth=cvode,toler=1e-10,atoler=1e-10,dt=1,total=200\ndone\n";

typedef struct {
    TlWork work;
    const TlExperiment *experiment;
    double tolerance;
    double *states; /* at the end */
} Run;

static void run_ours(TlWork *self) {
    const Run *run = (Run *)self;
    g_autoptr(TlSolver) solver =
        tl_solver_new_reference(run->experiment, run->tolerance, TL_KEEP_NEEDED);
    if (!tl_solver_states(solver, run->experiment->end, run->states, NULL))
        g_error("The reference solver stopped.");
}

static double *states_at(const TlExperiment *experiment, double time, double tolerance) {
    double *states = g_new(double, experiment->model->state_count);
    g_autoptr(TlSolver) solver = tl_solver_new_reference(experiment, tolerance, TL_KEEP_NEEDED);
    tl_solver_states(solver, time, states, NULL);
    return states;
}

/* Comes from the tight side, so that a loose tolerance that is right by luck does not count. */
static double tolerance_for(const TlExperiment *experiment, const double *solution, double error) {
    for (int doublings = 0; doublings < 24; doublings++) {
        g_autofree double *states = states_at(experiment, experiment->end, ldexp(2e-11, doublings));
        for (size_t i = 0; i < experiment->model->state_count; i++)
            if (!(fabs(states[i] / solution[i] - 1) <= error))
                return ldexp(1e-11, doublings);
    }
    return ldexp(1e-11, 24);
}

static char *as_list(const double *values, size_t count) {
    GString *list = g_string_new(NULL);
    for (size_t i = 0; i < count; i++)
        g_string_append_printf(list, "%s%s", i ? ",\n" : "", tl_number_exact(values[i]).text);
    return g_string_free(list, FALSE);
}

static void compare_with_desolve(const Problem *problem, const TlExperiment *experiment,
                                 const double *solution, const char *work, double seconds) {
    const size_t n = experiment->model->state_count;
    g_autofree double *first = states_at(experiment, experiment->start, 1e-6);
    g_autofree char *first_list = as_list(first, n), *true_list = as_list(solution, n);
    g_autofree char *model = g_strdup_printf(PEER_MODEL, problem->history, problem->rates);
    g_autofree char *script =
        g_strdup_printf(PEER_SCRIPT, first_list, true_list, tl_number_exact(problem->end).text,
                        tl_number_exact(problem->error).text, problem->options);
    g_auto(GStrv) words = tl_bench_run_r(model, script);
    double peer_seconds, error;
    if (g_strv_length(words) != 3 || !tl_number_parse(words[1], &peer_seconds) ||
        !tl_number_parse(words[2], &error)) {
        tl_bench_skip(work, "R with deSolve and a C compiler is not installed");
        return;
    }
    g_autofree char *against = g_strdup_printf("deSolve `%s`, model in C (error %s)", words[0],
                                               tl_number_shown(error, 2).text);
    tl_bench_print(
        (TlBenchRow){work, against, "ms", seconds * 1e3, peer_seconds * 1e3, TL_TARGET_FASTER, 1});
}

static void measure(const Problem *problem) {
    g_autofree char *path =
        g_strdup_printf("%s/tests/data/stiff/%s.dde", TL_SOURCE_ROOT, problem->name);
    g_autofree char *text = NULL;
    if (!g_file_get_contents(path, &text, NULL, NULL))
        g_error("%s cannot be read.", path);
    g_autoptr(TlExperiment) experiment = tl_bench_experiment(text);
    experiment->end = problem->end;
    g_autofree double *solution = states_at(experiment, problem->end, 1e-13);
    g_autofree double *states = g_new(double, experiment->model->state_count);
    Run run = {{run_ours}, experiment, tolerance_for(experiment, solution, problem->error), states};
    g_auto(TlBaselineWork) loop = tl_baseline_work(&tl_baseline_rossler);
    const TlTimes times = tl_bench_compare(TL_CLOCK_CPU, &run.work, &loop.work);
    g_autofree char *work = g_strdup_printf("%s, reference solver to an error of %s (tolerance %s)",
                                            problem->name, tl_number_shown(problem->error, 2).text,
                                            tl_number_shown(run.tolerance, 2).text);
    tl_bench_print((TlBenchRow){work, "RADAR5, scaled by the C loop", "ms", times.ours * 1e3,
                                times.baseline / TL_BASELINE_STEPS * problem->radar5_time * 1e3,
                                TL_TARGET_AT_MOST, 1});
    if (problem->rates)
        compare_with_desolve(problem, experiment, solution, work, times.ours);
}

/* Both sides have the file's tolerance. */
static void compare_with_cvode(void) {
    const char *const work = "60 stiff states, reference solver at a tolerance of 1e−10";
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autofree char *text = tl_xpp_import(CELLS, "cells", NULL, diagnostics);
    g_autoptr(TlExperiment) experiment = tl_bench_experiment(text);
    g_autofree double *states = g_new(double, experiment->model->state_count);
    Run run = {{run_ours}, experiment, 1e-10, states};
    TlTimes times;
    if (tl_bench_against_xppaut(work, CELLS, "200", &run.work, &times))
        tl_bench_print((TlBenchRow){work, "`xppaut -silent` with CVODE", "ms", times.ours * 1e3,
                                    times.baseline * 1e3, TL_TARGET_AT_MOST, 1});
}

void tl_bench_stiff(void) {
    for (size_t i = 0; i < G_N_ELEMENTS(PROBLEMS); i++)
        measure(&PROBLEMS[i]);
    compare_with_cvode();
}
