/* Events and integrals against the C loops that one would write for them: 3-term NIM with θ = ½ and
 * h = 0.01, where the delay, the period and the window are whole numbers of steps. */
#include "bench/baseline.h"
#include "bench/run.h"
#include "solver/solver.h"

#include <math.h>

enum {
    RING_MASK = 2047,
    SECANT_STEPS = 4,
    COMPARED_NODE = 2001,
};

#define SETTINGS "time 0 to 500\nmethod nim, theta = 0.5, terms = 3, h = 0.01\n"

/* The ring holds the level just before any dose. */
static void solve_doses(const TlExperiment *experiment, double *values) {
    const double *p = experiment->parameters, weight = experiment->method.step / 2;
    const double k = p[0], dose = p[1], half = p[2], kin = p[3], kout = p[4];
    const size_t lag = (size_t)lround(p[5] / experiment->method.step);
    const size_t period = (size_t)lround(p[6] / experiment->method.step);
    double ring[RING_MASK + 1] = {0}, level = dose, response = 10, input = kin;
    values[0] = response;
    for (size_t n = 1, next_dose = period, next_effect = lag; n <= TL_BASELINE_STEPS; n++) {
        double past = ring[(n - lag) & RING_MASK];
        const double next_input = kin * (1 - past / (half + past));
        const double r1 = response + weight * (input - kout * response);
        const double r2 = r1 + weight * (next_input - kout * r1);
        values[n] = response = r1 + weight * (next_input - kout * r2);
        const double c1 = level - weight * (k * level), c2 = c1 - weight * (k * c1);
        ring[n & RING_MASK] = level = c1 - weight * (k * c2);
        input = next_input;
        if (n == next_dose) {
            level += dose;
            next_dose += period;
        }
        if (n == next_effect) {
            past += dose;
            input = kin * (1 - past / (half + past));
            next_effect += period;
        }
    }
}

static const TlBaseline doses = {
    "Repeated doses",
    "R' = kin*(1 - C(t - tau)/(half + C(t - tau))) - kout*R\nC' = -k*C\n"
    "every period: C = C + dose\nhistory C = 0, R = 10\n"
    "param k = 0.2, dose = 10, half = 2, kin = 3, kout = 0.3, tau = 5, period = 12\n" SETTINGS,
    solve_doses,
};

typedef struct {
    double v, u;
} Neuron;

static inline Neuron step_neuron(Neuron y, double length, double rate, double input,
                                 double next_input) {
    const double weight = length / 2;
    const Neuron v1 = {y.v + weight * (input - y.v), y.u + weight * (rate * (y.v - y.u))};
    const Neuron v2 = {v1.v + weight * (next_input - v1.v), v1.u + weight * (rate * (v1.v - v1.u))};
    return (Neuron){v1.v + weight * (next_input - v2.v), v1.u + weight * (rate * (v2.v - v2.u))};
}

static void solve_neuron(const TlExperiment *experiment, double *values) {
    const double *p = experiment->parameters, h = experiment->method.step;
    const double drive = p[0], brake = p[1], rate = p[2];
    const size_t lag = (size_t)lround(p[3] / h);
    double ring[RING_MASK + 1] = {0}, input = drive;
    Neuron y = {0, 0};
    values[0] = y.v;
    for (size_t n = 1; n <= TL_BASELINE_STEPS; n++) {
        const double next_input = drive - brake * ring[(n - lag) & RING_MASK];
        Neuron next = step_neuron(y, h, rate, input, next_input);
        if (next.v > 1) {
            double share = 1, middle = next_input;
            for (int i = 0; i < SECANT_STEPS; i++) {
                share *= (1 - y.v) / (next.v - y.v);
                middle = input + share * (next_input - input);
                next = step_neuron(y, share * h, rate, input, middle);
            }
            next = step_neuron((Neuron){0, next.u}, (1 - share) * h, rate, middle, next_input);
        }
        y = next;
        input = next_input;
        ring[n & RING_MASK] = y.u;
        values[n] = y.v;
    }
}

static const TlBaseline neuron = {
    "Integrate-and-fire",
    "v' = drive - brake*u(t - tau) - v\nu' = rate*(v - u)\nwhen v > 1: v = 0\n"
    "param drive = 1.4, brake = 0.5, rate = 0.3, tau = 2\nhistory v = 0, u = 0\n" SETTINGS,
    solve_neuron,
};

/* The kernel is tabulated, and the past of the integrand kept twice over so that it is contiguous.
 */
