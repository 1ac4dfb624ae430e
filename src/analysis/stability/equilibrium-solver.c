/* One equilibrium, f(y, y, …, y) = 0, by damped Newton's method with least-squares steps. */
#include "analysis/stability/equilibrium-solver.h"

#include "numerics/eigenvalues.h"
#include "numerics/least-squares.h"
#include "numerics/newton.h"

#include <math.h>
#include <string.h>

enum {
    NEWTON_ITERATIONS = 120,
    HALVINGS = 11,
};

static double read_present(TlPastReader *self, TlNodeId node, size_t state,
                           double time G_GNUC_UNUSED) {
    const TlEquilibriumSolver *newton = (const TlEquilibriumSolver *)self;
    return tl_graph_node(newton->experiment->model->graph, node).order > 0 ? 0
                                                                           : newton->point[state];
}

TlEquilibriumSolver tl_equilibrium_solver_make(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    const size_t n = model->state_count;
    g_autofree TlNodeId *rates = g_new(TlNodeId, n);
    for (size_t i = 0; i < n; i++)
        rates[i] = model->states[i].rate;
    TlEquilibriumSolver newton = {.past = {read_present}, .experiment = experiment, .size = n};
    newton.equations = tl_formulas_of(model->graph, rates, n, experiment->parameters);
    newton.jacobian = tl_jacobian_new(experiment);
    newton.system = tl_linear_system_new(n, model->delay_count);
    newton.scales = g_new0(double, n *(n + 5));
    newton.weights = newton.scales + n;
    newton.rates = newton.weights + n;
    newton.step = newton.rates + n;
    newton.trial = newton.step + n;
    newton.matrix = newton.trial + n;
    g_autofree TlNodeId *lags = g_new(TlNodeId, model->delay_count);
    for (size_t d = 0; d < model->delay_count; d++) {
        newton.system->states[d] = model->delays[d].state;
        newton.system->is_neutral[d] = model->delays[d].order > 0 && model->delays[d].in_equations;
        lags[d] = model->delays[d].lag;
    }
    newton.lags = tl_formulas_of(model->graph, lags, model->delay_count, experiment->parameters);
    return newton;
}

void tl_equilibrium_solver_clear(TlEquilibriumSolver *newton) {
    tl_formulas_clear(&newton->equations);
    tl_formulas_clear(&newton->lags);
    tl_jacobian_free(newton->jacobian);
    g_clear_pointer(&newton->system, tl_linear_system_free);
    g_free(newton->scales);
}

void tl_equilibrium_solver_lags(TlEquilibriumSolver *newton, const double *point, double time,
                                double *lags) {
    const TlModel *model = newton->experiment->model;
    newton->point = point;
    tl_evaluator_run(newton->lags.evaluator, time, point, &newton->past, lags);
    for (size_t d = 0; d < model->delay_count; d++)
        lags[d] = model->delays[d].in_equations ? lags[d] : 0;
}

bool tl_equilibrium_solver_linearise(TlEquilibriumSolver *newton, const double *point) {
    TlLinearSystem *system = newton->system;
    tl_equilibrium_solver_lags(newton, point, newton->experiment->start, system->lags);
    tl_jacobian_evaluate(newton->jacobian, newton->experiment->start, point, &newton->past,
                         system->present, system->past);
    return tl_all_finite(system->present, system->size * (system->size + system->delay_count));
}

/* The length of f, each part as a share of its equation's terms. NaN where f is undefined. */
static double residual(TlEquilibriumSolver *newton, const double *point) {
    newton->point = point;
    tl_evaluator_run(newton->equations.evaluator, newton->experiment->start, point, &newton->past,
                     newton->rates);
    double sum = 0;
    for (size_t i = 0; i < newton->size; i++) {
        newton->rates[i] = newton->rates[i] == 0 ? 0 : newton->rates[i] / newton->weights[i];
        sum += newton->rates[i] * newton->rates[i];
    }
    return sqrt(sum);
}

