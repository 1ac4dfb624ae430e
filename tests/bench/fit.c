#include "analysis/fit/fit.h"
#include "base/number.h"
#include "bench/bench.h"

#include <math.h>

enum {
    POINTS = 60,
    END = 25,
};

static const double RATE = 1.1, DELAY = 1.3;

static const char PEER_MODEL[] =
    "#include <R_ext/Rdynload.h>\n"
    "static double p[2];\n"
    "static void (*read_past)(double, int *, int, double *);\n"
    "void prepare(void (*copy)(int *, double *)) {\n"
    "    copy(&(int){2}, p);\n"
    "    read_past = (void (*)(double, int *, int, double *))\n"
    "        R_GetCCallable(\"deSolve\", \"lagvalue\");\n"
    "}\n"
    "void rates(int *count, double *t, double *y, double *rate, double *outputs, int *sizes) {\n"
    "    double delayed = 1;\n"
    "    if (*t > p[1])\n"
    "        read_past(*t - p[1], &(int){0}, 1, &delayed);\n"
    "    rate[0] = -p[0] * delayed;\n"
    "}\n";

/* Prints the best CPU time and the delay found, with the model in R and then in C. It starts near
 * the answer, since nls does not search. */
static const char PEER_SCRIPT[] =
    "library(deSolve)\n"
    "stopifnot(system2('R', 'CMD SHLIB model.c', stdout = FALSE) == 0)\n"
    "dyn.load('model.so')\n"
    "in_r <- function(t, y, p) list(-p[1] * if (t > p[2]) lagvalue(t - p[2]) else 1)\n"
    "runs <- list(\n"
    "  function(p) dede(1, c(0, d$t), in_r, p, rtol = 1e-9, atol = 1e-9)[-1, 2],\n"
    "  function(p) dede(1, c(0, d$t), 'rates', p, dllname = 'model', initfunc = 'prepare',\n"
    "                   rtol = 1e-9, atol = 1e-9)[-1, 2])\n"
    "for (run in runs) {\n"
    "  best <- Inf\n"
    "  for (round in 1:3) {\n"
    "    spent <- system.time(fit <- nls(x ~ run(c(a, tau)), d, list(a = 1, tau = 1.2),\n"
    "      nls.control(tol = 1e-4, warnOnly = TRUE, nDcentral = TRUE)))\n"
    "    best <- min(best, spent[[1]] + spent[[2]])\n"
    "  }\n"
    "  cat(sprintf('%.17g', c(best, coef(fit)[[2]])), '')\n"
    "}\n";

/* x′ = −a x(t − τ) with the history 1, by the method of steps, and errors of up to 0.01. */
static char *measurements(void) {
    GString *csv = g_string_new("t,x\n");
    for (int i = 1; i <= POINTS; i++) {
        const double t = (double)END * i / POINTS;
        long double x = 1 + 0.01 * sin(i * i);
        for (int k = 1; (k - 1) * DELAY < t; k++)
            x += powl(-RATE * (t - (k - 1) * (long double)DELAY), k) / tgammal(k + 1);
        g_string_append_printf(csv, "%s,%s\n", tl_number_exact(t).text,
                               tl_number_exact((double)x).text);
    }
    return g_string_free(csv, FALSE);
}

static double run_ours(const char *text, double *delay) {
    double best = INFINITY;
    for (int round = 0; round < 7; round++) {
        const double start = tl_bench_now(TL_CLOCK_CPU);
        g_autoptr(TlExperiment) experiment = tl_bench_experiment(text);
        g_auto(TlFitResult) fit = {0};
        const bool is_fitted = tl_fit(experiment, (size_t[]){0, 1}, 2, &fit, NULL, NULL, NULL);
        best = fmin(best, tl_bench_now(TL_CLOCK_CPU) - start);
        *delay = is_fitted ? fit.estimates[1].value : NAN;
    }
    return best;
}

void tl_bench_fit(void) {
    static const char work[] = "a rate and a delay fitted to 60 points, from far off";
    g_autofree char *csv = measurements();
    g_autofree char *script = g_strdup_printf("d <- read.csv(text = '%s')\n%s", csv, PEER_SCRIPT);
    g_auto(GStrv) words = tl_bench_run_r(PEER_MODEL, script);
    double peers[2][2], delay;
    bool is_read = g_strv_length(words) >= 4;
    for (size_t i = 0; is_read && i < 4; i++)
        is_read = tl_number_parse(words[i], &peers[i / 2][i % 2]);
    if (!is_read) {
        tl_bench_skip(work, "R with deSolve and a C compiler is not installed");
        return;
    }
    g_autofree char *text = g_strdup_printf(
        "x' = -a*x(t - tau); param a = 0.2 in [0, 3], tau = 4.5 in [0.1, 5]; history x = 1\n"
        "time 0 to %d; method reference; observe x = x; data \"\"\"\n%s\"\"\"",
        END, csv);
    const double seconds = run_ours(text, &delay);
    const char *const against[] = {"deSolve and `nls` from near by, model in R",
                                   "deSolve and `nls` from near by, model in C"};
    for (size_t i = 0; i < G_N_ELEMENTS(against); i++) {
        if (fabs(delay - peers[i][1]) < 1e-5)
            tl_bench_print((TlBenchRow){work, against[i], "ms", seconds * 1e3, peers[i][0] * 1e3,
                                        i == 0 ? TL_TARGET_FASTER : TL_TARGET_NONE, 20});
        else
            tl_bench_skip(work, "the two fits disagree");
    }
}
