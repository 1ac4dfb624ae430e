/* Families of equilibria. The null space of the Jacobian gives the directions in which one may
 * extend, and Newton's method from a short way off shows whether it does. Gauss–Newton steps in
 * those directions find the member with given conserved quantities. */
#include "analysis/stability/family.h"

#include "numerics/least-squares.h"

#include <math.h>

enum {
    ITERATIONS = 24,
    HALVINGS = 8,
};

/* Null vectors of the Jacobian at rest, each about as long as the states' scales. */
static double *find_directions(TlEquilibriumSolver *newton, const double *point, size_t *count) {
    const size_t n = newton->size;
    *count = 0;
    if (!tl_equilibrium_solver_linearise(newton, point))
        return NULL;
    tl_equilibrium_solver_scale(newton, point);
    g_autofree double *transposed = g_new(double, n *n);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            transposed[j + n * i] = newton->matrix[i + n * j];
    double *directions = tl_left_null_space(transposed, n, n, 1e-11, count);
    for (size_t k = 0; k < *count; k++)
        for (size_t i = 0; i < n; i++)
            directions[i + n * k] *= newton->scales[i] + fabs(point[i]);
    return directions;
}

static bool extends(TlEquilibriumSolver *newton, const double *point, const double *direction,
                    double step) {
    g_autofree double *moved = g_new0(double, newton->size);
    for (size_t i = 0; i < newton->size; i++)
        moved[i] = point[i] + step * direction[i];
    if (!tl_equilibrium_solver_settle(newton, moved, NULL))
        return false;
    double miss = 0;
    for (size_t i = 0; i < newton->size; i++)
        miss = hypot(miss, (moved[i] - point[i] - step * direction[i]) /
                               (newton->scales[i] + fabs(point[i])));
    return miss < 0.1 * fabs(step);
}

size_t tl_family_dimension(TlEquilibriumSolver *newton, const double *equilibrium) {
    const size_t n = newton->size;
    size_t count = 0;
    g_autofree double *directions = find_directions(newton, equilibrium, &count);
    if (count == 0)
        return 0;
    /* One general combination of the directions stands for them all. */
    for (size_t k = 1; k < count; k++)
        for (size_t i = 0; i < n; i++)
            directions[i] += (0.6 + 0.4 * sin((double)(k * k))) * directions[i + n * k];
    const double step = 1e-3;
    return extends(newton, equilibrium, directions, step) ||
                   extends(newton, equilibrium, directions, -step)
               ? count
               : 0;
}

static double mismatch(const TlConserved *conserved, const double *point, double *differences) {
    tl_conserved_difference(conserved, conserved->experiment->parameters, point, NULL, differences);
    double length = 0;
    for (size_t k = 0; k < conserved->count; k++)
        length = hypot(length, differences[k]);
    return length;
}

/* The shortest move along the family that cancels `differences` to first order. */
static bool find_move(TlEquilibriumSolver *newton, const TlConserved *conserved,
                      const double *point, const double *differences, double *move) {
    const size_t n = newton->size, rows = conserved->count;
    size_t count = 0;
    g_autofree double *directions = find_directions(newton, point, &count);
    if (count == 0)
        return false;
    g_autofree double *slopes = g_new0(double, rows *count + 2 * n);
    double *amounts = slopes + rows * count, *moved = amounts + n;
    const double step = 1e-7;
    for (size_t k = 0; k < count; k++) {
        for (size_t i = 0; i < n; i++)
            moved[i] = point[i] + step * directions[i + n * k];
        mismatch(conserved, moved, slopes + rows * k);
        for (size_t row = 0; row < rows; row++)
            slopes[row + rows * k] = (slopes[row + rows * k] - differences[row]) / step;
    }
    memcpy(amounts, differences, rows * sizeof(double));
    if (!tl_least_squares(slopes, rows, count, 1e-7, amounts))
        return false;
    for (size_t i = 0; i < n; i++) {
        move[i] = 0;
        for (size_t k = 0; k < count; k++)
            move[i] -= amounts[k] * directions[i + n * k];
    }
    return true;
}

bool tl_family_match_run(TlEquilibriumSolver *newton, const TlConserved *conserved,
                         double *equilibrium, TlMonitor *monitor) {
    const size_t n = newton->size;
    if (conserved->count == 0)
        return true;
    g_autofree double *move = g_new0(double, 3 * n);
    double *trial = move + n, *differences = trial + n;
    double best = mismatch(conserved, equilibrium, differences);
    for (int iteration = 0; iteration < ITERATIONS && best > 1e-14; iteration++) {
        if (!find_move(newton, conserved, equilibrium, differences, move))
            break;
        double reached = INFINITY;
        for (int halving = 0; halving < HALVINGS && !(reached < best); halving++) {
            for (size_t i = 0; i < n; i++)
                trial[i] = equilibrium[i] + ldexp(move[i], -halving);
            if (tl_equilibrium_solver_settle(newton, trial, monitor))
                reached = mismatch(conserved, trial, differences);
        }
        if (!(reached < best))
            break;
        best = reached;
        memcpy(equilibrium, trial, n * sizeof(double));
    }
    return best < 1e-9;
}
