/* r(v) = v − v₁ − ℓθ f(t, v) = 0 by damped Newton's method. Through integrals and implicit rates f
 * is no formula, so its Jacobian comes from differences, a colour of columns at a time. */
#include "solver/theta/split/difference-newton.h"

#include "numerics/newton.h"
#include "solver/theta/newton-matrix.h"

#include <string.h>

enum {
    MOST_ITERATIONS = 50,
    MOST_HALVINGS = 20,
    BYTES_FOR_AN_ENTRY = 64,
};

/* Of a residual, relative to its terms: what counts as a root, and what does if no more is to be
 * had, as when a quadrature rounds coarsely. */
static const double ROOT = 8 * DBL_EPSILON, NEAR_ROOT = 1e-9;

/* A point is v, then f(v). */
struct TlDifferenceNewton {
    TlNewtonSystem system;
    TlSubstep *step;
    double time;
    TlPattern *pattern;
    size_t *colours, colour_count;
    double *numbers, *sizes, *jacobian;
    TlLu *lu;
    bool has_jacobian, is_damped;
    double factored_weight; /* NaN without factors */
};

/* An integral may read any state. */
static TlPattern *pattern_of(const TlScheme *scheme, size_t most_bytes) {
    const size_t n = scheme->model->state_count;
    if (scheme->model->integral_count == 0)
        return tl_newton_matrix_pattern(scheme, true, most_bytes);
    if (n * n > most_bytes / BYTES_FOR_AN_ENTRY)
        return NULL;
    g_autofree TlPatternEntry *entries = g_new(TlPatternEntry, n * n);
    for (size_t i = 0; i < n * n; i++)
        entries[i] = (TlPatternEntry){(int)(i % n), (int)(i / n)};
    return tl_pattern_new(n, entries, n * n);
}

static bool evaluate(TlDifferenceNewton *newton, double *point) {
    TlSubstep *step = newton->step;
    tl_substep_set_front(step, newton->time, point);
    bool is_finite = tl_substep_find_rates(step);
    for (size_t i = 0; i < step->n; i++) {
        point[step->n + i] = step->front_rates[i];
        is_finite &= isfinite(step->front_rates[i]) != 0;
    }
    return is_finite;
}

static double residual(const TlDifferenceNewton *newton, const double *point, size_t i) {
    return point[i] - newton->step->v1[i] - newton->step->weight * point[newton->step->n + i];
}

/* Each equation counts by the size of its own terms at the iterate, so units do not matter. */
static void find_sizes(TlDifferenceNewton *newton) {
    const TlSubstep *step = newton->step;
    const double *point = newton->system.point;
    const TlPattern *pattern = newton->pattern;
    for (size_t i = 0; i < step->n; i++)
        newton->sizes[i] = fabs(point[i]) + fabs(step->v1[i]) +
                           step->weight * fabs(point[step->n + i]) + DBL_MIN / DBL_EPSILON;
    for (size_t j = 0; newton->has_jacobian && j < step->n; j++)
        for (int entry = pattern->starts[j]; entry < pattern->starts[j + 1]; entry++)
            newton->sizes[pattern->rows[entry]] +=
                step->weight * fabs(newton->jacobian[entry] * point[j]);
}

static double norm_at(const TlDifferenceNewton *newton, const double *point) {
    double norm = 0;
    for (size_t i = 0; i < newton->step->n; i++)
        norm = fmax(norm, fabs(residual(newton, point, i)) / newton->sizes[i]);
    return norm;
}

static bool is_solved(TlNewtonSystem *system) {
    TlDifferenceNewton *newton = (TlDifferenceNewton *)system;
    find_sizes(newton);
    return norm_at(newton, system->point) <= ROOT;
}

static double measure(TlNewtonSystem *system) {
    TlDifferenceNewton *newton = (TlDifferenceNewton *)system;
    if (!evaluate(newton, system->trial))
        return NAN;
    const double norm = norm_at(newton, system->trial);
    return norm <= ROOT ? 0 : norm;
}

