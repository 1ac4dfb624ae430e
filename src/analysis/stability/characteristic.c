/* The characteristic matrix Δ(λ) of a linear delay equation: bounds on its roots, its irreducible
 * diagonal blocks, and the refinement of a root by nonlinear inverse iteration. */
#include "analysis/stability/characteristic.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>

enum {
    POWER_ITERATIONS = 32,
    NEWTON_ITERATIONS = 30,
};

TlLinearSystem *tl_linear_system_new(size_t size, size_t delay_count) {
    TlLinearSystem *system = g_new(TlLinearSystem, 1);
    system->size = size;
    system->delay_count = delay_count;
    system->present = g_new0(double, size *(size + delay_count));
    system->past = system->present + size * size;
    system->states = g_new0(size_t, delay_count + 1);
    system->lags = g_new0(double, delay_count + 1);
    return system;
}

void tl_linear_system_free(TlLinearSystem *system) {
    g_free(system->present);
    g_free(system->states);
    g_free(system->lags);
    g_free(system);
}

/* The largest that each entry of λ − Δ(λ) can be for Re λ ≥ `real`; with or without A's diagonal.
 */
static double *bound_entries(const TlLinearSystem *system, double real, bool has_diagonal) {
    const size_t n = system->size;
    double *bounds = g_new0(double, n *n);
    for (size_t i = 0; i < n * n; i++)
        bounds[i] = has_diagonal || i % (n + 1) != 0 ? fabs(system->present[i]) : 0;
    for (size_t k = 0; k < system->delay_count; k++) {
        const double growth = fmin(exp(-real * system->lags[k]), DBL_MAX);
        for (size_t i = 0; i < n; i++)
            bounds[i + n * system->states[k]] += fabs(system->past[i + n * k]) * growth;
    }
    return bounds;
}

/* The spectral radius of those bounds, by the mean growth in the later half of a power iteration.
 */
double tl_linear_system_rate(const TlLinearSystem *system) {
    const size_t n = system->size;
    g_autofree double *bounds = bound_entries(system, 0, true);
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
    g_autofree double *bounds = bound_entries(system, 0, true);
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
    const double negligible = 1e-9 / tl_linear_system_rate(system);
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
        const bool is_delayed = system->lags[k] > negligible;
        double *column =
            is_delayed ? block->past + count * block->delay_count : block->present + count * j;
        for (size_t i = 0; i < count; i++)
            column[i] += system->past[members[i] + n * k];
        block->states[block->delay_count] = j;
        block->lags[block->delay_count] = system->lags[k];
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
 * M-matrix: that is, if elimination meets only positive pivots. */
bool tl_no_roots_beyond(const TlLinearSystem *system, double real, double imaginary) {
    const size_t n = system->size;
    g_autofree double *matrix = bound_entries(system, real, false);
    for (size_t i = 0; i < n * n; i++)
        matrix[i] = -matrix[i];
    for (size_t i = 0; i < n * n; i += n + 1)
        matrix[i] += hypot(imaginary, fmax(real - system->present[i], 0));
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

/* Writes Δ(λ) to `matrix` and Δ′(λ)v to `image`. `factors`, unless NULL, replace the e^(−λτₖ). */
static void characteristic_matrix(const TlLinearSystem *system, double complex lambda,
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
            matrix[i + n * system->states[k]] -= term;
            image[i] += system->lags[k] * term * vector[system->states[k]];
        }
    }
}

/* Inverse iteration: u = Δ⁻¹Δ′v, λ ← λ − vᵢ/uᵢ where u is largest, v ← u/uᵢ. The first pass only
 * finds v, a hair beside the point where Δ is singular. */
bool tl_refine_root(const TlLinearSystem *system, double complex *root,
                    const double complex *factors, double reach) {
    const size_t n = system->size;
    const lapack_int order = (lapack_int)n;
    g_autofree double complex *matrix = g_new0(double complex, n *(n + 2));
    g_autofree lapack_int *pivots = g_new(lapack_int, n);
    double complex *vector = matrix + n * n, *image = vector + n, lambda = *root;
    for (size_t i = 0; i < n; i++)
        vector[i] = 1.5 + sin(1.0 + (double)(i * i));
    double moved = INFINITY;
    for (int iteration = 0; iteration < NEWTON_ITERATIONS; iteration++) {
        if (iteration == 0)
            characteristic_matrix(system, lambda + 1e-9 * reach, factors, vector, matrix, image);
        else
            characteristic_matrix(system, lambda, NULL, vector, matrix, image);
        const lapack_int status =
            LAPACKE_zgesv_work(LAPACK_COL_MAJOR, order, 1, matrix, order, pivots, image, order);
        if (status > 0 && iteration == 0)
            continue;
        if (status > 0) {
            moved = 0; /* Δ is singular to the last bit */
            break;
        }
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
