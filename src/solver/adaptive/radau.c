/* One step of Radau IIA with 7 stages: collocation, L-stable and of order 13. The increments Z of
 * the stages solve A⁻¹Z/h = f(t + ch, y + Z) by simplified Newton iteration, which the eigenvectors
 * of A⁻¹ split into one real and three complex systems (Hairer and Wanner). A delay that is shorter
 * than the step reads the current iterate's polynomial.
 *
 * The error is that of the dense output u, of order 8, since delays and rows read it. It is the
 * defect f(u) − u′ divided by the real iteration matrix, at the start and where a stiff state's
 * error peaks. */
#include "solver/adaptive/instability.h"
#include "solver/adaptive/radau-tableau.h"
#include "solver/adaptive/step.h"

#include <string.h>

enum {
    STAGES = TL_RADAU_STAGES,
    MOST_ITERATIONS = 12,
    STEPS_PER_SEARCH = 32, /* for an instability */
};

static const double NEWTON_GOAL = 1e-3;   /* of the allowed error */
static const double ROUNDING_WEIGHT = 4;  /* an iterate adds up several rates' rounding errors */
static const double PEAK_FRACTION = 0.66; /* of the step */
static const double START_WEIGHT = 0.16;  /* brings the estimate at the start to the same size */
static const double LEAST_SCALE = 1e-120, MOST_SCALE = 1e120;
/* Beyond this h|λ| the step no longer follows a mode, and so many e-foldings of it matter. */
static const double UNRESOLVED = 8, MOST_E_FOLDINGS = 10;

typedef double Stages[STAGES];

typedef struct {
    TlOneStepMethod base;
    TlSystem *system;
    TlErrorControl *control;
    TlIterationMatrix *matrix;
    const TlLu *lus[TL_RADAU_BLOCKS];
    Stages *increments, *stage_rates; /* of each state */
    double *scales, *rates;
    double *real_block;
    double complex *complex_blocks;
    double radius;

    double searched_time, stable_time; /* of the last search, and of the last that found nothing */
    int unsearched_steps;
} Radau;

static TlOneStepMethod *create(TlSystem *system, TlErrorControl *control) {
    const size_t n = system->state_count;
    TlIterationMatrix *matrix = tl_iteration_matrix_new(system, TL_RADAU_BLOCKS);
    if (!matrix)
        return NULL;
    Radau *method = g_new(Radau, 1);
    *method = (Radau){.base = {&tl_radau},
                      .system = system,
                      .control = control,
                      .matrix = matrix,
                      .increments = g_new0(Stages, n),
                      .stage_rates = g_new0(Stages, n),
                      .scales = g_new0(double, n),
                      .rates = g_new0(double, n),
                      .real_block = g_new0(double, n),
                      .complex_blocks = g_new0(double complex, (TL_RADAU_BLOCKS - 1) * n),
                      .searched_time = system->delays.step_start,
                      .stable_time = system->delays.step_start};
    return &method->base;
}

static void destroy(TlOneStepMethod *base) {
    Radau *method = (Radau *)base;
    tl_iteration_matrix_free(method->matrix);
    g_free(method->increments);
    g_free(method->stage_rates);
    g_free(method->scales);
    g_free(method->rates);
    g_free(method->real_block);
    g_free(method->complex_blocks);
    g_free(method);
}

G_ALWAYS_INLINE static inline void
multiply(const TlRadauMatrix matrix, const double *restrict vector, double *restrict product) {
#pragma GCC unroll 8
    for (size_t i = 0; i < STAGES; i++) {
        product[i] = matrix[i][0] * vector[0];
#pragma GCC unroll 8
        for (size_t j = 1; j < STAGES; j++)
            if (matrix[i][j] != 0)
                product[i] += matrix[i][j] * vector[j];
    }
}

static double stage_time(const TlStep *step, size_t stage) {
    return stage == STAGES - 1 ? step->end
                               : step->start + tl_radau_times[stage] * (step->end - step->start);
}

static void fill_segment(const Radau *method, TlStep *step) {
    for (size_t i = 0; i < method->system->state_count; i++) {
        double *terms = step->segment->terms + i * TL_SEGMENT_TERMS;
        terms[0] = step->states[i];
        multiply(tl_radau_terms, method->increments[i], terms + 1);
    }
}

