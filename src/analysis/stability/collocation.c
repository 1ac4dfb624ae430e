/* Approximate characteristic roots as eigenvalues of the infinitesimal generator, discretised by
 * Chebyshev collocation (the pseudospectral method). */
#include "analysis/stability/collocation.h"

#include "numerics/eigenvalues.h"
#include "numerics/lu.h"

#include <math.h>
#include <stdint.h>

/* How far back each state is read; 0 if it is not. */
static double *find_longest_lags(const TlLinearSystem *system) {
    double *longest_lags = g_new0(double, system->size);
    for (size_t k = 0; k < system->delay_count; k++)
        longest_lags[system->states[k]] = fmax(longest_lags[system->states[k]], system->lags[k]);
    return longest_lags;
}

size_t tl_collocation_size(const TlLinearSystem *system, size_t nodes) {
    g_autofree double *longest_lags = find_longest_lags(system);
    size_t size = system->size;
    for (size_t state = 0; state < system->size; state++)
        size += longest_lags[state] > 0 ? nodes : 0;
    return size;
}

/* One state's mesh. Point 0 is the present, and so the state itself. */
typedef struct {
    size_t state, nodes;
    size_t offset; /* of point 1 among the unknowns */
    double length;
} Mesh;

static size_t unknown_of(const Mesh *mesh, size_t point) {
    return point == 0 ? mesh->state : mesh->offset + point - 1;
}

static double time_of(const Mesh *mesh, size_t point) {
    return mesh->length * (cos(G_PI * (double)point / (double)mesh->nodes) - 1) / 2;
}

static double barycentric_weight(const Mesh *mesh, size_t point) {
    return (point % 2 ? -1 : 1) * (point == 0 || point == mesh->nodes ? 0.5 : 1);
}

/* The slope at point i of the Lagrange polynomial of another point, j. */
static double slope_of_basis(const Mesh *mesh, size_t i, size_t j) {
    return barycentric_weight(mesh, j) / barycentric_weight(mesh, i) /
           (time_of(mesh, i) - time_of(mesh, j));
}

/* The past only moves along: at each earlier point, the rate is the polynomial's slope. */
static void add_differentiation_matrix(const Mesh *mesh, double complex *matrix, size_t size) {
    for (size_t i = 1; i <= mesh->nodes; i++) {
        const size_t row = unknown_of(mesh, i);
        for (size_t j = 0; j <= mesh->nodes; j++) {
            if (j == i)
                continue;
            const double entry = slope_of_basis(mesh, i, j);
            matrix[row + size * unknown_of(mesh, j)] += entry;
            matrix[row + size * row] -= entry;
        }
    }
}

/* The Lagrange basis at `time`, by the barycentric formula. */
static void interpolate(const Mesh *mesh, double time, double *basis) {
    double sum = 0;
    for (size_t j = 0; j <= mesh->nodes; j++) {
        const double distance = (time - time_of(mesh, j)) / mesh->length;
        basis[j] = barycentric_weight(mesh, j) / (distance == 0 ? 1e-100 : distance);
        sum += basis[j];
    }
    for (size_t j = 0; j <= mesh->nodes; j++)
        basis[j] /= sum;
}

/* The slopes of the Lagrange basis where it has the values `basis`. */
static void differentiate(const Mesh *mesh, const double *basis, double *slopes) {
    memset(slopes, 0, (mesh->nodes + 1) * sizeof(double));
    for (size_t i = 0; i <= mesh->nodes; i++) {
        for (size_t j = 0; j <= mesh->nodes; j++) {
            const double term = j == i ? 0 : basis[i] * slope_of_basis(mesh, i, j);
            slopes[j] += term;
            slopes[i] -= term;
        }
    }
}

