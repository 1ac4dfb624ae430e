/* The Hopf normal form z′ = iωz + c₁z|z|², by harmonic balance. The equations are evaluated along
 *     y = y* + 2 Re(εq e^(iωt)) + ε²(h₀ + 2 Re(h₂ e^(2iωt))),
 * first without h₀ and h₂, which the harmonics 0 and 2 of f then give, and again with them. What is
 * left of the first harmonic is ε³c₁ along q. Richardson extrapolation takes ε to 0. The delayed
 * values are read from that path, so a delay that depends on the state needs no special case. */
#include "analysis/continuation/normal-form.h"

#include "analysis/continuation/corrector.h"
#include "numerics/lu.h"

#include <math.h>

enum {
    PHASES = 8,
    AMPLITUDES = 12,
    EXTRAPOLATIONS = 4,
    HOPF_INTERVALS = 8,
};

typedef struct {
    TlPastReader reader;
    const TlEquations *equations;
    const TlProfile *equilibrium;
    size_t n;
    double frequency;
    double phase; /* at the experiment's start */
    TlLinearSystem *system;
    TlLu *resonant, *doubled;   /* Δ(iω), a hair beside the root, and Δ(2iω) */
    double complex *q, *linear; /* the eigenvector, and the linear part of f on it */
    size_t top;                 /* where it is largest */
    double complex unit;        /* that entry of Δ⁻¹Δ′q */
    double complex *harmonics;  /* 0, 1 and 2 of the path, each for all states */
} Balance;

static void clear_balance(Balance *balance) {
    g_clear_pointer(&balance->system, tl_linear_system_free);
    g_clear_pointer(&balance->resonant, tl_lu_free);
    g_clear_pointer(&balance->doubled, tl_lu_free);
    g_free(balance->q);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Balance, clear_balance)

static double read_path(TlPastReader *self, TlNodeId node G_GNUC_UNUSED, size_t state,
                        double time) {
    const Balance *balance = (const Balance *)self;
    const double elapsed = time - balance->equations->experiment->start;
    const double complex turn = cexp(I * (balance->phase + balance->frequency * elapsed));
    const double complex *harmonic = balance->harmonics + state;
    return balance->equilibrium->values[state] +
           creal(harmonic[0] + 2 * turn * (harmonic[balance->n] + turn * harmonic[2 * balance->n]));
}

static TlLu *factorise_at(const Balance *balance, double complex lambda, double complex *image) {
    g_autoptr(TlLu) lu = tl_lu_new(balance->n, TL_COMPLEX, SIZE_MAX);
    tl_characteristic_matrix(balance->system, lambda, NULL, balance->q, tl_lu_complex_matrix(lu),
                             image);
    return tl_lu_factorise(lu) ? g_steal_pointer(&lu) : NULL;
}

/* By inverse iteration. Its largest entry is that state's scale. */
static bool find_eigenvector(Balance *balance) {
    const size_t n = balance->n;
    g_autofree double *scales = tl_equations_scales(balance->equations, balance->equilibrium);
    g_autofree double complex *image = g_new0(double complex, n *(n + 1));
    double complex *matrix = image + n, *q = balance->q;
    const double complex root = I * balance->frequency;
    balance->resonant = factorise_at(balance, root + 1e-11 * balance->frequency, image);
    if (!balance->resonant)
        return false;
    for (size_t i = 0; i < n; i++)
        q[i] = scales[i] * (1.5 + sin(1.0 + (double)(i * i)));
    for (int iteration = 0; iteration < 3; iteration++) {
        tl_characteristic_matrix(balance->system, root, NULL, q, matrix, image);
        tl_lu_solve_complex(balance->resonant, image);
        if (iteration == 2)
            break;
        for (size_t i = 0; i < n; i++)
            if (cabs(image[i]) / scales[i] > cabs(image[balance->top]) / scales[balance->top])
                balance->top = i;
        for (size_t i = 0; i < n; i++)
            q[i] = image[i] / image[balance->top] * scales[balance->top];
    }
    balance->unit = image[balance->top];
    for (size_t i = 0; i < n; i++) {
        balance->linear[i] = root * q[i];
        for (size_t j = 0; j < n; j++)
            balance->linear[i] -= matrix[i + n * j] * q[j];
    }
    return isfinite(cabs(balance->unit));
}

static bool begin(Balance *balance, const TlEquations *equations, const TlProfile *equilibrium,
                  double frequency) {
    const size_t n = equations->state_count;
    *balance = (Balance){{read_path}, equations, equilibrium, n, .frequency = frequency};
    balance->q = g_new0(double complex, 5 * n);
    balance->linear = balance->q + n;
    balance->harmonics = balance->linear + n;
    balance->system = tl_defining_linear_system(equations, equilibrium);
    return balance->system && find_eigenvector(balance);
}

/* Writes the harmonics 0, 1 and 2 of f along the path. */
static void analyse(Balance *balance, TlEvaluator *evaluator, double complex *harmonics) {
    const size_t n = balance->n;
    const double start = balance->equations->experiment->start;
    g_autofree double *states = g_new0(double, 2 * n);
    double *rates = states + n;
    memset(harmonics, 0, 3 * n * sizeof *harmonics);
    for (int k = 0; k < PHASES; k++) {
        balance->phase = 2 * G_PI * k / PHASES;
        for (size_t i = 0; i < n; i++)
            states[i] = read_path(&balance->reader, TL_NO_NODE, i, start);
        tl_evaluator_run(evaluator, start, states, &balance->reader, rates);
        const double complex turn = cexp(-I * balance->phase);
        for (size_t i = 0; i < n; i++) {
            harmonics[i] += rates[i] / PHASES;
            harmonics[i + n] += rates[i] / PHASES * turn;
            harmonics[i + 2 * n] += rates[i] / PHASES * turn * turn;
        }
    }
}

