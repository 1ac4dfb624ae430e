#include "solver/adaptive/step.h"

#include "engine/jacobian.h"

#include <float.h>
#include <lapacke.h>
#include <string.h>

/* A step has seven equal parts. Each part is crossed in 1, 2, … 6 implicit Euler steps, and the six
 * results are extrapolated to a step of 0. The segment is the polynomial through the parts' ends:
 * it uses no rates, which stiffness would spoil. */
enum {
    PARTS = TL_SEGMENT_TERMS - 1,
    ORDER = 6,
    MOST_NEWTON_STEPS = 8,
    POWER_STEPS = 6,
};

/* Of the allowed error; extrapolation multiplies what is left by some hundreds. */
static const double NEWTON_GOAL = 1e-3;
/* For the same reason, rounding error counts as in an explicit step that is this much longer. */
static const double ROUNDING_WEIGHT = 20;

typedef struct {
    TlOneStepMethod base;
    TlSystem *system;
    TlErrorControl *control;
    TlJacobian *jacobian;
    double *by_state, *by_delay;
    double *factors; /* of I − hJ for each of the ORDER step lengths */
    lapack_int *pivots;
    double *nodes; /* the states at the parts' ends, less those at the start */
    double *table; /* a row of the extrapolation table */
    double *change, *last_change, *correction;
} Extrapolation;

static TlOneStepMethod *create(TlSystem *system, TlErrorControl *control) {
    const size_t n = system->state_count;
    Extrapolation *method = g_new(Extrapolation, 1);
    *method =
        (Extrapolation){.base = {&tl_extrapolation},
                        .system = system,
                        .control = control,
                        .jacobian = tl_jacobian_new(system->experiment),
                        .by_state = g_new0(double, n *n),
                        .by_delay = g_new0(double, n * system->experiment->model->delay_count),
                        .factors = g_new0(double, ORDER *n *n),
                        .pivots = g_new0(lapack_int, ORDER * n),
                        .nodes = g_new0(double, (PARTS + 1) * n),
                        .table = g_new0(double, ORDER *n),
                        .change = g_new0(double, n),
                        .last_change = g_new0(double, n),
                        .correction = g_new0(double, n)};
    return &method->base;
}

static void destroy(TlOneStepMethod *base) {
    Extrapolation *method = (Extrapolation *)base;
    tl_jacobian_free(method->jacobian);
    g_free(method->by_state);
    g_free(method->by_delay);
    g_free(method->factors);
    g_free(method->pivots);
    g_free(method->nodes);
    g_free(method->table);
    g_free(method->change);
    g_free(method->last_change);
    g_free(method->correction);
    g_free(method);
}

/* A very short delay reads the present value, so its derivative belongs to the state's. */
static void evaluate_jacobian(Extrapolation *method, const TlStep *step) {
    TlSystem *system = method->system;
    const TlModel *model = system->experiment->model;
    const size_t n = system->state_count;
    tl_jacobian_evaluate(method->jacobian, step->start, step->states,
                         tl_system_reader(system, step->start), method->by_state, method->by_delay);
    system->evaluations += n;
    for (size_t d = 0; d < model->delay_count; d++) {
        const TlLag *lag = &system->delays.lags[d];
        for (size_t i = 0; lag->is_short && !lag->in_history && i < n; i++)
            method->by_state[i + n * model->delays[d].state] += method->by_delay[i + n * d];
    }
    for (size_t i = 0; i < n * n; i++)
        if (!isfinite(method->by_state[i]))
            method->by_state[i] = 0;
    for (size_t i = 0; i < n; i++)
        method->control->scales[i].damping = fmax(-method->by_state[i + n * i], 0);
}