void tl_equilibrium_solver_scale(TlEquilibriumSolver *newton, const double *point) {
    const TlLinearSystem *system = newton->system;
    const size_t n = newton->size;
    memset(newton->weights, 0, n * sizeof(double));
    memset(newton->matrix, 0, n * n * sizeof(double));
    for (size_t column = 0; column < n + system->delay_count; column++) {
        if (column >= n && system->is_neutral[column - n])
            continue;
        const size_t j = column < n ? column : system->states[column - n];
        for (size_t i = 0; i < n; i++) {
            const double term =
                system->present[i + n * column] * (newton->scales[j] + fabs(point[j]));
            newton->matrix[i + n * j] += term;
            newton->weights[i] += fabs(term);
        }
    }
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; newton->weights[i] > 0 && j < n; j++)
            newton->matrix[i + n * j] /= newton->weights[i];
}

/* The shortest least-squares step, so that a line of equilibria, as a conserved total makes, is met
 * at its nearest point. Returns its length as a share of the scales, or NaN. */
static double find_step(TlEquilibriumSolver *newton, const double *point) {
    const size_t n = newton->size;
    memcpy(newton->step, newton->rates, n * sizeof(double));
    newton->used += 2 * pow((double)n, 3) + 2e3;
    if (!tl_least_squares(newton->matrix, n, n, 1e-13, newton->step))
        return NAN;
    double length = 0;
    for (size_t i = 0; i < n; i++) {
        length = hypot(length, newton->step[i]);
        newton->step[i] *= newton->scales[i] + fabs(point[i]);
    }
    return length;
}

/* What is zero but for rounding becomes zero, if the equations agree. */
static void snap_to_zero(TlEquilibriumSolver *newton, double *point, double before) {
    for (size_t i = 0; i < newton->size; i++)
        newton->trial[i] = fabs(point[i]) < 1e-12 * newton->scales[i] ? 0 : point[i];
    if (residual(newton, newton->trial) <= fmax(before, 1e-15))
        memcpy(point, newton->trial, newton->size * sizeof(double));
}

/* Far from the run the scales say nothing, and f may merely fade away. There each equation must
 * vanish against its terms as they are at the point, which has just been linearised. */
static bool is_mirage(TlEquilibriumSolver *newton, const double *point) {
    const TlLinearSystem *system = newton->system;
    const size_t n = newton->size;
    bool is_far = false;
    for (size_t i = 0; i < n; i++) {
        is_far |= fabs(point[i]) > 1e3 * newton->scales[i];
        newton->weights[i] = 0;
        for (size_t column = 0; column < n + system->delay_count; column++)
            if (column < n || !system->is_neutral[column - n])
                newton->weights[i] += fabs(system->present[i + n * column] *
                                           point[column < n ? column : system->states[column - n]]);
    }
    return is_far && !(residual(newton, point) < 1e-9);
}

typedef struct {
    TlNewtonSystem system;
    TlEquilibriumSolver *solver;
    TlMonitor *monitor;
    double norm, length; /* of the last residual and the last step */
} NewtonSearch;

static bool has_converged(TlNewtonSystem *system) {
    return ((NewtonSearch *)system)->length < 1e-14;
}

static double correct(TlNewtonSystem *system, bool is_fresh) {
    NewtonSearch *search = (NewtonSearch *)system;
    if (!is_fresh || !tl_monitor_continue(search->monitor, 0) ||
        !tl_equilibrium_solver_linearise(search->solver, system->point))
        return NAN;
    tl_equilibrium_solver_scale(search->solver, system->point);
    search->norm = residual(search->solver, system->point);
    search->length = isfinite(search->norm) ? find_step(search->solver, system->point) : NAN;
    return isnan(search->length) ? NAN : search->norm;
}

static double measure(TlNewtonSystem *system) {
    return residual(((NewtonSearch *)system)->solver, system->trial);
}

bool tl_equilibrium_solver_settle(TlEquilibriumSolver *newton, double *point, TlMonitor *monitor) {
    NewtonSearch search = {{newton->size, NEWTON_ITERATIONS, HALVINGS, point, newton->trial,
                            newton->step, has_converged, correct, measure},
                           newton,
                           monitor,
                           NAN,
                           NAN};
    const TlNewtonEnd end = tl_newton_iterate(&search.system);
    memmove(point, search.system.point, newton->size * sizeof(double));
    if (end == TL_NEWTON_FAILED)
        return false;
    snap_to_zero(newton, point, search.norm);
    return search.norm < 1e-12 && search.length < 1e-6 &&
           tl_equilibrium_solver_linearise(newton, point) && !is_mirage(newton, point);
}
