/* The characteristic matrix Δ(λ) of a linear delay equation: bounds on its roots, its irreducible
 * diagonal blocks, and the refinement of a root by nonlinear inverse iteration. */
#include "analysis/stability/characteristic.h"

#include "numerics/lu.h"

#include <float.h>
#include <math.h>
#include <stdint.h>

enum {
    POWER_ITERATIONS = 32,
    NEWTON_ITERATIONS = 30,
};

/* Relative, in an entry of Δ(λ) and its factorisation. */
static const double ROUNDING = 64 * DBL_EPSILON;

TlLinearSystem *tl_linear_system_new(size_t size, size_t delay_count) {
    TlLinearSystem *system = g_new0(TlLinearSystem, 1);
    system->size = size;
    system->delay_count = delay_count;
    system->present = g_new0(double, 2 * size * (size + delay_count));
    system->past = system->present + size * size;
    system->errors = system->past + size * delay_count;
    system->states = g_new0(size_t, delay_count + 1);
    system->lags = g_new0(double, delay_count + 1);
    system->is_neutral = g_new0(bool, delay_count + 1);
    system->validity = TL_VALID_EVERYWHERE;
    return system;
}

TlLinearSystem *tl_linear_system_copy(const TlLinearSystem *system) {
    const size_t n = system->size, m = system->delay_count;
    TlLinearSystem *copy = tl_linear_system_new(n, m);
    memcpy(copy->present, system->present, n * (n + m) * sizeof(double));
    memcpy(copy->errors, system->errors, n * (n + m) * sizeof(double));
    memcpy(copy->states, system->states, m * sizeof(size_t));
    memcpy(copy->lags, system->lags, m * sizeof(double));
    memcpy(copy->is_neutral, system->is_neutral, m * sizeof(bool));
    copy->validity = system->validity;
    copy->family_dimension = system->family_dimension;
    copy->is_on_switch = system->is_on_switch;
    return copy;
}

void tl_linear_system_free(TlLinearSystem *system) {
    g_free(system->present);
    g_free(system->states);
    g_free(system->lags);
    g_free(system->is_neutral);
    g_free(system);
}

/* The largest that each entry of λ − Δ(λ) can be for Re λ ≥ `real` and |λ| = `modulus`; with or
 * without A's diagonal. */
static double *bound_entries(const TlLinearSystem *system, double real, double modulus,
                             bool has_diagonal) {
    const size_t n = system->size;
    double *bounds = g_new0(double, n *n);
    for (size_t i = 0; i < n * n; i++)
        bounds[i] = has_diagonal || i % (n + 1) != 0 ? fabs(system->present[i]) : 0;
    for (size_t k = 0; k < system->delay_count; k++) {
        const double growth =
            fmin(exp(-real * system->lags[k]) * (system->is_neutral[k] ? modulus : 1), DBL_MAX);
        for (size_t i = 0; i < n; i++)
            bounds[i + n * system->states[k]] += fabs(system->past[i + n * k]) * growth;
    }
    return bounds;
}

/* The spectral radius of those bounds, by the mean growth in the later half of a power iteration.
 */
double tl_linear_system_rate(const TlLinearSystem *system) {
    const size_t n = system->size;
    g_autofree double *bounds = bound_entries(system, 0, 0, true);
    g_autofree double *vector = g_new0(double, 2 * n);
    double *image = vector + n, largest = 1, growth = 0;
    for (size_t i = 0; i < n; i++)
        image[i] = 1;
    for (int iteration = -POWER_ITERATIONS; iteration < POWER_ITERATIONS; iteration++) {
        for (size_t i = 0; i < n; i++) {
            vector[i] = image[i] / largest;
            image[i] = 0;
        }
        for (size_t j = 0; j < n; j++)
            for (size_t i = 0; i < n; i++)
                image[i] += bounds[i + n * j] * vector[j];
        largest = 0;
        for (size_t i = 0; i < n; i++)
            largest = fmax(largest, image[i]);
        if (largest == 0)
            return 0;
        growth += iteration >= 0 ? log(largest) : 0;
    }
    return exp(growth / POWER_ITERATIONS);
}

/* Entry i + n·j says whether state i depends on state j, directly or not (Warshall). */
static bool *transitive_closure(const TlLinearSystem *system) {
    const size_t n = system->size;
    g_autofree double *bounds = bound_entries(system, 0, 1, true);
    bool *depends = g_new0(bool, n *n);
    for (size_t i = 0; i < n * n; i++)
        depends[i] = bounds[i] != 0 || i % (n + 1) == 0;
    for (size_t through = 0; through < n; through++)
        for (size_t j = 0; j < n; j++)
            if (depends[through + n * j])
                for (size_t i = 0; i < n; i++)
                    depends[i + n * j] |= depends[i + n * through];
    return depends;
}