/* By the power method, over two steps at a time, which also suits a pair ±iω. */
static double largest_eigenvalue(Extrapolation *method) {
    const size_t n = method->system->state_count;
    double *vector = method->change, *image = method->correction, growth = 0, last_growth = 0;
    for (size_t i = 0; i < n; i++)
        vector[i] = sin(1.0 + (double)(i * i));
    for (int round = 0; round < POWER_STEPS; round++) {
        last_growth = growth;
        growth = DBL_MIN;
        for (size_t i = 0; i < n; i++) {
            image[i] = 0;
            for (size_t j = 0; j < n; j++)
                image[i] += method->by_state[i + n * j] * vector[j];
            growth = fmax(growth, fabs(image[i]));
        }
        for (size_t i = 0; i < n; i++)
            vector[i] = image[i] / growth;
    }
    return sqrt(growth) * sqrt(last_growth);
}

static bool factorise(Extrapolation *method, double part_length) {
    const size_t n = method->system->state_count;
    for (size_t row = 0; row < ORDER; row++) {
        double *matrix = method->factors + row * n * n;
        for (size_t i = 0; i < n * n; i++)
            matrix[i] = -part_length / (double)(row + 1) * method->by_state[i];
        for (size_t i = 0; i < n; i++)
            matrix[i + n * i] += 1;
        if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, (lapack_int)n, (lapack_int)n, matrix,
                                (lapack_int)n, method->pivots + row * n) != 0)
            return false;
    }
    return true;
}

/* One Newton step on δ = h·f(t, base + change + δ), where δ is `last_change`. Returns the size of
 * its correction, as a multiple of the allowed error. */
static double correct(Extrapolation *method, size_t row, const double *base, double time,
                      double length) {
    TlSystem *system = method->system;
    const size_t n = system->state_count;
    double *correction = method->correction;
    for (size_t i = 0; i < n; i++)
        system->point[i] = base[i] + (method->change[i] + method->last_change[i]);
    tl_system_evaluate(system, time, false, correction);
    for (size_t i = 0; i < n; i++)
        correction[i] = length * correction[i] - method->last_change[i];
    LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', (lapack_int)n, 1, method->factors + row * n * n,
                        (lapack_int)n, method->pivots + row * n, correction, (lapack_int)n);
    double size = 0;
    for (size_t i = 0; i < n; i++) {
        method->last_change[i] += correction[i];
        const double goal =
            tl_error_control_goal(method->control, i, base[i], system->point[i] + correction[i],
                                  ROUNDING_WEIGHT * length);
        size = fmax(size, fabs(correction[i]) / goal);
    }
    return size;
}

static bool take_euler_step(Extrapolation *method, size_t row, const double *base, double time,
                            double length) {
    double last_size = 0;
    for (int count = 0; count < MOST_NEWTON_STEPS; count++) {
        const double size = correct(method, row, base, time, length);
        if (method->system->fault.stop != TL_STOP_NONE)
            return false;
        const bool has_stalled = count > 0 && size > 0.5 * last_size;
        if (size <= NEWTON_GOAL || (count > 0 && size * size <= NEWTON_GOAL * last_size) ||
            (has_stalled && size <= 0.1))
            return true;
        if (count > 1 && size > last_size)
            break;
        last_size = size;
    }
    tl_system_fail(method->system, TL_STOP_NEWTON, TL_NOT_FOUND);
    return false;
}

/* Tⱼ,ₖ₊₁ = Tⱼ,ₖ + (Tⱼ,ₖ − Tⱼ₋₁,ₖ)/(j/(j − k) − 1), in place, so that table[0] is the best. */
static void extrapolate(Extrapolation *method, size_t row) {
    const size_t n = method->system->state_count;
    memcpy(method->table + row * n, method->change, n * sizeof(double));
    for (size_t k = row; k-- > 0;) {
        double *lower = method->table + k * n;
        const double *upper = lower + n;
        for (size_t i = 0; i < n; i++)
            lower[i] = upper[i] + (upper[i] - lower[i]) * (double)(k + 1) / (double)(row - k);
    }
}

/* Moves `states` across the part that ends at `to`, and returns the error. The length is the one
 * that was factorised: a difference of times would be rounded, which ruins a very short step. */
