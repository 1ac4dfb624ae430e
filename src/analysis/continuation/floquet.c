/* Floquet multipliers. The collocation equations' Jacobian, not wrapped round the period, is block
 * lower triangular, and forward substitution in it takes a piece of the past through one period.
 * That is the monodromy operator, whose largest eigenvalues Arnoldi iteration finds. */
#include "analysis/continuation/floquet.h"

#include "analysis/continuation/defining-system.h"
#include "analysis/continuation/mesh.h"
#include "numerics/arnoldi.h"
#include "numerics/lu.h"

#include <math.h>

enum {
    MOST_PAST_VALUES = 60000,
};

typedef struct {
    TlOperator matrix;
    size_t n, interval_count;
    size_t past;       /* values before those of the phase 0 */
    GArray *entries;   /* that read what is known when their interval begins */
    GPtrArray *blocks; /* of TlLu: the others, for each interval */
    double *scales, *values;
} Monodromy;

static void clear_monodromy(Monodromy *monodromy) {
    g_ptr_array_unref(monodromy->blocks);
    g_free(monodromy->scales);
    g_free(monodromy->values);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Monodromy, clear_monodromy)

static void apply(TlOperator *self, const double *vector, double *image) {
    const Monodromy *monodromy = (const Monodromy *)self;
    const size_t n = monodromy->n, block = n * TL_DEGREE;
    double *present = monodromy->values + monodromy->past;
    for (size_t node = 0; node < self->size; node += n)
        for (size_t i = 0; i < n; i++)
            monodromy->values[node + i] = vector[node + i] * monodromy->scales[i];
    const TlDefiningEntry *entry = &g_array_index(monodromy->entries, TlDefiningEntry, 0);
    const TlDefiningEntry *end = entry + monodromy->entries->len;
    for (size_t interval = 0, row = 0; interval < monodromy->interval_count; interval++) {
        for (; row < block * (interval + 1); row++) {
            double sum = 0;
            for (; entry < end && (size_t)entry->row == row; entry++)
                sum -= entry->value * present[entry->column];
            present[n + row] = sum;
        }
        tl_lu_solve(monodromy->blocks->pdata[interval], present + n + block * interval);
    }
    const double *later = monodromy->values + block * monodromy->interval_count;
    for (size_t node = 0; node < self->size; node += n)
        for (size_t i = 0; i < n; i++)
            image[node + i] = later[node + i] / monodromy->scales[i];
}

/* Moves each interval's own entries out of the list and into its block. */
static bool factorise_blocks(Monodromy *monodromy) {
    const int n = (int)monodromy->n, block = n * TL_DEGREE;
    TlDefiningEntry *entries = &g_array_index(monodromy->entries, TlDefiningEntry, 0);
    guint next = 0, kept = 0;
    int earliest = 0;
    for (int first = 0; first < block * (int)monodromy->interval_count; first += block) {
        TlLu *lu = tl_lu_new((size_t)block, TL_REAL, SIZE_MAX);
        if (!lu)
            return false;
        g_ptr_array_add(monodromy->blocks, lu);
        double *matrix =
            memset(tl_lu_matrix(lu), 0, sizeof(double) * (size_t)block * (size_t)block);
        for (; next < monodromy->entries->len && entries[next].row < first + block; next++) {
            const int column = entries[next].column - n - first;
            earliest = MIN(earliest, entries[next].column);
            if (column < 0)
                entries[kept++] = entries[next];
            else if (column < block)
                matrix[entries[next].row - first + block * column] += entries[next].value;
        }
        if (!tl_lu_factorise(lu))
            return false;
    }
    g_array_set_size(monodromy->entries, kept);
    monodromy->past = (size_t)(n - 1 - earliest) / monodromy->n * monodromy->n;
    return monodromy->past <= MOST_PAST_VALUES;
}

