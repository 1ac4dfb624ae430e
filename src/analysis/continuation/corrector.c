/* The corrector of pseudo-arclength continuation: simplified Newton's method with sparse LU. An
 * orbit's phase is fixed by the integral condition ∫ (u − u₀)·u₀′ = 0, or its period by the
 * forcing. The norm of a residual is that of the correction that it asks for. */
#include "analysis/continuation/corrector.h"

#include "numerics/lu.h"
#include "numerics/newton.h"

#include <math.h>

enum {
    MOST_ITERATIONS = 24,
    MOST_FACTORISATIONS = 5,
    MOST_BYTES = 64 << 20,
};

static const double TOLERANCE = 1e-11;
/* Near a singular point rounding stops the iteration sooner. */
static const double LOOSEST_TOLERANCE = 1e-7;

struct TlBordered {
    TlPattern *pattern;
    TlLu *lu;
    double *vector;
    size_t states, shift; /* see turn_rows */
};

static void write_period_row(const TlEquations *equations, const TlProfile *profile,
                             const double *metric, double *row) {
    const size_t n = profile->state_count, period = profile->size - 3;
    if (profile->interval_count > 0 && profile->cycles == 0) {
        for (size_t node = 0; node < profile->node_count; node++) {
            TlStencil stencil;
            tl_profile_stencil(profile, tl_profile_node_phase(profile, node), &stencil);
            for (size_t i = 0; i < n; i++)
                row[i + n * node] = metric[i + n * node] * tl_stencil_slope(&stencil, profile, i);
        }
        return;
    }
    double forcing[3] = {0};
    if (profile->cycles > 0)
        tl_equations_forcing(equations, profile->parameters, forcing);
    row[period] = 1;
    for (size_t i = 1; i < 3; i++)
        row[period + i] = -(profile->cycles * forcing[i]);
}

/* The last three rows, one after another. */
static double *condition_rows(const TlEquations *equations, const TlProfile *profile,
                              const double *metric, const TlHyperplane planes[2]) {
    const size_t size = profile->size;
    double *rows = g_new0(double, 3 * size);
    write_period_row(equations, profile, metric, rows);
    for (size_t k = 0; k < 2; k++) {
        double *row = rows + (k + 1) * size;
        for (size_t i = 0; planes[k].normal && i < size; i++)
            row[i] = metric[i] * planes[k].normal->values[i];
        if (!planes[k].normal)
            row[size - 2 + planes[k].parameter] = 1;
    }
    return rows;
}

static void add_entry(GArray *entries, size_t row, size_t column, double value) {
    if (value != 0)
        g_array_append_vals(entries, &(TlDefiningEntry){(int)row, (int)column, value}, 1);
}

/* The whole matrix, with the past wrapped round the period. NULL if it is undefined. */
static GArray *list_entries(const TlEquations *equations, const TlProfile *profile,
                            const double *conditions) {
    g_autoptr(TlDefiningJacobian) jacobian = tl_defining_jacobian_new(equations, profile);
    if (!jacobian)
        return NULL;
    const size_t states = profile->node_count * profile->state_count, rows = jacobian->row_count;
    GArray *entries = g_array_ref(jacobian->entries);
    for (guint k = 0; k < entries->len; k++) {
        int *column = &g_array_index(entries, TlDefiningEntry, k).column;
        if (*column < 0 || *column >= (int)states)
            *column = (*column % (int)states + (int)states) % (int)states;
    }
    for (size_t column = 0; column < jacobian->border_count; column++)
        for (size_t row = 0; row < rows; row++)
            add_entry(entries, row, states + column, jacobian->border[row + rows * column]);
    for (size_t row = states; row < rows; row++)
        for (size_t column = 0; column < states; column++)
            add_entry(entries, row, column, jacobian->conserved[column + states * (row - states)]);
    for (size_t row = 0; row < 3; row++)
        for (size_t column = 0; column < profile->size; column++)
            add_entry(entries, rows + row, column, conditions[column + profile->size * row]);
    return entries;
}

/* A full row that is taken as a pivot early fills the factors. KLU scales each row by its largest
 * entry, so these get a large one, in the column of a further unknown that is held at 0. */
static void hold_back_full_rows(GArray *entries, const TlProfile *profile) {
    const size_t first = profile->node_count * profile->state_count;
    g_autofree double *largest = g_new0(double, profile->size - first);
    for (guint k = 0; k < entries->len; k++) {
        const TlDefiningEntry *entry = &g_array_index(entries, TlDefiningEntry, k);
        if ((size_t)entry->row >= first)
            largest[(size_t)entry->row - first] =
                MAX(largest[(size_t)entry->row - first], fabs(entry->value));
    }
    for (size_t row = first; row < profile->size; row++)
        add_entry(entries, row, profile->size, 1e3 * largest[row - first]);
    add_entry(entries, profile->size, profile->size, 1);
}

/* KLU prefers the diagonal. With each Gauss point's equations opposite the node after it,
 * elimination runs forwards in time; backwards a strongly damped state would grow like e^(|λ|T). */
