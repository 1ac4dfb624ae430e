/* One step of DOP853, the explicit Runge–Kutta method of order 8 by Dormand and Prince, with its
 * error estimate, its dense output and Hairer’s estimate of stiffness. */
#include "solver/adaptive/dop853-native.h"

#include "numerics/clones.h"

#include <string.h>

/* The classical estimate can be a hundred times too small where the solution has a kink, and says
 * nothing of the dense output. These parts of e₅ and of the last term c₇ are floors under it. */
static const double FIFTH_ORDER_FLOOR = 0.01, LAST_TERM_FLOOR = 2e-4;

/* The weighted sums of the slopes of four states. */
typedef struct {
    TlQuad increment, fifth_order_error, third_order, dense[TL_RK_DENSE_ROWS];
} Sums;

typedef struct {
    TlOneStepMethod base;
    TlSystem *system;
    const TlErrorControl *control;
    TlNativeStages *native; /* or NULL */
    double *rows;           /* TL_RK_ROWS of them */
    Sums *sums;
    double *weights; /* 1 over the error that each state is allowed */
} Dop853;

static TlOneStepMethod *create(TlSystem *system, TlErrorControl *control) {
    Dop853 *method = g_new(Dop853, 1);
    const size_t n = system->state_count;
    *method = (Dop853){.base = {&tl_dop853},
                       .system = system,
                       .control = control,
                       .native = tl_native_stages_new(system),
                       .rows = g_new0(double, n *TL_RK_ROWS + 4),
                       .sums = g_new0(Sums, (n + 3) / 4),
                       .weights = g_new0(double, n)};
    return &method->base;
}

static void destroy(TlOneStepMethod *base) {
    Dop853 *method = (Dop853 *)base;
    g_clear_pointer(&method->native, tl_native_stages_free);
    g_free(method->rows);
    g_free(method->sums);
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
            step->states[i] + length * combine(tl_rk_weights[stage], method->rows + i, n);
    tl_system_evaluate(system, tl_rk_stage_time(step, stage), stage == TL_RK_END_STAGE,
                       method->rows + stage * n);
}

static void take_main_stages(Dop853 *method, const TlStep *step) {
    const size_t n = method->system->state_count, bytes = n * sizeof(double);
    memcpy(method->rows, step->rates, bytes);
#pragma GCC unroll 16
    for (size_t stage = 1; stage < TL_RK_END_STAGE; stage++)
        take_stage(method, step, stage);
    memcpy(method->rows + TL_RK_LAST_STAGE_ROW * n, method->system->point, bytes);
    take_stage(method, step, TL_RK_END_STAGE);
    memcpy(method->rows + TL_RK_END_ROW * n, method->system->point, bytes);
}

static void take_dense_stages(Dop853 *method, const TlStep *step) {
#pragma GCC unroll 16
    for (size_t stage = TL_RK_END_STAGE + 1; stage < TL_RK_STAGES; stage++)
        take_stage(method, step, stage);
}

/* As `combine`. Beyond the last state it reads into the next row, which does no harm. */
G_ALWAYS_INLINE static inline void combine_four(const double *weights, const double *slopes,
                                                size_t state_count, TlQuad *restrict sum) {
    *sum = weights[0] * *(const TlQuad *)slopes;
#pragma GCC unroll 16
    for (size_t j = 1; j < TL_RK_STAGES; j++)
        if (weights[j] != 0)
            *sum += weights[j] * *(const TlQuad *)(slopes + j * state_count);
}

TL_VECTOR_CLONES static void sum_main_stages(const double *rows, size_t n, Sums *restrict sums) {
    for (size_t i = 0; i < n; i += 4, sums++) {
        combine_four(tl_rk_weights[TL_RK_END_STAGE], rows + i, n, &sums->increment);
        combine_four(tl_rk_fifth_order_error, rows + i, n, &sums->fifth_order_error);
        combine_four(tl_rk_third_order_weights, rows + i, n, &sums->third_order);
    }
}

TL_VECTOR_CLONES static void sum_dense_stages(const double *rows, size_t n, Sums *restrict sums) {
    for (size_t i = 0; i < n; i += 4, sums++)
#pragma GCC unroll 4
        for (size_t row = 0; row < TL_RK_DENSE_ROWS; row++)
            combine_four(tl_rk_dense_weights[row], rows + i, n, &sums->dense[row]);
}

/* From the errors e₅ and e₃ of the embedded methods, e₅²/√(e₅² + e₃²/100) behaves like h⁸. */
static void estimate_error(Dop853 *method, TlStep *step) {
    const size_t n = method->system->state_count;
    const double length = step->end - step->start;
    const double *ends = method->rows + TL_RK_END_ROW * n,
                 *end_rates = method->rows + TL_RK_END_STAGE * n;
    const double *lasts = method->rows + TL_RK_LAST_STAGE_ROW * n, *last_rates = end_rates - n;
    double fifth = 0, third = 0, slope_change = 0, state_change = 0;
    sum_main_stages(method->rows, n, method->sums);
    for (size_t i = 0; i < n; i++) {
        const Sums *sums = &method->sums[i / 4];
        const double weight =
            1 / tl_error_control_allowed(method->control, i, step->states[i], ends[i], length);
        const double e5 = length * sums->fifth_order_error[i % 4] * weight;
        const double e3 = length * weight * (sums->increment[i % 4] - sums->third_order[i % 4]);
        const double slope = length * (end_rates[i] - last_rates[i]) * weight;
        const double state = (ends[i] - lasts[i]) * weight;
        fifth += e5 * e5;
        third += e3 * e3;
        slope_change += slope * slope;
        state_change += state * state;
        method->weights[i] = weight;
        step->end_states[i] = ends[i];
        step->end_rates[i] = end_rates[i];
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
    sum_dense_stages(method->rows, n, method->sums);
    for (size_t i = 0; i < n; i++) {
        const Sums *sums = &method->sums[i / 4];
        double *c = step->segment->terms + i * TL_SEGMENT_TERMS;
        c[0] = step->states[i];
        /* The difference has lost digits that a slope needs. */
        c[1] = method->system->delays.has_jumps ? length * sums->increment[i % 4]
                                                : step->end_states[i] - c[0];
        c[2] = length * step->rates[i] - c[1];
        c[3] = c[1] - length * step->end_rates[i] - c[2];
#pragma GCC unroll 4
        for (size_t row = 0; row < TL_RK_DENSE_ROWS; row++)
            c[4 + row] = length * sums->dense[row][i % 4];
        const double error = LAST_TERM_FLOOR * fabs(c[TL_SEGMENT_TERMS - 1]) * method->weights[i];
        step->error = error > step->error ? error : step->error;
    }
}

static void attempt(TlOneStepMethod *base, TlStep *step) {
    Dop853 *method = (Dop853 *)base;
    const bool is_native =
        method->native && tl_native_stages_take(method->native, step, method->rows);
    if (!is_native)
        take_main_stages(method, step);
    estimate_error(method, step);
    const bool is_rejected =
        step->error > 1 && !step->wants_segment && !method->system->delays.used_guess;
    if (is_native)
        tl_native_stages_count(method->native, is_rejected ? TL_RK_END_STAGE : TL_RK_STAGES - 1);
    if (is_rejected)
        return;
    if (!is_native)
        take_dense_stages(method, step);
    fill_segment(method, step);
}

const TlOneStepType tl_dop853 = {.create = create, .destroy = destroy, .attempt = attempt};