/* The shift of the mean balances that of f, and keeps the conserved quantities. */
static void shift_mean(Balance *balance, const TlBordered *at_rest, const double complex *mean) {
    const TlEquations *equations = balance->equations;
    const TlProfile *equilibrium = balance->equilibrium;
    const size_t n = balance->n, count = equations->conserved->count;
    g_autofree double *shift = g_new0(double, equilibrium->size + count);
    g_autofree double *parameters = tl_equations_parameters(equations, equilibrium->parameters);
    double *differences = shift + equilibrium->size;
    for (size_t i = 0; i < n; i++)
        shift[i] = creal(mean[i]);
    for (int k = 0; count > 0 && k < PHASES; k++) {
        balance->phase = 2 * G_PI * k / PHASES;
        tl_conserved_difference(equations->conserved, parameters, equilibrium->values,
                                &balance->reader, differences);
        for (size_t i = 0; i < count; i++)
            shift[n + i] += differences[i] / PHASES;
    }
    tl_bordered_solve(at_rest, shift);
    for (size_t i = 0; i < n; i++)
        balance->harmonics[i] = shift[i];
}

static double complex coefficient_at(Balance *balance, const TlBordered *at_rest,
                                     TlEvaluator *evaluator, double amplitude) {
    const size_t n = balance->n;
    g_autofree double complex *mean = g_new0(double complex, 3 * n);
    double complex *first = mean + n, *second = first + n;
    memset(balance->harmonics, 0, 3 * n * sizeof *mean);
    for (size_t i = 0; i < n; i++)
        balance->harmonics[n + i] = amplitude * balance->q[i];
    analyse(balance, evaluator, mean);
    shift_mean(balance, at_rest, mean);
    tl_lu_solve_complex(balance->doubled, second);
    memcpy(balance->harmonics + 2 * n, second, n * sizeof *second);
    analyse(balance, evaluator, mean);
    for (size_t i = 0; i < n; i++)
        first[i] -= amplitude * balance->linear[i];
    /* So near a root, Δ⁻¹ is a multiple of the projection onto q. */
    tl_lu_solve_complex(balance->resonant, first);
    return first[balance->top] / balance->unit / pow(amplitude, 3);
}

/* Ridders' scheme: of all entries of the tableau, the one that agrees best with its neighbours. */
static double extrapolate(Balance *balance, const TlBordered *at_rest) {
    const TlEquations *equations = balance->equations;
    g_autoptr(TlEvaluator) evaluator =
        tl_equations_evaluator(equations, equations->rates, balance->equilibrium->parameters);
    const double rate = balance->frequency + tl_linear_system_rate(balance->system);
    double complex above[EXTRAPOLATIONS] = {0}, best = 0;
    double least = INFINITY;
    for (int row = 0; row < AMPLITUDES; row++) {
        const double amplitude = ldexp(0.05, -row), rounding = 1e-15 * rate / pow(amplitude, 2);
        if (rounding > least)
            break;
        double complex value = coefficient_at(balance, at_rest, evaluator, amplitude);
        for (int column = 0; column < MIN(row + 1, EXTRAPOLATIONS); column++) {
            const double complex coarser = above[column];
            above[column] = value;
            if (column == row)
                break;
            value += (value - coarser) / (pow(4, column + 1) - 1);
            const double error = cabs(value - coarser) + rounding;
            best = error < least ? value : best;
            least = fmin(least, error);
        }
    }
    return fabs(creal(best)) > 10 * least + 1e-7 * cabs(best) ? creal(best) : 0;
}

double tl_first_lyapunov_coefficient(const TlEquations *equations, const TlProfile *equilibrium,
                                     double frequency) {
    g_auto(Balance) balance = {0};
    if (equations->is_linear || !begin(&balance, equations, equilibrium, frequency))
        return 0;
    balance.doubled = factorise_at(&balance, 2 * I * frequency, balance.harmonics);
    g_autoptr(TlBordered) at_rest = tl_bordered_new(equations, equilibrium, TL_FIXED_PARAMETERS);
    if (!balance.doubled || !at_rest)
        return 0;
    double length = 0;
    for (size_t i = 0; i < balance.n; i++)
        length = hypot(length, cabs(balance.q[i]));
    return extrapolate(&balance, at_rest) / (length * length * frequency);
}

TlProfile *tl_hopf_orbit(const TlEquations *equations, const TlProfile *equilibrium,
                         double frequency, TlProfile **direction) {
    g_auto(Balance) balance = {0};
    if (!begin(&balance, equations, equilibrium, frequency))
        return NULL;
    TlProfile *orbit = tl_profile_resample(equilibrium, HOPF_INTERVALS, NULL);
    *orbit->period = 2 * G_PI / frequency;
    *direction = tl_profile_new(balance.n, equations->conserved->count, HOPF_INTERVALS, NULL);
    for (size_t node = 0; node < orbit->node_count; node++)
        for (size_t i = 0; i < balance.n; i++)
            (*direction)->values[i + balance.n * node] =
                creal(balance.q[i] * cexp(2 * G_PI * I * tl_profile_node_phase(orbit, node)));
    return orbit;
}
