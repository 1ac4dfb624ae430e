/* Runs with noise, against the same method written by hand with one normal number a step. */
#include "bench/bench.h"

#include "analysis/ensemble/ensemble.h"
#include "bench/baseline.h"
#include "bench/run.h"
#include "numerics/random.h"

#include <math.h>

enum {
    RING_MASK = 2047,
    PATHS = 256,
    PATH_STEPS = 10000,
};

static const char LANGEVIN[] = "x' = -a*x - b*x(t - 1) + sigma*w\nnoise w\n"
                               "param a = 0.5, b = 1, sigma = 0.5\nhistory x = 0\nmethod h = %s\n";

typedef struct {
    TlWork work;
    const TlExperiment *experiment;
    size_t paths, steps;
    bool uses_ziggurat; /* else Box and Muller's two numbers from each logarithm */
    double *values;
} LangevinLoop;

static inline double draw_normal(const TlZiggurat *ziggurat, uint64_t key, size_t n,
                                 double *spare) {
    if (ziggurat)
        return tl_random_normal(ziggurat, tl_random_bits(key, n));
    if (n % 2 == 0)
        return *spare;
    const double radius = sqrt(-2 * log((1 - tl_random_signed(tl_random_bits(key, n))) / 2));
    const double angle = G_PI * tl_random_signed(tl_random_bits(key, n + 1));
    *spare = radius * sin(angle);
    return radius * cos(angle);
}

static void solve_by_hand(TlWork *self) {
    const LangevinLoop *loop = (LangevinLoop *)self;
    const double *parameters = loop->experiment->parameters, h = loop->experiment->method.step;
    const double a = parameters[0], b = parameters[1], kick = parameters[2] * sqrt(h);
    const double theta = loop->experiment->method.theta, begin = h * (1 - theta), end = h * theta;
    const size_t lag = (size_t)lround(1 / h);
    const TlZiggurat *ziggurat = loop->uses_ziggurat ? tl_ziggurat() : NULL;
    for (size_t path = 0; path < loop->paths; path++) {
        double x = 0, input = 0, spare = 0, ring[RING_MASK + 1] = {0};
        const uint64_t key = tl_random_bits(1, path);
        for (size_t n = 1; n <= loop->steps; n++) {
            const double x1 =
                x + begin * (input - a * x) + kick * draw_normal(ziggurat, key, n, &spare);
            input = -b * ring[(n - lag) & RING_MASK];
            const double x2 = x1 + end * (input - a * x1);
            loop->values[n] = ring[n & RING_MASK] = x = x1 + end * (input - a * x2);
        }
    }
}

static void one_run(const char *step, bool uses_ziggurat, TlTarget target) {
    g_autofree char *text = g_strdup_printf(LANGEVIN, step);
    g_autoptr(TlExperiment) experiment = tl_bench_experiment(text);
    g_autofree double *values = g_new(double, TL_BASELINE_STEPS + 1);
    LangevinLoop by_hand = {{solve_by_hand},   experiment,    1,
                            TL_BASELINE_STEPS, uses_ziggurat, values};
    g_auto(TlRunWork) typed = tl_run_work(text, TL_BASELINE_STEPS);
    const TlTimes times = tl_bench_compare(TL_CLOCK_CPU, &typed.work, &by_hand.work);
    g_autofree char *work = g_strdup_printf("Delayed Langevin, one run, h = %s", step);
    const double scale = 1e9 / TL_BASELINE_STEPS;
    tl_bench_print((TlBenchRow){work, uses_ziggurat ? "C loop, ziggurat" : "C loop, Box–Muller",
                                "ns/step", times.ours * scale, times.baseline * scale, target,
                                1.25});
}

typedef struct {
    TlWork work;
    const TlExperiment *experiment;
} EnsembleRun;

static void run_ensemble(TlWork *self) {
    const TlExperiment *experiment = ((EnsembleRun *)self)->experiment;
    g_autoptr(TlEnsemble) ensemble =
        tl_ensemble_new(experiment, &(size_t){0}, 1, &experiment->end, 1);
    tl_ensemble_extend(ensemble, PATHS, 1, NULL);
    g_assert_cmpuint(ensemble->count, ==, 1);
}

static void many_paths(void) {
    g_autofree char *text = g_strdup_printf(LANGEVIN, "0.01");
    g_autoptr(TlExperiment) experiment = tl_bench_experiment(text);
    experiment->end = PATH_STEPS * experiment->method.step;
    g_autofree double *values = g_new(double, PATH_STEPS + 1);
    LangevinLoop by_hand = {{solve_by_hand}, experiment, PATHS, PATH_STEPS, true, values};
    EnsembleRun ours = {{run_ensemble}, experiment};
    const TlTimes times = tl_bench_compare(TL_CLOCK_CPU, &ours.work, &by_hand.work);
    const double scale = 1e9 / PATHS / PATH_STEPS;
    tl_bench_print((TlBenchRow){"Delayed Langevin, ensemble on one thread", "C loop, ziggurat",
                                "ns/step", times.ours * scale, times.baseline * scale,
                                TL_TARGET_AT_MOST, 1.25});
}

void tl_bench_noise(void) {
    one_run("0.01", true, TL_TARGET_AT_MOST);
    one_run("0.01", false, TL_TARGET_AT_MOST);
    one_run("0.005", true, TL_TARGET_AT_MOST);
    one_run("0.013", true, TL_TARGET_NONE);
    many_paths();
}
