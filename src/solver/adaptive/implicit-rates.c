/* Where a neutral delay vanishes, the rates p solve p = f(t, y, p). This is Newton's method on the
 * rates that neutral terms read, with a Jacobian by finite differences. */
#include "solver/adaptive/implicit-rates.h"

#include "numerics/lu.h"
#include "numerics/newton.h"

#include <math.h>

/* Of the residual, beside the rates; where it no longer falls, rounding is to blame. */
static const double SOLVED = 1e-14, STALLED = 1e-9;

/* A point is the unknown rates, then their residuals, then all the rates that result. */
struct TlImplicitRates {
    TlNewtonSystem newton;
    TlSystem *system;
    size_t *states; /* of the unknowns */
    double *rates;  /* what the delays read, by state */
    double *scales;
    TlLu *lu;
    bool has_factors;
    double time;
};

static void evaluate(TlImplicitRates *solver, double *point) {
    const size_t count = solver->newton.size;
    for (size_t k = 0; k < count; k++)
        solver->rates[solver->states[k]] = point[k];
    tl_system_run(solver->system, solver->time, point + 2 * count);
    for (size_t k = 0; k < count; k++)
        point[count + k] = point[k] - point[2 * count + solver->states[k]];
}

static double norm_of(const TlImplicitRates *solver, const double *point) {
    double norm = 0;
    for (size_t k = 0; k < solver->newton.size; k++)
        norm += fabs(point[solver->newton.size + k]) / solver->scales[k];
    return norm;
}

static bool is_solved(TlNewtonSystem *newton) {
    return norm_of((TlImplicitRates *)newton, newton->point) <= SOLVED;
}

static double measure(TlNewtonSystem *newton) {
    TlImplicitRates *solver = (TlImplicitRates *)newton;
    evaluate(solver, newton->trial);
    const double norm = norm_of(solver, newton->trial);
    return norm <= SOLVED ? 0 : norm;
}

static double correct(TlNewtonSystem *newton, bool is_fresh) {
    TlImplicitRates *solver = (TlImplicitRates *)newton;
    const size_t count = newton->size;
    for (size_t j = 0; is_fresh && j < count; j++) {
        const double change = 1e-7 * solver->scales[j];
        memcpy(newton->trial, newton->point, count * sizeof(double));
        newton->trial[j] += change;
        evaluate(solver, newton->trial);
        for (size_t k = 0; k < count; k++)
            tl_lu_matrix(solver->lu)[k + count * j] =
                (newton->trial[count + k] - newton->point[count + k]) / change;
    }
    if (is_fresh)
        solver->has_factors = tl_lu_factorise(solver->lu);
    if (!solver->has_factors)
        return NAN;
    memcpy(newton->correction, newton->point + count, count * sizeof(double));
    tl_lu_solve(solver->lu, newton->correction);
    return norm_of(solver, newton->point);
}

TlImplicitRates *tl_implicit_rates_new(TlSystem *system) {
    const size_t n = system->state_count;
    g_autofree bool *is_read = g_new0(bool, n);
    for (size_t d = 0; d < system->delays.count; d++)
        is_read[system->delays.lags[d].state] |= system->delays.lags[d].order > 0;
    size_t *states = g_new(size_t, n), count = 0;
    for (size_t i = 0; i < n; i++)
        if (is_read[i])
            states[count++] = i;
    TlImplicitRates *solver = g_new(TlImplicitRates, 1);
    *solver = (TlImplicitRates){.newton = {.size = count,
                                           .most_iterations = 40,
                                           .most_halvings = 8,
                                           .point = g_new(double, 2 * count + n),
                                           .trial = g_new(double, 2 * count + n),
                                           .correction = g_new(double, count),
                                           .is_solved = is_solved,
                                           .correct = correct,
                                           .measure = measure},
                                .system = system,
                                .states = states,
                                .rates = g_new0(double, n),
                                .scales = g_new(double, count),
                                .lu = tl_lu_new(count, TL_REAL, 64 << 20)};
    return solver;
}

void tl_implicit_rates_free(TlImplicitRates *solver) {
    g_free(solver->newton.point);
    g_free(solver->newton.trial);
    g_free(solver->newton.correction);
    g_free(solver->states);
    g_free(solver->rates);
    g_free(solver->scales);
    g_clear_pointer(&solver->lu, tl_lu_free);
    g_free(solver);
}

bool tl_implicit_rates_solve(TlImplicitRates *solver, double time, double *rates) {
    TlSystem *system = solver->system;
    TlNewtonSystem *newton = &solver->newton;
    const double span = system->experiment->end - system->experiment->start;
    solver->time = time;
    system->delays.rates = solver->rates;
    for (size_t k = 0; k < newton->size; k++)
        newton->point[k] = tl_segment_slope(system->delays.guess, solver->states[k], time);
    evaluate(solver, newton->point);
    for (size_t k = 0; k < newton->size; k++)
        solver->scales[k] = fabs(newton->point[k]) + fabs(rates[solver->states[k]]) +
                            1e-3 * system->peaks[solver->states[k]] / span + 1e-280;
    const bool has_solution = solver->lu && (tl_newton_iterate(newton) == TL_NEWTON_SOLVED ||
                                             norm_of(solver, newton->point) <= STALLED);
    system->delays.rates = NULL;
    memcpy(rates, newton->point + 2 * newton->size, system->state_count * sizeof(double));
    return has_solution;
}
