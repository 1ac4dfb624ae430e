/* Far from the real axis the roots of y′ = Σ Cₖ y′(t − τₖ) + … approach those of the difference
 * equation, det(1 − Σ Cₖ e^(−λτₖ)) = 0. With one delay they lie on Re λ = ln ρ(C)/τ. With several,
 * the rightmost line jumps at the least change of a delay, so only the bound from Σ |Cₖ| e^(−στₖ),
 * which holds for all nearby delays, is of use. */
#include "analysis/stability/chain.h"

#include "numerics/eigenvalues.h"

#include <math.h>

static double bound_line(const TlLinearSystem *system, double shortest_lag) {
    const double farthest = 700 / shortest_lag;
    double low = -farthest, high = farthest;
    if (tl_no_roots_beyond(system, low, INFINITY))
        return -INFINITY;
    for (int halving = 0; halving < 80; halving++) {
        const double middle = (low + high) / 2;
        *(tl_no_roots_beyond(system, middle, INFINITY) ? &high : &low) = middle;
    }
    return high;
}

static double exact_line(const TlLinearSystem *system, double lag) {
    const size_t n = system->size;
    g_autofree double *matrix = g_new0(double, n *n);
    g_autofree double complex *values = g_new(double complex, n);
    for (size_t k = 0; k < system->delay_count; k++)
        for (size_t i = 0; system->is_neutral[k] && i < n; i++)
            matrix[i + n * system->states[k]] += system->past[i + n * k];
    if (!tl_eigenvalues(matrix, n, values))
        return -INFINITY;
    double radius = 0;
    for (size_t i = 0; i < n; i++)
        radius = fmax(radius, cabs(values[i]));
    return log(radius) / lag;
}

TlChain tl_find_chain(const TlLinearSystem *system) {
    double shortest = INFINITY, longest = 0;
    for (size_t k = 0; k < system->delay_count; k++) {
        if (system->is_neutral[k]) {
            shortest = fmin(shortest, system->lags[k]);
            longest = fmax(longest, system->lags[k]);
        }
    }
    if (isinf(shortest))
        return (TlChain){-INFINITY, -INFINITY};
    return (TlChain){shortest == longest ? exact_line(system, longest) : -INFINITY,
                     bound_line(system, shortest)};
}
