/* Networks against plain C loops, and how their cost grows with their size. */
#include "bench/bench.h"
#include "engine/cache.h"
#include "solver/solver.h"

#include <malloc.h>
#include <math.h>

enum {
    OSCILLATORS = 100,
    NEURONS = 2000,
    ROWS = 256, /* of the loops' past: a power of two, longer than every delay */
    /* Early enough for two runs that round differently to agree. */
    COMPARED_NODE = 300,
};

static const double STEP = 0.01;

static const char *const OSCILLATORS_TEXT =
    "N = 100\nparam K = 0.02\nlag(i, j) = 0.5 + mod(37*(N*i + j), 10007)/10007\n"
    "p[i]' = 1 + i/N + K*sum(sin(p[j](t - lag(i, j)) - p[i]), j, 0, N - 1)  for i = 0..N - 1\n"
    "history p[i] = i/7  for i = 0..N - 1\n";

static char *ring_text(int size, const char *method) {
    return g_strdup_printf("N = %d\nparam a = 0.9, b = -1.3, tau = 1.234\nmethod %s\n"
                           "x[i]' = -x[i] + a*tanh(x[mod(i - 1, N)](t - tau))"
                           " + b*tanh(x[mod(i + 1, N)](t - tau))  for i = 0..N - 1\n"
                           "history x[i] = sin(i^2)  for i = 0..N - 1\n",
                           size, method);
}

typedef struct {
    TlWork work;
    const char *text;
    size_t step_count;
    double compared; /* the first state at COMPARED_NODE */
    double heap;     /* the bytes in use at the end of the run */
} NetworkWork;