static TlLinearSystem *extract(const TlLinearSystem *system, const size_t *members, size_t count) {
    const size_t n = system->size;
    TlLinearSystem *block = tl_linear_system_new(count, system->delay_count);
    for (size_t j = 0; j < count; j++)
        for (size_t i = 0; i < count; i++)
            block->present[i + count * j] = system->present[members[i] + n * members[j]];
    /* A delay this short moves the near roots by less than rounding would in a discretisation. */
    const double rate = tl_linear_system_rate(system), negligible = rate > 0 ? 1e-9 / rate : 0;
    block->validity = system->validity;
    block->delay_count = 0;
    for (size_t k = 0; k < system->delay_count; k++) {
        size_t j = 0;
        while (j < count && members[j] != system->states[k])
            j++;
        bool counts = false;
        for (size_t i = 0; j < count && i < count; i++)
            counts |= system->past[members[i] + n * k] != 0;
        if (!counts)
            continue;
        const bool is_delayed = system->lags[k] > negligible || system->is_neutral[k];
        double *column =
            is_delayed ? block->past + count * block->delay_count : block->present + count * j;
        for (size_t i = 0; i < count; i++)
            column[i] += system->past[members[i] + n * k];
        block->states[block->delay_count] = j;
        block->lags[block->delay_count] = system->lags[k];
        block->is_neutral[block->delay_count] = system->is_neutral[k];
        block->delay_count += is_delayed;
    }
    return block;
}

GPtrArray *tl_linear_system_split(const TlLinearSystem *system) {
    const size_t n = system->size;
    GPtrArray *blocks = g_ptr_array_new_with_free_func((GDestroyNotify)tl_linear_system_free);
    g_autofree bool *depends = transitive_closure(system);
    g_autofree size_t *members = g_new0(size_t, n);
    for (size_t j = 0; j < n; j++) {
        size_t count = 0;
        for (size_t i = 0; i < n; i++)
            if (depends[i + n * j] && depends[j + n * i])
                members[count++] = i;
        if (members[0] == j)
            g_ptr_array_add(blocks, extract(system, members, count));
    }
    return blocks;
}

/* Δ(λ) is regular if the least sizes of its diagonal, minus the largest sizes of all else, form an
 * M-matrix: that is, if elimination meets only positive pivots. With neutral terms it is Δ(λ)/λ
 * that is bounded, and is worst at the least |λ|. */
bool tl_no_roots_beyond(const TlLinearSystem *system, double real, double imaginary) {
    const size_t n = system->size;
    bool is_neutral = false;
    for (size_t k = 0; k < system->delay_count; k++)
        is_neutral |= system->is_neutral[k];
    const double modulus = fmin(hypot(imaginary, fmax(real, 0)), 1e100);
    g_autofree double *matrix = bound_entries(system, real, modulus, false);
    for (size_t i = 0; i < n * n; i++)
        matrix[i] = -matrix[i];
    for (size_t i = 0; i < n * n; i += n + 1) {
        const double own = system->present[i];
        /* |λ − a| ≥ |λ| where a ≤ 0 and Re λ ≥ a/2. */
        matrix[i] += !is_neutral                ? hypot(imaginary, fmax(real - own, 0))
                     : own <= fmin(2 * real, 0) ? modulus
                                                : modulus - fabs(own);
    }
    for (size_t k = 0; k < n; k++) {
        if (!(matrix[k + n * k] > 0))
            return false;
        for (size_t j = k + 1; j < n; j++) {
            const double factor = matrix[k + n * j] / matrix[k + n * k];
            for (size_t i = k + 1; factor != 0 && i < n; i++)
                matrix[i + n * j] -= factor * matrix[i + n * k];
        }
    }
    return true;
}

void tl_characteristic_matrix(const TlLinearSystem *system, double complex lambda,
                              const double complex *factors, const double complex *vector,
                              double complex *matrix, double complex *image) {
    const size_t n = system->size;
    for (size_t i = 0; i < n * n; i++)
        matrix[i] = (i % (n + 1) == 0 ? lambda : 0) - system->present[i];
    for (size_t i = 0; i < n; i++)
        image[i] = vector[i];
    for (size_t k = 0; k < system->delay_count; k++) {
        const double complex factor = factors ? factors[k] : cexp(-lambda * system->lags[k]);
        for (size_t i = 0; i < n; i++) {
            const double complex term = system->past[i + n * k] * factor;
            matrix[i + n * system->states[k]] -= system->is_neutral[k] ? lambda * term : term;
            image[i] += (system->is_neutral[k] ? (lambda * system->lags[k] - 1) * term
                                               : system->lags[k] * term) *
                        vector[system->states[k]];
        }
    }
}