/* Where a derivative is undefined, the iteration does without it. */
static void find_jacobian(TlDifferenceNewton *newton) {
    const TlSubstep *step = newton->step;
    const size_t n = step->n;
    const TlPattern *pattern = newton->pattern;
    const double *point = newton->system.point;
    double *moved = newton->system.trial;
    for (size_t colour = 0; colour < newton->colour_count; colour++) {
        for (size_t j = 0; j < n; j++) {
            const double size = fabs(point[j]) > 0 ? fabs(point[j]) + fabs(step->v1[j])
                                                   : fabs(residual(newton, point, j));
            moved[j] = point[j];
            if (newton->colours[j] == colour)
                moved[j] += sqrt(DBL_EPSILON) * (size > 0 ? size : 1);
        }
        evaluate(newton, moved);
        for (size_t j = 0; j < n; j++) {
            for (int entry = pattern->starts[j];
                 newton->colours[j] == colour && entry < pattern->starts[j + 1]; entry++) {
                const size_t row = n + (size_t)pattern->rows[entry];
                const double slope = (moved[row] - point[row]) / (moved[j] - point[j]);
                newton->jacobian[entry] = isfinite(slope) ? slope : 0;
            }
        }
    }
    newton->has_jacobian = true;
    newton->factored_weight = NAN;
}

static bool factorise(TlDifferenceNewton *newton) {
    const TlPattern *pattern = newton->pattern;
    const double weight = newton->step->weight;
    if (fabs(weight - newton->factored_weight) <= 1e-6 * weight)
        return true;
    double *matrix = tl_lu_matrix(newton->lu);
    for (size_t j = 0; j < pattern->size; j++)
        for (int entry = pattern->starts[j]; entry < pattern->starts[j + 1]; entry++)
            matrix[entry] = ((size_t)pattern->rows[entry] == j) - weight * newton->jacobian[entry];
    newton->factored_weight = tl_lu_factorise(newton->lu) ? weight : NAN;
    return !isnan(newton->factored_weight);
}

static double correct(TlNewtonSystem *system, bool is_fresh) {
    TlDifferenceNewton *newton = (TlDifferenceNewton *)system;
    if (is_fresh) {
        find_jacobian(newton);
        find_sizes(newton);
    }
    if (!newton->has_jacobian || !factorise(newton))
        return NAN;
    for (size_t i = 0; i < system->size; i++)
        system->correction[i] = residual(newton, system->point, i);
    tl_lu_solve(newton->lu, system->correction);
    return is_fresh && !newton->is_damped ? INFINITY : norm_at(newton, system->point);
}

static bool iterate(TlDifferenceNewton *newton) {
    TlNewtonSystem *system = &newton->system;
    memcpy(system->point, newton->step->y, system->size * sizeof(double));
    return evaluate(newton, system->point) && (tl_newton_iterate(system) == TL_NEWTON_SOLVED ||
                                               norm_at(newton, system->point) <= NEAR_ROOT);
}

/* Damping finds the nearest root; without it the iteration may leap, as at a relaxation's jump. */
bool tl_difference_newton_solve(TlDifferenceNewton *newton, double time) {
    newton->time = time;
    for (int attempt = 0; attempt < 2; attempt++) {
        newton->is_damped = attempt == 0;
        if (iterate(newton)) {
            tl_substep_set_front(newton->step, time, newton->system.point);
            return true;
        }
        newton->has_jacobian = false;
    }
    return false;
}

TlDifferenceNewton *tl_difference_newton_new(TlSubstep *step) {
    const size_t n = step->n, most_bytes = step->mesh->ring->most_bytes;
    g_autoptr(TlPattern) pattern = pattern_of(step->mesh->scheme, most_bytes);
    TlLu *lu = pattern ? tl_lu_new_sparse(pattern, TL_REAL, most_bytes) : NULL;
    if (!lu)
        return NULL;
    double *numbers = g_new0(double, 6 * n + tl_pattern_count(pattern));
    TlDifferenceNewton *newton = g_new(TlDifferenceNewton, 1);
    *newton = (TlDifferenceNewton){
        .system = {n, MOST_ITERATIONS, MOST_HALVINGS, .point = numbers, .trial = numbers + 2 * n,
                   .correction = numbers + 4 * n, .is_solved = is_solved, .correct = correct,
                   .measure = measure},
        .step = step,
        .pattern = g_steal_pointer(&pattern),
        .colours = g_new(size_t, n),
        .numbers = numbers,
        .sizes = numbers + 5 * n,
        .jacobian = numbers + 6 * n,
        .lu = lu,
    };
    newton->colour_count = tl_pattern_colour(newton->pattern, newton->colours);
    return newton;
}

void tl_difference_newton_free(TlDifferenceNewton *newton) {
    tl_lu_free(newton->lu);
    tl_pattern_free(newton->pattern);
    g_free(newton->colours);
    g_free(newton->numbers);
    g_free(newton);
}