/* The first iterate continues the delays' guess. From then on they read the step's own segment. */
static void predict(Radau *method, TlStep *step) {
    TlDelays *delays = &method->system->delays;
    for (size_t i = 0; i < method->system->state_count; i++) {
        double *increments = method->increments[i];
        const double before = tl_segment_change(delays->guess, i, step->start);
        for (size_t k = 0; k < STAGES; k++)
            increments[k] = tl_segment_change(delays->guess, i, stage_time(step, k)) - before;
        const double size = MAX(fabs(step->states[i]), fabs(increments[STAGES - 1]));
        method->scales[i] = CLAMP(size, LEAST_SCALE, MOST_SCALE);
    }
    fill_segment(method, step);
    delays->guess = step->segment;
}

/* In the middle of the step the Jacobian is nearest to those of all the stages. */
static bool factorise(Radau *method, TlStep *step) {
    TlSystem *system = method->system;
    const double length = step->end - step->start, middle = step->start + 0.5 * length;
    tl_system_move_along(system, step->segment, middle);
    tl_iteration_matrix_update(method->matrix, middle, length, method->scales, method->rates);
    for (size_t i = 0; i < system->state_count; i++)
        method->control->scales[i].damping = MAX(method->rates[i], 0);
    method->radius = tl_iteration_matrix_radius(method->matrix);
    step->stiffness = length * method->radius;
    for (size_t b = 0; b < TL_RADAU_BLOCKS; b++) {
        const double *eigenvalue = tl_radau_eigenvalues[b];
        method->lus[b] = tl_iteration_matrix_factorise(
            method->matrix, b, eigenvalue[0] / length + I * (eigenvalue[1] / length));
        if (!method->lus[b])
            return false;
    }
    return true;
}

static void evaluate_stages(Radau *method, const TlStep *step) {
    TlSystem *system = method->system;
    for (size_t k = 0; k < STAGES; k++) {
        for (size_t i = 0; i < system->state_count; i++)
            system->point[i] = step->states[i] + method->increments[i][k];
        tl_system_evaluate(system, stage_time(step, k), false, method->rates);
        for (size_t i = 0; i < system->state_count; i++)
            method->stage_rates[i][k] = method->rates[i];
    }
}

/* One Newton step. Returns the size of its correction, as a multiple of the allowed error. */
static double correct(Radau *method, const TlStep *step) {
    const size_t n = method->system->state_count;
    const double length = step->end - step->start;
    for (size_t i = 0; i < n; i++) {
        Stages residual, parts;
        const double unit = 1 / method->scales[i];
        multiply(tl_radau_slopes, method->increments[i], residual);
        for (size_t k = 0; k < STAGES; k++)
            residual[k] =
                (method->stage_rates[i][k] - residual[k] * step->segment->inverse_length) * unit;
        multiply(tl_radau_inverse_basis, residual, parts);
        method->real_block[i] = parts[0];
        for (size_t b = 1; b < TL_RADAU_BLOCKS; b++)
            method->complex_blocks[(b - 1) * n + i] = parts[2 * b - 1] + I * parts[2 * b];
    }
    tl_lu_solve(method->lus[0], method->real_block);
    for (size_t b = 1; b < TL_RADAU_BLOCKS; b++)
        tl_lu_solve_complex(method->lus[b], method->complex_blocks + (b - 1) * n);
    double size = 0;
    for (size_t i = 0; i < n; i++) {
        Stages parts = {method->real_block[i]}, correction;
        for (size_t b = 1; b < TL_RADAU_BLOCKS; b++) {
            parts[2 * b - 1] = creal(method->complex_blocks[(b - 1) * n + i]);
            parts[2 * b] = cimag(method->complex_blocks[(b - 1) * n + i]);
        }
        multiply(tl_radau_basis, parts, correction);
        double sum = 0;
        for (size_t k = 0; k < STAGES; k++) {
            method->increments[i][k] += correction[k] * method->scales[i];
            sum += fabs(correction[k]);
        }
        const double end = step->states[i] + method->increments[i][STAGES - 1];
        const double mean = sum / STAGES * method->scales[i] /
                            tl_error_control_goal(method->control, i, step->states[i], end,
                                                  ROUNDING_WEIGHT * length);
        size = mean <= size || isnan(size) ? size : mean;
    }
    return size;
}