static void turn_rows(const TlBordered *bordered, GArray *entries) {
    for (guint k = 0; k < entries->len; k++) {
        int *row = &g_array_index(entries, TlDefiningEntry, k).row;
        if ((size_t)*row < bordered->states)
            *row += (int)bordered->shift -
                    ((size_t)*row + bordered->shift < bordered->states ? 0 : (int)bordered->states);
    }
}

static TlBordered *factorise(const TlEquations *equations, const TlProfile *profile,
                             const double *conditions) {
    g_autoptr(GArray) list = list_entries(equations, profile, conditions);
    if (!list)
        return NULL;
    g_autoptr(TlBordered) bordered = g_new0(TlBordered, 1);
    bordered->shift = profile->state_count;
    bordered->states = profile->node_count * profile->state_count;
    turn_rows(bordered, list);
    hold_back_full_rows(list, profile);
    const TlDefiningEntry *entries = &g_array_index(list, TlDefiningEntry, 0);
    g_autofree TlPatternEntry *places = g_new(TlPatternEntry, list->len);
    for (guint k = 0; k < list->len; k++)
        places[k] = (TlPatternEntry){entries[k].row, entries[k].column};
    bordered->pattern = tl_pattern_new(profile->size + 1, places, list->len);
    bordered->vector = g_new0(double, profile->size + 1);
    bordered->lu = tl_lu_new_sparse(bordered->pattern, TL_REAL, MOST_BYTES);
    if (!bordered->lu)
        return NULL;
    double *matrix = tl_lu_matrix(bordered->lu);
    memset(matrix, 0, tl_pattern_count(bordered->pattern) * sizeof(double));
    for (guint k = 0; k < list->len; k++)
        matrix[tl_pattern_find(bordered->pattern, (size_t)entries[k].row,
                               (size_t)entries[k].column)] += entries[k].value;
    return tl_lu_factorise(bordered->lu) ? g_steal_pointer(&bordered) : NULL;
}

TlBordered *tl_bordered_new(const TlEquations *equations, const TlProfile *profile,
                            const TlHyperplane planes[2]) {
    g_autofree double *metric = tl_equations_metric(equations, profile);
    g_autofree double *conditions = condition_rows(equations, profile, metric, planes);
    return factorise(equations, profile, conditions);
}

void tl_bordered_free(TlBordered *bordered) {
    g_clear_pointer(&bordered->lu, tl_lu_free);
    tl_pattern_free(bordered->pattern);
    g_free(bordered->vector);
    g_free(bordered);
}

void tl_bordered_solve(const TlBordered *bordered, double *vector) {
    const size_t size = bordered->pattern->size - 1;
    const size_t moved = bordered->states - bordered->shift;
    memcpy(bordered->vector, vector, size * sizeof(double));
    memcpy(bordered->vector + bordered->shift, vector, moved * sizeof(double));
    memcpy(bordered->vector, vector + moved, bordered->shift * sizeof(double));
    tl_lu_solve(bordered->lu, bordered->vector);
    memcpy(vector, bordered->vector, size * sizeof(double));
}

typedef struct {
    TlNewtonSystem system;
    const TlEquations *equations;
    const TlHyperplane *planes;
    const TlProfile *guess;
    TlProfile *scratch;
    const double *metric, *conditions;
    TlBordered *bordered;
    int factorisations;
    double *next; /* the correction at the last point that was measured */
    const double *measured;
    double norm, norm_at_point;
} Corrector;

static double norm_of(const Corrector *corrector, const double *vector) {
    double sum = 0;
    for (size_t i = 0; i < corrector->system.size; i++)
        sum += corrector->metric[i] * vector[i] * vector[i];
    return sqrt(sum);
}

/* A fixed parameter keeps its bits, so that a delay of 0 does not become negative. */
static const TlProfile *profile_at(const Corrector *corrector, const double *point) {
    TlProfile *profile = corrector->scratch;
    memcpy(profile->values, point, profile->size * sizeof(double));
    for (size_t k = 0; k < 2; k++) {
        const size_t parameter = corrector->planes[k].parameter;
        if (!corrector->planes[k].normal)
            profile->parameters[parameter] = corrector->guess->parameters[parameter];
    }
    return profile;
}

/* The linear conditions hold at the guess, and so at every iterate. */
static bool write_residual(const Corrector *corrector, const double *point, double *residual) {
    const TlProfile *profile = profile_at(corrector, point);
    double *conditions = residual + profile->size - 3;
    memset(conditions, 0, 3 * sizeof(double));
    if (profile->cycles > 0) {
        double forcing[3];
        tl_equations_forcing(corrector->equations, profile->parameters, forcing);
        conditions[0] = *profile->period - profile->cycles * forcing[0];
    }
    return tl_defining_residual(corrector->equations, profile, residual);
}

static double measure_at(Corrector *corrector, const double *point) {
    corrector->measured = point;
    if (!write_residual(corrector, point, corrector->next))
        return corrector->norm = NAN;
    tl_bordered_solve(corrector->bordered, corrector->next);
    return corrector->norm = norm_of(corrector, corrector->next);
}