static double heap_bytes(void) {
    const struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

static void run_text(TlWork *self) {
    NetworkWork *work = (NetworkWork *)self;
    g_autoptr(TlExperiment) experiment = tl_bench_experiment(work->text);
    experiment->end = (double)work->step_count * STEP;
    g_autoptr(TlSolver) solver = tl_solver_new(experiment, &(size_t){0}, 1);
    const double times[] = {COMPARED_NODE * STEP, experiment->end};
    double values[G_N_ELEMENTS(times)];
    const size_t count = tl_solver_sample(solver, times, 2, &(double *){values}, NULL);
    g_assert_cmpuint(count, ==, 2);
    work->compared = values[0];
    work->heap = heap_bytes();
}

/* The loops are 3-term NIM with θ = ½. As we do, they read each delayed value once in a step. */

typedef struct {
    double past[ROWS][OSCILLATORS];
    size_t whole[OSCILLATORS][OSCILLATORS];
    double fraction[OSCILLATORS][OSCILLATORS], delayed[OSCILLATORS][OSCILLATORS];
} Oscillators;

static double phase_rate(const double *delayed, size_t i, double phase) {
    double sum = 0;
    for (size_t j = 0; j < OSCILLATORS; j++)
        sum += sin(delayed[j] - phase);
    return 1 + (double)i / OSCILLATORS + 0.02 * sum;
}

static void run_oscillators(TlWork *self) {
    NetworkWork *work = (NetworkWork *)self;
    g_autofree Oscillators *net = g_new(Oscillators, 1);
    for (size_t i = 0; i < OSCILLATORS; i++) {
        for (size_t row = 0; row < ROWS; row++)
            net->past[row][i] = (double)i / 7;
        for (size_t j = 0; j < OSCILLATORS; j++) {
            const double lag = (0.5 + (double)(37 * (OSCILLATORS * i + j) % 10007) / 10007) / STEP;
            net->whole[i][j] = (size_t)lag;
            net->fraction[i][j] = lag - floor(lag);
            net->delayed[i][j] = (double)j / 7;
        }
    }
    for (size_t node = 1; node <= work->step_count; node++) {
        for (size_t i = 0; i < OSCILLATORS; i++) {
            double *delayed = net->delayed[i];
            const double phase = net->past[(node - 1) % ROWS][i];
            const double first = phase + STEP / 2 * phase_rate(delayed, i, phase);
            for (size_t j = 0; j < OSCILLATORS; j++) {
                const double newer = net->past[(node - net->whole[i][j]) % ROWS][j];
                const double older = net->past[(node - net->whole[i][j] - 1) % ROWS][j];
                delayed[j] = newer + net->fraction[i][j] * (older - newer);
            }
            const double second = first + STEP / 2 * phase_rate(delayed, i, first);
            net->past[node % ROWS][i] = first + STEP / 2 * phase_rate(delayed, i, second);
        }
        if (node == COMPARED_NODE)
            work->compared = net->past[node % ROWS][0];
    }
}

typedef struct {
    double past[ROWS][NEURONS];
    double output[NEURONS + 2]; /* with the ring's other end on either side */
    double input[NEURONS];
} Neurons;

static void run_neurons(TlWork *self) {
    NetworkWork *work = (NetworkWork *)self;
    g_autofree Neurons *net = g_new0(Neurons, 1);
    for (size_t i = 0; i < NEURONS; i++)
        net->past[0][i] = sin((double)(i * i));
    for (size_t row = 1; row < ROWS; row++)
        memcpy(net->past[row], net->past[0], sizeof net->past[0]);
    const size_t whole = 123;
    const double fraction = 0.4;
    for (size_t node = 0; node <= work->step_count; node++) {
        const double *newer = net->past[(node - whole) % ROWS];
        const double *older = net->past[(node - whole - 1) % ROWS];
        for (size_t i = 0; i < NEURONS; i++)
            net->output[i + 1] = tanh(newer[i] + fraction * (older[i] - newer[i]));
        net->output[0] = net->output[NEURONS];
        net->output[NEURONS + 1] = net->output[1];
        const double *x = net->past[(node - 1) % ROWS], half = node > 0 ? STEP / 2 : 0;
        double *next = net->past[node % ROWS];
        for (size_t i = 0; i < NEURONS; i++) {
            const double first = x[i] + half * (net->input[i] - x[i]);
            net->input[i] = 0.9 * net->output[i] - 1.3 * net->output[i + 2];
            const double second = first + half * (net->input[i] - first);
            next[i] = first + half * (net->input[i] - second);
        }
        if (node == COMPARED_NODE)
            work->compared = next[0];
    }
}

static void against_loop(const char *name, const char *text, void (*loop)(TlWork *),
                         size_t step_count) {
    NetworkWork ours = {.work = {run_text}, .text = text, .step_count = step_count};
    NetworkWork by_hand = {.work = {loop}, .step_count = step_count};
    const TlTimes times = tl_bench_compare(TL_CLOCK_CPU, &ours.work, &by_hand.work);
    g_assert_cmpfloat_with_epsilon(ours.compared, by_hand.compared, 1e-9);
    const double scale = 1e6 / (double)step_count;
    tl_bench_print((TlBenchRow){name, "C loop", "µs/step", times.ours * scale,
                                times.baseline * scale, TL_TARGET_AT_MOST, 0.5});
}

/* The first run of a ring, for which every program has to be made. */
typedef struct {
    TlWork work;
    int size;
    const char *method;
    double bytes; /* that the last run added to the heap */
} FreshRing;

static void run_fresh_ring(TlWork *self) {
    tl_cache_clear();
    FreshRing *ring = (FreshRing *)self;
    g_autofree char *text = ring_text(ring->size, ring->method);
    NetworkWork work = {.text = text, .step_count = 1000};
    const double before = heap_bytes();
    run_text(&work.work);
    ring->bytes = work.heap - before;
}

static void ten_times_the_states(const char *method, int size) {
    FreshRing smaller = {{run_fresh_ring}, size, method, 0},
              larger = {{run_fresh_ring}, 10 * size, method, 0};
    const TlTimes times = tl_bench_compare(TL_CLOCK_CPU, &larger.work, &smaller.work);
    g_autofree char *work = g_strdup_printf("ring of %d neurons, %s, first run", 10 * size, method);
    g_autofree char *against = g_strdup_printf("%d neurons", size);
    tl_bench_print((TlBenchRow){work, against, "ms", times.ours * 1e3, times.baseline * 1e3,
                                TL_TARGET_AT_MOST, 12});
    g_autofree char *memory = g_strconcat(work, "'s memory", NULL);
    tl_bench_print((TlBenchRow){memory, against, "MB", larger.bytes / 1e6, smaller.bytes / 1e6,
                                TL_TARGET_AT_MOST, 12});
}

void tl_bench_network(void) {
    g_autofree char *ring = ring_text(NEURONS, "nim");
    against_loop("100 phase oscillators with 10,000 delays", OSCILLATORS_TEXT, run_oscillators,
                 5000);
    against_loop("ring of 2,000 delayed neurons", ring, run_neurons, 20000);
    ten_times_the_states("nim", NEURONS / 10);
    ten_times_the_states("nim", NEURONS);
    ten_times_the_states("implicit", NEURONS / 10);
    ten_times_the_states("reference", NEURONS / 10);
}
