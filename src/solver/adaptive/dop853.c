/* One step of DOP853, the explicit Runge–Kutta method of order 8 by Dormand and Prince, with its
 * error estimate, its dense output and Hairer’s estimate of stiffness. */
#include "solver/adaptive/step.h"

#include "solver/adaptive/dop853-tableau.h"

#include <string.h>

/* The classical estimate can be a hundred times too small where the solution has a kink, and says
 * nothing of the dense output. These parts of e₅ and of the last term c₇ are floors under it. */
static const double FIFTH_ORDER_FLOOR = 0.01, LAST_TERM_FLOOR = 2e-4;

typedef struct {
    TlOneStepMethod base;
    TlSystem *system;
    const TlErrorControl *control;
    double *slopes;     /* the rates of each stage in turn */
    double *last_stage; /* the states of the stage before the end, which has the same time */
    double *weights;    /* 1 over the error that each state is allowed */
} Dop853;

static TlOneStepMethod *create(TlSystem *system, TlErrorControl *control) {
    Dop853 *method = g_new(Dop853, 1);
    const size_t n = system->state_count;
    *method =
        (Dop853){{&tl_dop853},      system,           control, g_new0(double, TL_RK_STAGES *n),
                 g_new0(double, n), g_new0(double, n)};
    return &method->base;
}

static void destroy(TlOneStepMethod *base) {
    Dop853 *method = (Dop853 *)base;
    g_free(method->slopes);
    g_free(method->last_stage);
    g_free(method->weights);
    g_free(method);
}

/* Σ weightⱼ·slopeⱼ of one state. Inlined and unrolled, it has no terms for the zero weights.
 * `volatile` keeps the loads single: a vector load would wait for the stores just made. */
G_ALWAYS_INLINE static inline double combine(const double *weights, const volatile double *slopes,
                                             size_t state_count) {
    double sum = weights[0] * slopes[0];
#pragma GCC unroll 16
    for (size_t j = 1; j < TL_RK_STAGES; j++)
        if (weights[j] != 0)
            sum += weights[j] * slopes[j * state_count];
    return sum;
}

G_ALWAYS_INLINE static inline void take_stage(Dop853 *method, const TlStep *step, size_t stage) {
    TlSystem *system = method->system;
    const size_t n = system->state_count;
    const double length = step->end - step->start;
    for (size_t i = 0; i < n; i++)
        system->point[i] =
            step->states[i] + length * combine(tl_rk_weights[stage], method->slopes + i, n);
    const double time =
        tl_rk_times[stage] == 1 ? step->end : step->start + tl_rk_times[stage] * length;
    tl_system_evaluate(system, time, stage == TL_RK_END_STAGE, method->slopes + stage * n);
}

/* From the errors e₅ and e₃ of the embedded methods, e₅²/√(e₅² + e₃²/100) behaves like h⁸. */
static void estimate_error(Dop853 *method, TlStep *step) {
    const size_t n = method->system->state_count;
    const double length = step->end - step->start;
    const double *end_slopes = method->slopes + TL_RK_END_STAGE * n;
    double fifth = 0, third = 0, slope_change = 0, state_change = 0;
    for (size_t i = 0; i < n; i++) {
        const double *slopes = method->slopes + i, end = method->system->point[i];
        const double weight =
            1 / tl_error_control_allowed(method->control, i, step->states[i], end, length);
        const double e5 = length * combine(tl_rk_fifth_order_error, slopes, n) * weight;
        const double e3 = length * weight *
                          (combine(tl_rk_weights[TL_RK_END_STAGE], slopes, n) -
                           combine(tl_rk_third_order_weights, slopes, n));
        const double slope = length * (end_slopes[i] - slopes[(TL_RK_END_STAGE - 1) * n]) * weight;
        const double state = (end - method->last_stage[i]) * weight;
        fifth += e5 * e5;
        third += e3 * e3;
        slope_change += slope * slope;
        state_change += state * state;
        method->weights[i] = weight;
        step->end_states[i] = end;
        step->end_rates[i] = end_slopes[i];
    }
    step->error = fifth == 0
                      ? 0
                      : fifth / sqrt(fifth + MIN(0.01 * third,
                                                 fifth / (FIFTH_ORDER_FLOOR * FIFTH_ORDER_FLOOR)));
    step->stiffness = state_change == 0 ? 0 : sqrt(slope_change / state_change);
}

static void fill_segment(Dop853 *method, TlStep *step) {
    const size_t n = method->system->state_count;
    const double length = step->end - step->start;
    for (size_t i = 0; i < n; i++) {
        double *c = step->segment->terms + i * TL_SEGMENT_TERMS;
        c[0] = step->states[i];
        /* The difference has lost digits that a slope needs. */
        c[1] = method->system->delays.has_jumps
                   ? length * combine(tl_rk_weights[TL_RK_END_STAGE], method->slopes + i, n)
                   : step->end_states[i] - c[0];
        c[2] = length * step->rates[i] - c[1];
        c[3] = c[1] - length * step->end_rates[i] - c[2];
#pragma GCC unroll 4
        for (size_t row = 0; row < TL_RK_DENSE_ROWS; row++)
            c[4 + row] = length * combine(tl_rk_dense_weights[row], method->slopes + i, n);
        const double error = LAST_TERM_FLOOR * fabs(c[TL_SEGMENT_TERMS - 1]) * method->weights[i];
        step->error = error > step->error ? error : step->error;
    }
}

static void attempt(TlOneStepMethod *base, TlStep *step) {
    Dop853 *method = (Dop853 *)base;
    TlSystem *system = method->system;
    const size_t bytes = system->state_count * sizeof(double);
    memcpy(method->slopes, step->rates, bytes);
#pragma GCC unroll 16
    for (size_t stage = 1; stage < TL_RK_END_STAGE; stage++)
        take_stage(method, step, stage);
    memcpy(method->last_stage, system->point, bytes);
    take_stage(method, step, TL_RK_END_STAGE);
    estimate_error(method, step);
    if (step->error > 1 && !step->wants_segment && !system->delays.used_guess)
        return;
#pragma GCC unroll 16
    for (size_t stage = TL_RK_END_STAGE + 1; stage < TL_RK_STAGES; stage++)
        take_stage(method, step, stage);
    fill_segment(method, step);
}

const TlOneStepType tl_dop853 = {.create = create, .destroy = destroy, .attempt = attempt};