/* With the contraction θ, what is left after a correction is θ/(1 − θ) times as large. */
static bool solve_stages(Radau *method, TlStep *step) {
    TlSystem *system = method->system;
    double last_size = NAN;
    for (int count = 1; count <= MOST_ITERATIONS; count++) {
        evaluate_stages(method, step);
        if (system->fault.stop != TL_STOP_NONE)
            return false;
        const double size = correct(method, step), contraction = size / last_size;
        const bool is_solved = size <= NEWTON_GOAL ||
                               contraction * size <= NEWTON_GOAL * (1 - contraction) ||
                               (contraction > 0.5 && size <= 0.5);
        if (is_solved || system->delays.used_guess)
            fill_segment(method, step);
        if (is_solved) {
            step->convergence = (double)count / MOST_ITERATIONS;
            return true;
        }
        if (!isfinite(size) ||
            (count > 2 && size * pow(contraction, MOST_ITERATIONS - count) > 0.5))
            break;
        last_size = size;
    }
    tl_system_fail(system, TL_STOP_NEWTON, TL_NOT_FOUND);
    return false;
}

static double error_from_defect(Radau *method, const TlStep *step, double time,
                                const double *rates) {
    const size_t n = method->system->state_count;
    for (size_t i = 0; i < n; i++)
        method->real_block[i] =
            (rates[i] - tl_segment_slope(step->segment, i, time)) / method->scales[i];
    tl_lu_solve(method->lus[0], method->real_block);
    double error = 0;
    for (size_t i = 0; i < n; i++) {
        const double part =
            fabs(method->real_block[i]) * method->scales[i] /
            tl_error_control_allowed(method->control, i, step->states[i], step->end_states[i],
                                     ROUNDING_WEIGHT * (step->end - step->start));
        error = MAX(error, part);
    }
    return error;
}

/* A state that is 0 has nothing that could grow. */
static void search_for_instability(Radau *method, TlStep *step) {
    const size_t n = method->system->state_count;
    const double start = method->control->start;
    if (method->system->unstable_from < INFINITY ||
        (++method->unsearched_steps < STEPS_PER_SEARCH &&
         step->end - start < 2 * (method->searched_time - start) &&
         step->end < method->system->experiment->end))
        return;
    method->unsearched_steps = 0;
    method->searched_time = step->end;
    for (size_t i = 0; i < n; i++)
        if (fabs(step->end_states[i]) < TL_UNDERFLOW)
            tl_iteration_matrix_leave_out(method->matrix, i);
    const double rate =
        tl_fast_growth_rate(method->matrix, n, 1, UNRESOLVED / (step->end - step->start),
                            10 * method->radius, method->complex_blocks);
    if (rate == 0)
        method->stable_time = (step->start + step->end) / 2;
    else if (rate * (step->end - method->stable_time) > MOST_E_FOLDINGS)
        method->system->unstable_from = method->stable_time;
}

static void attempt(TlOneStepMethod *base, TlStep *step) {
    Radau *method = (Radau *)base;
    TlSystem *system = method->system;
    predict(method, step);
    if (!factorise(method, step))
        tl_system_fail(system, TL_STOP_NEWTON, TL_NOT_FOUND);
    if (system->fault.stop != TL_STOP_NONE || !solve_stages(method, step))
        return;
    for (size_t i = 0; i < system->state_count; i++)
        step->end_states[i] = step->states[i] + method->increments[i][STAGES - 1];
    const double peak = step->start + PEAK_FRACTION * (step->end - step->start);
    tl_system_move_along(system, step->segment, peak);
    tl_system_evaluate(system, peak, false, method->rates);
    step->error = fmax(error_from_defect(method, step, peak, method->rates),
                       START_WEIGHT * error_from_defect(method, step, step->start, step->rates));
    memcpy(system->point, step->end_states, system->state_count * sizeof(double));
    tl_system_evaluate(system, step->end, true, step->end_rates);
    if (step->error <= 1 && system->fault.stop == TL_STOP_NONE)
        search_for_instability(method, step);
}

static double cost(const TlOneStepMethod *base) {
    const Radau *method = (const Radau *)base;
    return 4 + 0.3 * tl_iteration_matrix_work(method->matrix) /
                   (double)tl_graph_size(method->system->locked.graph);
}

const TlOneStepType tl_radau = {
    .is_implicit = true, .create = create, .destroy = destroy, .attempt = attempt, .cost = cost};
