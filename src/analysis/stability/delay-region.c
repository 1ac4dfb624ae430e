/* Stability regions in the (a, b) plane of y′ = ay + by(t − τ): the equation's from its boundary
 * locus, and a θ-method's from the argument principle on its characteristic polynomial. */
#include "analysis/stability/delay-region.h"

#include <complex.h>
#include <glib.h>
#include <math.h>

/* Roots ±iφ/τ lie on the curve aτ = φ cot φ, bτ = −φ/sin φ, for 0 < φ < π. */
double tl_lowest_stable_b(double a, double lag) {
    double low = 0, high = G_PI;
    for (int halving = 0; halving < 52; halving++) {
        const double middle = (low + high) / 2;
        *(middle / tan(middle) > a * lag ? &low : &high) = middle;
    }
    return a * lag < 1 ? -hypot(a, low / lag) : -1 / lag;
}

/* What a step makes of the terms v₁ and c in the iteration v ← v₁ + c + wv. */
typedef struct {
    double first, constant;
} Gains;

static Gains gains_of(const TlMethod *method, double w) {
    if (!tl_method_has_terms(method))
        return (Gains){1 / (1 - w), 1 / (1 - w)};
    Gains gains = {1, 0};
    for (int term = 1; term < method->terms; term++)
        gains = (Gains){1 + w * gains.first, gains.first};
    return gains;
}

/* With τ = δh < h the delayed value at the end of a step lies between yₙ and the iterate, so
 * yₙ₊₁ = c₀yₙ + c₁yₙ₋₁, for which the Schur–Cohn conditions decide. α = ha and β = hb. */
static bool is_stable_within_step(const TlMethod *method, double delta, double alpha, double beta) {
    const double theta = method->theta, present = alpha + beta * (1 - delta), past = beta * delta;
    const Gains gains = gains_of(method, theta * present);
    const double c0 = gains.first * (1 + (1 - theta) * present) + gains.constant * theta * past;
    const double c1 = gains.first * (1 - theta) * past;
    return fabs(c1) < 1 && fabs(c0) < 1 - c1;
}

/* constant + slope·ζ on the unit circle ζ = e^(iφ). */
typedef struct {
    double constant, slope;
} Factor;

static double complex value_of(Factor factor, double complex zeta) {
    return factor.constant + factor.slope * zeta;
}

/* Its argument, continuous in φ, apart from a constant. */
static double argument_of(Factor factor, double phi, double complex zeta) {
    if (fabs(factor.slope) > fabs(factor.constant))
        return phi + carg(1 + factor.constant / factor.slope * conj(zeta));
    return carg(1 + factor.slope / factor.constant * zeta);
}

/* Its squared modulus, as a linear function of s = sin²(φ/2). */
static Factor square_of(Factor factor) {
    const double sum = factor.constant + factor.slope;
    return (Factor){sum * sum, -4 * factor.constant * factor.slope};
}

/* The characteristic polynomial A − B, with A = ζ^power·own and B = weights·line. */
typedef struct {
    double power;
    Factor own, weights, line;
} Polynomial;

/* Where one of A and B is the larger, the argument of A − B stays within a right angle of its. */
static double polynomial_argument(const Polynomial *p, bool a_is_larger, double s) {
    const double phi = 2 * asin(sqrt(s));
    const double complex zeta = cexp(I * phi);
    const double complex a = cexp(I * p->power * phi) * value_of(p->own, zeta);
    const double complex b = value_of(p->weights, zeta) * value_of(p->line, zeta);
    if (a_is_larger)
        return p->power * phi + argument_of(p->own, phi, zeta) + carg(1 - b / a);
    return argument_of(p->weights, phi, zeta) + argument_of(p->line, phi, zeta) + carg(1 - a / b);
}

/* The argument principle. |A|² − |B|² is quadratic in s, so the upper half of the circle falls into
 * at most three arcs, and on each the change of argument is known from its ends. */
static bool has_all_roots_inside(const Polynomial *p) {
    const Factor own = square_of(p->own), weights = square_of(p->weights),
                 line = square_of(p->line);
    const double q0 = own.constant - weights.constant * line.constant;
    const double q1 = own.slope - weights.constant * line.slope - weights.slope * line.constant;
    const double q2 = -weights.slope * line.slope;
    const double half = -(q1 + copysign(sqrt(q1 * q1 - 4 * q2 * q0), q1)) / 2;
    const double crossings[] = {fmin(half / q2, q0 / half), fmax(half / q2, q0 / half)};
    double ends[4] = {0};
    size_t arcs = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(crossings); i++)
        if (crossings[i] > ends[arcs] && crossings[i] < 1)
            ends[++arcs] = crossings[i];
    ends[++arcs] = 1;
    if (arcs == 1)
        return q0 + q1 / 2 + q2 / 4 > 0 && fabs(p->own.constant) < 1;

    double turn = 0;
    for (size_t i = 0; i < arcs; i++) {
        const double s = (ends[i] + ends[i + 1]) / 2;
        const bool a_is_larger = q0 + s * (q1 + s * q2) > 0;
        turn += polynomial_argument(p, a_is_larger, ends[i + 1]) -
                polynomial_argument(p, a_is_larger, ends[i]);
    }
    return turn / G_PI > p->power + 0.5;
}

/* With τ = (m + δ)h a step is yₙ₊₁ = Ryₙ + pνₙ + qνₙ₊₁, where νₙ = (1−δ)yₙ₋ₘ + δyₙ₋ₘ₋₁. So yₙ = ζⁿ
 * solves it if ζ^(m+1) (ζ − R) = (p + qζ)(δ + (1−δ)ζ). */
bool tl_method_is_stable(const TlMethod *method, double lag, double a, double b) {
    const double theta = method->theta, alpha = method->step * a, beta = method->step * b;
    /* Beyond this the picture no longer changes, but the arguments would lose their last digits. */
    const double steps = fmin(lag / method->step, 1e12);
    const double whole = floor(steps), delta = steps - whole;
    if (whole < 1)
        return is_stable_within_step(method, delta, alpha, beta);
    const Gains gains = gains_of(method, theta * alpha);
    const Polynomial polynomial = {
        .power = whole + 1,
        .own = {-gains.first * (1 + (1 - theta) * alpha), 1},
        .weights = {gains.first * (1 - theta) * beta, gains.constant * theta * beta},
        .line = {delta, 1 - delta},
    };
    return has_all_roots_inside(&polynomial);
}