static GArray *monodromy_eigenvalues(const TlEquations *equations, const TlProfile *orbit,
                                     const TlEigenvalueRequest *request) {
    g_autoptr(TlDefiningJacobian) jacobian = tl_defining_jacobian_new(equations, orbit);
    if (!jacobian || jacobian->reads_future)
        return NULL;
    g_auto(Monodromy) monodromy = {
        .n = orbit->state_count,
        .interval_count = orbit->interval_count,
        .entries = jacobian->entries,
        .blocks = g_ptr_array_new_with_free_func((GDestroyNotify)tl_lu_free),
        .scales = tl_equations_scales(equations, orbit),
    };
    if (!factorise_blocks(&monodromy))
        return NULL;
    monodromy.matrix = (TlOperator){monodromy.past + monodromy.n, apply};
    monodromy.values = g_new0(double, monodromy.matrix.size + orbit->node_count * monodromy.n);
    return tl_dominant_eigenvalues(&monodromy.matrix, request);
}

static double complex value_at(const GArray *values, size_t index) {
    return g_array_index(values, double complex, index);
}

static size_t nearest_to_one(const GArray *values) {
    size_t nearest = 0;
    for (size_t k = 1; k < values->len; k++)
        nearest = cabs(value_at(values, k) - 1) < cabs(value_at(values, nearest) - 1) ? k : nearest;
    return nearest;
}

static int largest_first(gconstpointer first, gconstpointer second) {
    const double a = cabs(*(const double complex *)first),
                 b = cabs(*(const double complex *)second);
    return (a < b) - (a > b);
}

/* Takes out `count` multipliers that should be 1, and returns their error. Multipliers that meet in
 * a Jordan block, as at a fold, split by a root of the error, but the coefficients of their
 * polynomial do not. So a further one near 1 is recovered from their sum. */
static double remove_trivial(GArray *values, size_t count) {
    double complex sum = 0, pairs = 0;
    for (size_t k = 0; k < count; k++) {
        if (values->len == 0)
            return INFINITY;
        const size_t nearest = nearest_to_one(values);
        pairs += sum * (value_at(values, nearest) - 1);
        sum += value_at(values, nearest) - 1;
        g_array_remove_index(values, (guint)nearest);
    }
    double complex *next =
        values->len > 0 ? &g_array_index(values, double complex, nearest_to_one(values)) : NULL;
    if (count == 0 || !next || cabs(*next - 1) > 0.05 || fabs(cimag(sum + *next)) > 1e-14)
        return cabs(sum) + cabs(pairs);
    const double error = cabs(pairs + sum * (*next - 1));
    *next = creal(*next + sum);
    g_array_sort(values, largest_first);
    return error;
}

/* By the sums of the leading ones and of their squares, which do not mind a Jordan block. */
static double change_between(const GArray *coarse, const GArray *fine) {
    double complex sum = 0, squares = 0;
    const double size = coarse->len > 0 ? fmax(cabs(value_at(coarse, 0)), 1) : 1;
    for (size_t k = 0; k < MIN(coarse->len, fine->len); k++) {
        const double complex a = value_at(coarse, k), b = value_at(fine, k);
        if (k >= 2 && cabs(a) < 0.5 && cimag(a) >= 0)
            break;
        sum += a - b;
        squares += (a * a - b * b) / size;
    }
    return fmax(fabs(creal(sum)), fabs(creal(squares)) / 2);
}

GArray *tl_floquet_multipliers(const TlEquations *equations, const TlProfile *orbit, size_t count,
                               double negligible, double *error) {
    const size_t trivial = equations->conserved->count + (orbit->cycles == 0);
    const TlEigenvalueRequest request = {0.95, negligible, count + trivial, 80 + 8 * count,
                                         MAX(trivial + 1, 2)};
    g_autoptr(GArray) values = monodromy_eigenvalues(equations, orbit, &request);
    if (!values)
        return NULL;
    *error = remove_trivial(values, trivial);
    if (orbit->cycles == 0)
        return g_steal_pointer(&values);
    g_autoptr(TlProfile) finer = tl_mesh_bisect(orbit);
    GArray *better = monodromy_eigenvalues(equations, finer, &request);
    if (better)
        *error = remove_trivial(better, trivial) + change_between(values, better);
    return better;
}
