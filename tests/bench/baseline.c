/* Each loop takes its parameters at run time, but knows the number of terms and that the delay is a
 * whole number of steps, and computes what depends only on the past once a step. */
#include "bench/baseline.h"

#include <math.h>

enum {
    RING_MASK = 2047,
};

typedef struct {
    double begin_weight, end_weight;
    size_t lag;
} Method;

/* The delay is each model's last parameter. */
static Method prepare(const TlExperiment *experiment, double history, double *ring) {
    const double h = experiment->method.step, theta = experiment->method.theta;
    const double tau = experiment->parameters[experiment->model->declared_parameter_count - 1];
    for (size_t i = 0; i <= RING_MASK; i++)
        ring[i] = history;
    return (Method){h * (1 - theta), h * theta, (size_t)lround(tau / h)};
}

static void solve_rossler(const TlExperiment *experiment, double *values) {
    const double c = experiment->parameters[0], a = experiment->parameters[1],
                 b = experiment->parameters[2];
    double x = 0.0001, y = x, z = x, ring[RING_MASK + 1], feedback = a * y;
    const Method method = prepare(experiment, y, ring);
    values[0] = x;
    for (size_t n = 1; n <= TL_BASELINE_STEPS; n++) {
        const double x1 = x + method.begin_weight * (-y - z);
        const double y1 = y + method.begin_weight * (x + feedback);
        const double z1 = z + method.begin_weight * (b + z * (x - c));
        feedback = a * ring[(n - method.lag) & RING_MASK];
        const double x2 = x1 + method.end_weight * (-y1 - z1);
        const double y2 = y1 + method.end_weight * (x1 + feedback);
        const double z2 = z1 + method.end_weight * (b + z1 * (x1 - c));
        x = x1 + method.end_weight * (-y2 - z2);
        y = y1 + method.end_weight * (x2 + feedback);
        z = z1 + method.end_weight * (b + z2 * (x2 - c));
        ring[n & RING_MASK] = y;
        values[n] = x;
    }
}

/* One step of x′ = input − rate·x. */
static double relax(const Method *method, double x, double rate, double input, double next_input) {
    const double x1 = x + method->begin_weight * (input - rate * x);
    const double x2 = x1 + method->end_weight * (next_input - rate * x1);
    return x1 + method->end_weight * (next_input - rate * x2);
}

static void solve_mackey_glass(const TlExperiment *experiment, double *values) {
    const double beta = experiment->parameters[0], gamma = experiment->parameters[1],
                 power = experiment->parameters[2];
    double x = 0.5, ring[RING_MASK + 1], input = beta * x / (1 + pow(x, power));
    const Method method = prepare(experiment, x, ring);
    values[0] = x;
    for (size_t n = 1; n <= TL_BASELINE_STEPS; n++) {
        const double past = ring[(n - method.lag) & RING_MASK];
        const double next_input = beta * past / (1 + pow(past, power));
        values[n] = ring[n & RING_MASK] = x = relax(&method, x, gamma, input, next_input);
        input = next_input;
    }
}

static void solve_ikeda(const TlExperiment *experiment, double *values) {
    const double mu = experiment->parameters[0];
    double x = 0.5, ring[RING_MASK + 1], input = mu * sin(x);
    const Method method = prepare(experiment, x, ring);
    values[0] = x;
    for (size_t n = 1; n <= TL_BASELINE_STEPS; n++) {
        const double next_input = mu * sin(ring[(n - method.lag) & RING_MASK]);
        values[n] = ring[n & RING_MASK] = x = relax(&method, x, 1, input, next_input);
        input = next_input;
    }
}

#define SETTINGS "time 0 to 500\nmethod nim, theta = 0.5, terms = 3, h = 0.01\n"

const TlBaseline tl_baseline_rossler = {
    "Rössler",
    "x' = -y - z\ny' = x + a*y(t - tau)\nz' = b + z*(x - c)\n"
    "param c = 7.9, a = 0.2, b = 0.2, tau = 1\n"
    "history x = 0.0001, y = 0.0001, z = 0.0001\n" SETTINGS,
    solve_rossler,
};

/* Not the power 10, which the engine would turn into four multiplications. */
const TlBaseline tl_baseline_mackey_glass = {
    "Mackey–Glass",
    "x' = beta*x(t - tau)/(1 + x(t - tau)^n) - gamma*x\n"
    "param beta = 2, gamma = 1, n = 9.65, tau = 2\nhistory x = 0.5\n" SETTINGS,
    solve_mackey_glass,
};

const TlBaseline tl_baseline_ikeda = {
    "Ikeda",
    "x' = mu*sin(x(t - tau)) - x\nparam mu = 6, tau = 2\nhistory x = 0.5\n" SETTINGS,
    solve_ikeda,
};

static void run_baseline(TlWork *self) {
    const TlBaselineWork *work = (TlBaselineWork *)self;
    work->baseline->solve(work->experiment, work->values);
}

TlBaselineWork tl_baseline_work(const TlBaseline *baseline) {
    return (TlBaselineWork){{run_baseline},
                            baseline,
                            tl_bench_experiment(baseline->text),
                            g_new(double, TL_BASELINE_STEPS + 1)};
}

void tl_baseline_work_clear(TlBaselineWork *work) {
    tl_experiment_free(work->experiment);
    g_free(work->values);
}