static double cross_part(Extrapolation *method, double *states, double to, double part_length) {
    const size_t n = method->system->state_count;
    for (size_t row = 0; row < ORDER; row++) {
        const double length = part_length / (double)(row + 1);
        for (size_t i = 0; i < n; i++) {
            method->last_change[i] = method->change[i] / (double)(row + 1);
            method->change[i] = 0;
        }
        for (size_t done = 0; done <= row; done++) {
            if (!take_euler_step(method, row, states, to - (double)(row - done) * length, length))
                return INFINITY;
            for (size_t i = 0; i < n; i++)
                method->change[i] += method->last_change[i];
        }
        extrapolate(method, row);
    }
    double error = 0;
    for (size_t i = 0; i < n; i++) {
        const double end = states[i] + method->table[i];
        const double allowed = tl_error_control_allowed(method->control, i, states[i], end,
                                                        ROUNDING_WEIGHT * part_length);
        error = fmax(error, fabs(method->table[i] - method->table[n + i]) / allowed);
        states[i] = end;
    }
    return error;
}

/* The coefficients of the cubic in u through four points, every second one of `terms`. */
static void fit_cubic(const double *u, double *values, double *terms) {
    for (size_t order = 1; order < 4; order++)
        for (size_t j = 3; j >= order; j--)
            values[j] = (values[j] - values[j - 1]) / (u[j] - u[j - order]);
    for (size_t j = 3; j-- > 0;)
        for (size_t k = j; k < 3; k++)
            values[k] -= u[j] * values[k + 1];
    for (size_t j = 0; j < 4; j++)
        terms[2 * j] = values[j];
}

/* A segment is A(u) + s·B(u) with cubics A and B, and the nodes s and 1 − s share their u. Returns
 * the error, estimated by the difference from the polynomial that leaves out one node. */
static double fill_segment(Extrapolation *method, TlStep *step) {
    const size_t n = method->system->state_count;
    const double last_term_weight = 1.2e-4; /* the greatest |s(s − 1/7)…(s − 6/7)| between nodes */
    double error = 0;
    for (size_t i = 0; i < n; i++) {
        double u[4], a[4], b[4], *terms = step->segment->terms + i * TL_SEGMENT_TERMS;
        for (size_t j = 0; j < 4; j++) {
            const double s = (double)j / PARTS, early = method->nodes[j * n + i];
            u[j] = s * (1 - s);
            b[j] = (method->nodes[(PARTS - j) * n + i] - early) / (1 - 2 * s);
            a[j] = early - s * b[j];
        }
        fit_cubic(u, a, terms);
        fit_cubic(u, b, terms + 1);
        terms[0] = step->states[i];
        const double allowed =
            tl_error_control_allowed(method->control, i, terms[0], step->end_states[i],
                                     ROUNDING_WEIGHT * (step->end - step->start));
        error = fmax(error, last_term_weight * fabs(terms[TL_SEGMENT_TERMS - 1]) / allowed);
    }
    return error;
}

static void attempt(TlOneStepMethod *base, TlStep *step) {
    Extrapolation *method = (Extrapolation *)base;
    TlSystem *system = method->system;
    const size_t n = system->state_count;
    const double part_length = (step->end - step->start) / PARTS;
    memcpy(system->point, step->states, n * sizeof(double));
    evaluate_jacobian(method, step);
    step->stiffness = (step->end - step->start) * largest_eigenvalue(method);
    step->error = 0;
    if (!factorise(method, part_length)) {
        tl_system_fail(system, TL_STOP_NEWTON, TL_NOT_FOUND);
        return;
    }
    memcpy(step->end_states, step->states, n * sizeof(double));
    memset(method->change, 0, n * sizeof(double));
    for (size_t part = 1; part <= PARTS; part++) {
        const double to = part == PARTS ? step->end : step->start + (double)part * part_length;
        step->error = fmax(step->error, cross_part(method, step->end_states, to, part_length));
        if (system->fault.stop != TL_STOP_NONE)
            return;
        for (size_t i = 0; i < n; i++)
            method->nodes[part * n + i] = step->end_states[i] - step->states[i];
    }
    step->error = fmax(step->error, fill_segment(method, step));
    memcpy(system->point, step->end_states, n * sizeof(double));
    tl_system_evaluate(system, step->end, true, step->end_rates);
}

const TlOneStepType tl_extrapolation = {8, true, create, destroy, attempt};