static double measure(TlNewtonSystem *system) {
    const double norm = measure_at((Corrector *)system, system->trial);
    return norm < TOLERANCE ? 0 : norm;
}

static bool is_solved(TlNewtonSystem *system) {
    return ((Corrector *)system)->norm < TOLERANCE;
}

static double correct(TlNewtonSystem *system, bool is_fresh) {
    Corrector *corrector = (Corrector *)system;
    if (is_fresh) {
        g_clear_pointer(&corrector->bordered, tl_bordered_free);
        if (corrector->factorisations++ < MOST_FACTORISATIONS)
            corrector->bordered = factorise(
                corrector->equations, profile_at(corrector, system->point), corrector->conditions);
    }
    if (!corrector->bordered)
        return NAN;
    if (is_fresh || corrector->measured != system->point)
        measure_at(corrector, system->point);
    memcpy(system->correction, corrector->next, system->size * sizeof(double));
    corrector->norm_at_point = corrector->norm;
    /* Factors cost many residuals, so old ones serve even if they contract slowly. */
    return is_fresh ? fmax(corrector->norm, TOLERANCE) : 8 * corrector->norm;
}

/* The factors may be those of an earlier iterate, which iterative refinement makes up for. */
static TlProfile *find_tangent(Corrector *corrector, const GArray *entries, size_t plane) {
    const size_t size = corrector->system.size;
    TlProfile *tangent = tl_profile_copy(corrector->scratch);
    tl_profile_scale(tangent, 0);
    double *change = corrector->next, before = INFINITY;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        memset(change, 0, size * sizeof(double));
        change[size - 2 + plane] = 1;
        for (guint k = 0; iteration > 0 && k < entries->len; k++) {
            const TlDefiningEntry *entry = &g_array_index(entries, TlDefiningEntry, k);
            change[entry->row] -= entry->value * tangent->values[entry->column];
        }
        tl_bordered_solve(corrector->bordered, change);
        const double norm = norm_of(corrector, change);
        if (iteration > 0 && !(norm < before))
            break;
        for (size_t i = 0; i < size; i++)
            tangent->values[i] += change[i];
        if (norm * norm < 1e-9 * before * norm_of(corrector, tangent->values) && iteration > 0)
            break;
        before = norm;
    }
    tl_metric_normalise(corrector->metric, tangent);
    return tangent;
}

/* Where the matrix is singular to the last bit, as at a branch point of a trivial solution. */
static TlProfile *normal_as_tangent(const Corrector *corrector, size_t plane) {
    const TlHyperplane *given = &corrector->planes[plane];
    TlProfile *tangent = tl_profile_copy(given->normal ? given->normal : corrector->guess);
    if (!given->normal) {
        tl_profile_scale(tangent, 0);
        tangent->parameters[given->parameter] = 1;
    }
    tl_metric_normalise(corrector->metric, tangent);
    return tangent;
}

static bool is_exact(Corrector *corrector) {
    bool is_zero = write_residual(corrector, corrector->system.point, corrector->next);
    for (size_t i = 0; i < corrector->system.size; i++)
        is_zero &= corrector->next[i] == 0;
    return is_zero;
}

static bool iterate(Corrector *corrector) {
    TlNewtonSystem *system = &corrector->system;
    if (tl_newton_iterate(system) != TL_NEWTON_SOLVED)
        return corrector->norm_at_point < LOOSEST_TOLERANCE || is_exact(corrector);
    for (size_t i = 0; i < system->size; i++)
        system->point[i] -= corrector->next[i];
    return true;
}

bool tl_correct(const TlEquations *equations, TlProfile *profile, const TlHyperplane *planes,
                TlProfile *tangents[2]) {
    const size_t size = profile->size;
    g_autoptr(TlProfile) scratch = tl_profile_copy(profile);
    g_autofree double *metric = tl_equations_metric(equations, profile);
    g_autofree double *conditions = condition_rows(equations, profile, metric, planes);
    g_autofree double *block = g_new0(double, 4 * size);
    memcpy(block, profile->values, size * sizeof(double));
    Corrector corrector = {{size, MOST_ITERATIONS, 2, block, block + size, block + 2 * size,
                            is_solved, correct, measure},
                           equations,
                           planes,
                           profile,
                           scratch,
                           metric,
                           conditions,
                           .next = block + 3 * size,
                           .norm = NAN,
                           .norm_at_point = NAN};
    bool has_converged = iterate(&corrector);
    if (has_converged)
        memcpy(profile->values, profile_at(&corrector, corrector.system.point)->values,
               size * sizeof(double));
    if (has_converged && tangents) {
        if (!corrector.bordered)
            corrector.bordered = factorise(equations, profile, conditions);
        g_autoptr(GArray) entries = list_entries(equations, profile, conditions);
        has_converged = entries != NULL;
        for (size_t k = 0; has_converged && k < 2; k++)
            tangents[k] = corrector.bordered && k < equations->range_count
                              ? find_tangent(&corrector, entries, k)
                              : normal_as_tangent(&corrector, k);
    }
    g_clear_pointer(&corrector.bordered, tl_bordered_free);
    return has_converged;
}