/* With E the bounds on the errors of Δ's entries, that takes a spectral radius of |Δ⁻¹|E of about 1
 * or more, whatever the units of the states. A power iteration with changing phases estimates it.
 */
bool tl_is_root_within_rounding(const TlLinearSystem *system, double complex lambda) {
    const size_t n = system->size;
    g_autoptr(TlLu) lu = tl_lu_new(n, TL_COMPLEX, SIZE_MAX);
    if (!lu)
        return true;
    g_autofree double complex *vector = g_new0(double complex, 2 * n);
    double complex *image = vector + n;
    for (size_t i = 0; i < n; i++)
        vector[i] = 1;
    tl_characteristic_matrix(system, lambda, NULL, vector, tl_lu_complex_matrix(lu), image);
    if (!tl_lu_factorise(lu))
        return true;
    double growth = 0;
    for (int iteration = -2; iteration < 4; iteration++) {
        for (size_t i = 0; i < n; i++)
            image[i] = ROUNDING * cabs(lambda) * vector[i];
        for (size_t column = 0; column < n + system->delay_count; column++) {
            const double size = column < n
                                    ? creal(vector[column])
                                    : creal(vector[system->states[column - n]]) *
                                          exp(-creal(lambda) * system->lags[column - n]) *
                                          (system->is_neutral[column - n] ? cabs(lambda) : 1);
            for (size_t i = 0, at = n * column; i < n; i++, at++)
                image[i] += (ROUNDING * fabs(system->present[at]) + system->errors[at]) * size;
        }
        for (size_t i = 0; i < n; i++)
            image[i] *= cexp(I * (double)(i * i) * (iteration + 3.5));
        tl_lu_solve_complex(lu, image);
        double largest = 0;
        for (size_t i = 0; i < n; i++)
            largest = fmax(largest, cabs(image[i]));
        if (largest == 0 || isinf(largest))
            return largest > 0;
        for (size_t i = 0; i < n; i++)
            vector[i] = cabs(image[i]) / largest;
        growth += iteration >= 0 ? log(largest) : 0;
    }
    return growth >= 0;
}

/* Inverse iteration: u = Δ⁻¹Δ′v, λ ← λ − vᵢ/uᵢ where u is largest, v ← u/uᵢ. The first pass only
 * finds v, a hair beside the point where Δ is singular. */
bool tl_refine_root(const TlLinearSystem *system, double complex *root,
                    const double complex *factors, double reach) {
    const size_t n = system->size;
    g_autoptr(TlLu) lu = tl_lu_new(n, TL_COMPLEX, SIZE_MAX);
    if (!lu)
        return false;
    g_autofree double complex *vector = g_new0(double complex, 2 * n);
    double complex *matrix = tl_lu_complex_matrix(lu), *image = vector + n, lambda = *root;
    for (size_t i = 0; i < n; i++)
        vector[i] = 1.5 + sin(1.0 + (double)(i * i));
    double moved = INFINITY;
    for (int iteration = 0; iteration < NEWTON_ITERATIONS; iteration++) {
        if (iteration == 0)
            tl_characteristic_matrix(system, lambda + 1e-9 * reach, factors, vector, matrix, image);
        else
            tl_characteristic_matrix(system, lambda, NULL, vector, matrix, image);
        const bool is_singular = !tl_lu_factorise(lu);
        if (is_singular && iteration == 0)
            continue;
        if (is_singular) {
            moved = 0; /* Δ is singular to the last bit */
            break;
        }
        tl_lu_solve_complex(lu, image);
        size_t top = 0;
        for (size_t i = 1; i < n; i++)
            top = cabs(image[i]) > cabs(image[top]) ? i : top;
        const double complex change = vector[top] / image[top];
        for (size_t i = 0; i < n; i++)
            vector[i] = image[i] / image[top];
        if (iteration == 0)
            continue;
        /* At a multiple root rounding ends the progress early. */
        if (!(cabs(change) < moved) && moved < 1e-4 * reach)
            break;
        moved = cabs(change);
        lambda -= change;
        if (!(cabs(lambda - *root) <= reach))
            return false;
        if (moved <= 1e-13 * cabs(lambda))
            break;
    }
    *root = cimag(*root) == 0 ? creal(lambda) : lambda;
    return moved < 1e-4 * reach + 1e-13 * cabs(lambda);
}