static void solve_window(const TlExperiment *experiment, double *values) {
    const double h = experiment->method.step, r = experiment->parameters[0];
    const size_t cells = (size_t)lround(experiment->parameters[1] / h);
    double kernel[RING_MASK + 1] = {0}, ring[2 * (RING_MASK + 1)], x = 0.5, sum = 0;
    for (size_t j = 1; j <= cells; j++) {
        kernel[j] = (j < cells ? h : h / 2) * (double)j * h * exp(-(double)j * h);
        sum += kernel[j] * sin(x);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(ring); i++)
        ring[i] = sin(x);
    values[0] = x;
    for (size_t n = 1; n <= TL_BASELINE_STEPS; n++) {
        const double x1 = x - h / 2 * (x + r * sum);
        const size_t newest = -n & RING_MASK;
        sum = 0;
        for (size_t j = 1; j <= cells; j++)
            sum += kernel[j] * ring[newest + j];
        const double x2 = x1 - h / 2 * (x1 + r * sum);
        values[n] = x = x1 - h / 2 * (x2 + r * sum);
        ring[newest] = ring[newest + RING_MASK + 1] = sin(x);
    }
}

static const TlBaseline window = {
    "A window of 1,000 steps",
    "x' = -x - r*integral(s*exp(-s)*sin(x(t - s)), s, 0, width)\nparam r = 10, width = 10\n"
    "history x = 0.5\n" SETTINGS,
    solve_window,
};

static void against_hand_written(const TlBaseline *baseline, const char *label, TlTarget target) {
    g_auto(TlBaselineWork) by_hand = tl_baseline_work(baseline);
    g_auto(TlRunWork) typed = tl_run_work(baseline->text, TL_BASELINE_STEPS);
    const TlTimes times = tl_bench_compare(TL_CLOCK_CPU, &typed.work, &by_hand.work);
    g_assert_cmpfloat_with_epsilon(typed.values[COMPARED_NODE], by_hand.values[COMPARED_NODE],
                                   1e-3);
    g_autofree char *work = g_strdup_printf("%s, %s", baseline->name, label);
    const double scale = 1e9 / TL_BASELINE_STEPS;
    tl_bench_print((TlBenchRow){work, "C loop", "ns/step", times.ours * scale,
                                times.baseline * scale, target, 1.25});
}

static void ten_times_the_steps(void) {
    g_auto(TlRunWork) shorter =
        tl_run_work("x' = 1.5*x*(1 - integral(s*exp(-s)*x(t - s), s, 0, inf))\nhistory x = 0.5\n"
                    "method h = 0.05",
                    TL_BASELINE_STEPS / 2);
    g_auto(TlRunWork) longer = tl_run_work(shorter.text, 10 * shorter.step_count);
    const TlTimes times = tl_bench_compare(TL_CLOCK_CPU, &longer.work, &shorter.work);
    tl_bench_print((TlBenchRow){"A gamma kernel to infinity, ten times the steps", "25,000 steps",
                                "ms", times.ours * 1e3, times.baseline * 1e3, TL_TARGET_AT_MOST,
                                11});
}

typedef struct {
    TlWork work;
    const TlExperiment *experiment;
    double end;
} ReferenceRun;

static void run_reference(TlWork *self) {
    const ReferenceRun *run = (ReferenceRun *)self;
    g_autoptr(TlSolver) solver = tl_solver_new_reference(run->experiment, 1e-8, TL_KEEP_NEEDED);
    double state;
    if (!tl_solver_states(solver, run->end, &state, NULL))
        g_error("The reference solver stopped.");
}

static void ten_times_the_reference(void) {
    g_autoptr(TlExperiment) experiment =
        tl_bench_experiment("x' = sin(t) - x - integral(s*exp(-s)*x(t - s), s, 0, inf)\nhistory x "
                            "= 0.5\ntime 0 to 1000");
    ReferenceRun longer = {{run_reference}, experiment, 1000},
                 shorter = {{run_reference}, experiment, 100};
    const TlTimes times = tl_bench_compare(TL_CLOCK_CPU, &longer.work, &shorter.work);
    tl_bench_print((TlBenchRow){"A gamma kernel to infinity, the reference for ten times as long",
                                "to t = 100", "ms", times.ours * 1e3, times.baseline * 1e3,
                                TL_TARGET_AT_MOST, 11});
}

void tl_bench_kinds(void) {
    against_hand_written(&doses, "an event every 1,200 steps", TL_TARGET_AT_MOST);
    against_hand_written(&neuron, "an event about every 250 steps", TL_TARGET_AT_MOST);
    against_hand_written(&window, "one run", TL_TARGET_NONE);
    ten_times_the_steps();
    ten_times_the_reference();
}
