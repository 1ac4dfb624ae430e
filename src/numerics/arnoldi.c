/* The largest eigenvalues of a matrix whose others cluster at 0, by block Arnoldi iteration in
 * Ruhe's form. Such a spectrum needs no restarts. ARPACK is not used since it is not thread-safe.
 */
#include "numerics/arnoldi.h"

#include "numerics/eigenvalues.h"

#include <lapacke.h>
#include <math.h>

typedef struct {
    TlOperator *matrix;
    size_t block, steps, count; /* images taken, and vectors in the basis */
    size_t rows;                /* of `projection` */
    double *basis, *projection;
    GRand *random;
} Krylov;

static double dot(const double *a, const double *b, size_t size) {
    double even = 0, odd = size % 2 ? a[size - 1] * b[size - 1] : 0;
    for (size_t i = 0; i + 1 < size; i += 2) {
        even += a[i] * b[i];
        odd += a[i + 1] * b[i + 1];
    }
    return even + odd;
}

/* Gram–Schmidt, twice, on the vector after the basis. Returns the length that is left. */
static double orthogonalise(const Krylov *krylov, double *shares) {
    const size_t size = krylov->matrix->size;
    double *vector = krylov->basis + size * krylov->count;
    for (size_t k = 0; k < 2 * krylov->count; k++) {
        const double *other = krylov->basis + size * (k % krylov->count);
        const double share = dot(other, vector, size);
        for (size_t i = 0; i < size; i++)
            vector[i] -= share * other[i];
        if (shares)
            shares[k % krylov->count] += share;
    }
    return sqrt(dot(vector, vector, size));
}

static void append(Krylov *krylov, double length) {
    const size_t size = krylov->matrix->size;
    double *vector = krylov->basis + size * krylov->count++;
    for (size_t i = 0; i < size; i++)
        vector[i] /= length;
}

static void append_random(Krylov *krylov) {
    const size_t size = krylov->matrix->size;
    for (size_t i = 0; i < size; i++)
        krylov->basis[i + size * krylov->count] = g_rand_int(krylov->random) / 0x1p31 - 1;
    append(krylov, orthogonalise(krylov, NULL));
}

static void grow(Krylov *krylov, size_t steps) {
    const size_t size = krylov->matrix->size;
    krylov->basis = g_renew(double, krylov->basis, size *(steps + krylov->block + 1));
    while (krylov->count < krylov->block)
        append_random(krylov);
    for (; krylov->steps < steps; krylov->steps++) {
        double *image = krylov->basis + size * krylov->count;
        double *column = krylov->projection + krylov->rows * krylov->steps;
        krylov->matrix->apply(krylov->matrix, krylov->basis + size * krylov->steps, image);
        const double before = sqrt(dot(image, image, size)), length = orthogonalise(krylov, column);
        if (krylov->count == size)
            continue;
        if (length > 1e-15 * before) {
            column[krylov->count] = length;
            append(krylov, length);
        } else {
            append_random(krylov);
        }
    }
}

typedef struct {
    double complex value;
    double residual;
} Ritz;

static int largest_first(const void *first, const void *second) {
    const double complex a = ((const Ritz *)first)->value, b = ((const Ritz *)second)->value;
    if (cabs(a) != cabs(b))
        return cabs(a) > cabs(b) ? -1 : 1;
    return (cimag(a) < cimag(b)) - (cimag(a) > cimag(b));
}

/* The eigenvalues of the projection, largest first. NULL if LAPACK fails. */
static Ritz *find_ritz_values(const Krylov *krylov) {
    const size_t m = krylov->steps;
    g_autofree double *square = g_new0(double, 2 * m * (m + 1));
    double *vectors = square + m * m, *real = vectors + m * m, *imaginary = real + m;
    for (size_t j = 0; j < m; j++)
        memcpy(square + m * j, krylov->projection + krylov->rows * j, m * sizeof(double));
    const lapack_int order = (lapack_int)m;
    if (!tl_all_finite(square, m * m) ||
        LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'V', order, square, order, real, imaginary, NULL, 1,
                      vectors, order) != 0)
        return NULL;
    Ritz *values = g_new0(Ritz, m);
    for (size_t j = 0; j < m; j++) {
        values[j].value = real[j] + I * imaginary[j];
        const size_t first = imaginary[j] < 0 ? j - 1 : j, last = imaginary[j] > 0 ? j + 1 : j;
        for (size_t row = m; row < krylov->count; row++)
            for (size_t part = first; part <= last; part++) {
                double sum = 0;
                for (size_t k = 0; k < m; k++)
                    sum += krylov->projection[row + krylov->rows * k] * vectors[k + m * part];
                values[j].residual = hypot(values[j].residual, sum);
            }
    }
    qsort(values, m, sizeof *values, largest_first);
    return values;
}

/* NULL unless all the wanted ones have converged. */
static GArray *take_wanted(const Ritz *values, size_t count, const TlEigenvalueRequest *request) {
    g_autoptr(GArray) taken = g_array_new(FALSE, FALSE, sizeof(double complex));
    const double tolerance = 1e-12 * fmax(cabs(values[0].value), 1);
    for (size_t j = 0; j < count; j++) {
        const double modulus = cabs(values[j].value);
        if (modulus < request->all_above && cimag(values[j].value) >= 0 &&
            (j >= request->count || modulus < request->negligible))
            break;
        if (values[j].residual > tolerance)
            return NULL;
        g_array_append_val(taken, values[j].value);
    }
    return g_steal_pointer(&taken);
}

GArray *tl_dominant_eigenvalues(TlOperator *matrix, const TlEigenvalueRequest *request) {
    const size_t most = MIN(matrix->size, request->most_steps),
                 block = MIN(request->multiplicity, most);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autofree double *projection = g_new0(double, (most + block) * most);
    Krylov krylov = {matrix, block, .rows = most + block, .projection = projection, random};
    GArray *found = NULL;
    for (size_t steps = 6 * block + request->count; !found && krylov.steps < most;
         steps += steps / 2) {
        grow(&krylov, MIN(steps, most));
        g_autofree Ritz *values = find_ritz_values(&krylov);
        if (!values)
            break;
        found = take_wanted(values, krylov.steps, request);
    }
    g_free(krylov.basis);
    return found;
}