static void add_delayed_terms(const TlLinearSystem *system, const Mesh *mesh, double complex centre,
                              double complex *matrix, size_t size) {
    g_autofree double *basis = g_new0(double, 2 * (mesh->nodes + 1));
    double *slopes = basis + mesh->nodes + 1;
    for (size_t k = 0; k < system->delay_count; k++) {
        if (system->states[k] != mesh->state)
            continue;
        interpolate(mesh, -system->lags[k], basis);
        if (system->is_neutral[k])
            differentiate(mesh, basis, slopes);
        const double complex factor = cexp(-centre * system->lags[k]);
        for (size_t j = 0; j <= mesh->nodes; j++)
            for (size_t i = 0; i < system->size; i++)
                matrix[i + size * unknown_of(mesh, j)] +=
                    system->past[i + system->size * k] * factor *
                    (system->is_neutral[k] ? slopes[j] + centre * basis[j] : basis[j]);
    }
}

/* y = e^(ct)·u turns the equation into one whose roots are moved by −c. */
bool tl_collocation_eigenvalues(const TlLinearSystem *system, size_t nodes, double complex centre,
                                double complex *values) {
    const size_t n = system->size, size = tl_collocation_size(system, nodes);
    g_autofree double *longest_lags = find_longest_lags(system);
    g_autofree double complex *matrix = g_new0(double complex, size *size);
    for (size_t state = 0, offset = n; state < n; state++) {
        for (size_t i = 0; i < n; i++)
            matrix[i + size * state] += system->present[i + n * state] - (i == state ? centre : 0);
        if (longest_lags[state] == 0)
            continue;
        const Mesh mesh = {state, nodes, offset, longest_lags[state]};
        add_differentiation_matrix(&mesh, matrix, size);
        add_delayed_terms(system, &mesh, centre, matrix, size);
        offset += nodes;
    }

    /* A real matrix is quicker, and its real eigenvalues come out exactly real. */
    g_autofree double *real = cimag(centre) == 0 ? g_new(double, size *size) : NULL;
    for (size_t i = 0; real && i < size * size; i++)
        real[i] = creal(matrix[i]);
    if (!(real ? tl_eigenvalues(real, size, values) : tl_complex_eigenvalues(matrix, size, values)))
        return false;
    for (size_t i = 0; i < size; i++)
        values[i] += centre;
    return true;
}

/* The polynomial that is 1 at present and grows at `rate` at each earlier point. */
static void find_past(const Mesh *mesh, double complex rate, double complex *past) {
    const size_t size = mesh->nodes + 1;
    g_autoptr(TlLu) lu = tl_lu_new(size, TL_COMPLEX, SIZE_MAX);
    double complex *matrix = memset(tl_lu_complex_matrix(lu), 0, size * size * sizeof *matrix);
    add_differentiation_matrix(mesh, matrix, size);
    for (size_t i = 0; i < size; i++) {
        matrix[i + size * i] += i == 0 ? 1 : -rate;
        past[i] = i == 0;
    }
    if (tl_lu_factorise(lu))
        tl_lu_solve_complex(lu, past);
}

void tl_collocation_factors(const TlLinearSystem *system, size_t nodes, double complex centre,
                            double complex eigenvalue, double complex *factors) {
    g_autofree double *longest_lags = find_longest_lags(system);
    g_autofree double *basis = g_new0(double, nodes + 1);
    g_autofree double complex *past = g_new0(double complex, nodes + 1);
    for (size_t state = 0; state < system->size; state++) {
        if (longest_lags[state] == 0)
            continue;
        const Mesh mesh = {0, nodes, 1, longest_lags[state]};
        find_past(&mesh, eigenvalue - centre, past);
        for (size_t k = 0; k < system->delay_count; k++) {
            if (system->states[k] != state)
                continue;
            interpolate(&mesh, -system->lags[k], basis);
            double complex value = 0;
            for (size_t j = 0; j <= nodes; j++)
                value += basis[j] * past[j];
            factors[k] = value * cexp(-centre * system->lags[k]);
        }
    }
}
