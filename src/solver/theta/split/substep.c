/* One step of any length ℓ of the θ-method, v = y + ℓ(1−θ) f + ℓθ f(t + ℓ, v), by NIM or Newton.
 * Where a neutral term reads a rate inside the step, f solves p = F(p); that takes Anderson's
 * iteration of depth one, which is the secant method for one unknown. */
#include "solver/theta/split/substep.h"

#include "solver/theta/newton.h"
#include "solver/theta/split/difference-newton.h"

#include <string.h>

enum {
    MOST_RATE_ITERATIONS = 100,
};

static const double RATE_TOLERANCE = 1e-13;

void tl_substep_init(TlSubstep *step, TlMeshReader *reader, const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    const size_t n = model->state_count, terms = model->noise_term_count;
    g_autofree TlNodeId *roots = g_new(TlNodeId, n + terms);
    for (size_t i = 0; i < n + terms; i++)
        roots[i] = i < n ? model->states[i].rate : model->noise_terms[i - n].factor;
    *step = (TlSubstep){
        .reader = reader,
        .mesh = reader->mesh,
        .method = experiment->method,
        .n = n,
        .rates = tl_formulas_of(model->graph, roots, n, experiment->parameters),
        .y = g_new0(double, 6 * n + 1 + MAX(2 * n, terms)),
    };
    if (terms > 0)
        step->noise_factors =
            tl_formulas_of(model->graph, roots + n, terms, experiment->parameters);
    const TlScheme *scheme = step->mesh->scheme;
    if (scheme->is_implicit)
        step->held = tl_held_rates_new(experiment);
    step->delayed = g_new(size_t, scheme->first_rate_slot);
    for (size_t i = 0; i < n; i++)
        if (scheme->slots[i] != TL_NOT_FOUND)
            step->delayed[scheme->slots[i]] = i;
    step->f = step->y + n;
    step->noise = step->f + n;
    step->front_rates = step->noise + n;
    step->v1 = step->front_rates + n;
    step->front = step->v1 + n;
    step->scratch = step->front + n + 1;
}

void tl_substep_clear(TlSubstep *step) {
    g_clear_pointer(&step->newton, tl_difference_newton_free);
    g_clear_pointer(&step->held, tl_held_rates_free);
    tl_formulas_clear(&step->rates);
    tl_formulas_clear(&step->noise_factors);
    g_free(step->y);
    g_free(step->delayed);
}

/* The states that delays read have the first slots. */
static inline void share_front(TlSubstep *step, double time) {
    TlMesh *mesh = step->mesh;
    mesh->front_time = time;
    for (size_t slot = 0; slot < mesh->scheme->first_rate_slot; slot++)
        mesh->front_row[slot] = step->front[step->delayed[slot]];
}

void tl_substep_set_front(TlSubstep *step, double time, const double *states) {
    if (states != step->front)
        memcpy(step->front, states, step->n * sizeof(double));
    share_front(step, time);
}

static inline void evaluate(TlSubstep *step) {
    step->mesh->has_read_front_rate = false;
    if (step->is_held)
        tl_held_rates_run(step->held, step->mesh->front_time, step->front, &step->reader->base,
                          step->front_rates);
    else
        tl_evaluator_run(step->rates.evaluator, step->mesh->front_time, step->front,
                         &step->reader->base, step->front_rates);
    step->evaluations++;
}

static bool fail(TlSubstep *step, TlStop stop, size_t state) {
    step->failure = (TlOutcome){stop, 0, state};
    return false;
}

/* Moves the front's rates p on, given F(p). Returns whether they had settled. */
static bool improve_rates(TlSubstep *step, bool is_first) {
    const size_t *slots = step->mesh->scheme->slots + step->n;
    double *row = step->mesh->front_row, *last_image = step->scratch;
    double *last_residual = step->scratch + step->n;
    double along = 0, length = 0, size = 0, largest = 0;
    for (size_t i = 0; i < step->n; i++) {
        if (slots[i] == TL_NOT_FOUND)
            continue;
        const double residual = step->front_rates[i] - row[slots[i]];
        const double change = is_first ? 0 : residual - last_residual[i];
        along += residual * change;
        length += change * change;
        last_residual[i] = residual;
        largest = fmax(largest, fabs(residual));
        size = fmax(size, fabs(step->front_rates[i]) + fabs(step->f[i]));
    }
    const bool has_settled = !step->mesh->has_read_front_rate || largest <= RATE_TOLERANCE * size;
    for (size_t i = 0; i < step->n; i++) {
        if (slots[i] == TL_NOT_FOUND)
            continue;
        row[slots[i]] = step->front_rates[i];
        if (!has_settled && length > 0)
            row[slots[i]] -= along / length * (step->front_rates[i] - last_image[i]);
        last_image[i] = step->front_rates[i];
    }
    return has_settled;
}

G_NO_INLINE static bool solve_for_rates(TlSubstep *step) {
    TlMesh *mesh = step->mesh;
    for (size_t slot = mesh->scheme->first_rate_slot; slot < mesh->width; slot++)
        mesh->front_row[slot] = isfinite(mesh->row[slot]) ? mesh->row[slot] : 0;
    for (int i = 0; i < MOST_RATE_ITERATIONS; i++) {
        evaluate(step);
        if (improve_rates(step, i == 0))
            return true;
    }
    return fail(step, TL_STOP_RATE, TL_NOT_FOUND);
}

bool tl_substep_find_rates(TlSubstep *step) {
    if (step->mesh->width > step->mesh->scheme->first_rate_slot)
        return solve_for_rates(step);
    evaluate(step);
    return true;
}

void tl_substep_settle(TlSubstep *step) {
    memcpy(step->y, step->front, step->n * sizeof(double));
    memcpy(step->f, step->front_rates, step->n * sizeof(double));
}

/* Where the equation pushed a state away from 0 it blows up by itself; where it pulled back, the
 * method overshot. */
G_NO_INLINE static bool explain_front(TlSubstep *step) {
    size_t i = 0;
    while (isfinite(step->front[i]))
        i++;
    bool has_overflowed = isinf(step->front[i]) && isfinite(step->f[i]);
    for (size_t j = 0; j < step->n; j++)
        has_overflowed |= fabs(step->y[j]) > TL_HUGE_VALUE;
    const TlStop overflow = step->y[i] * step->f[i] < 0 ? TL_STOP_UNSTABLE : TL_STOP_BLOW_UP;
    return fail(step, has_overflowed ? overflow : TL_STOP_UNDEFINED, i);
}

static inline bool check_front(TlSubstep *step) {
    for (size_t i = 0; i < step->n; i++)
        if (!isfinite(step->front[i]))
            return explain_front(step);
    return true;
}

static bool iterate_nim(TlSubstep *step, double time) {
    const double weight = step->weight, *v1 = step->v1, *rates = step->front_rates;
    for (int term = 1; term < step->method.terms; term++) {
        if (!tl_substep_find_rates(step))
            return false;
        double *restrict front = step->front;
        for (size_t i = 0; i < step->n; i++)
            front[i] = v1[i] + weight * rates[i];
        share_front(step, time);
    }
    return check_front(step);
}

/* On a switch, as in y′ = −sign(y), there may be no root unless the switch is held as it is for y.
 */
static bool solve_held(TlSubstep *step, double time) {
    tl_substep_set_front(step, time, step->y);
    tl_held_rates_hold(step->held, time, step->front, &step->reader->base);
    step->is_held = true;
    const bool is_solved = tl_difference_newton_solve(step->newton, time);
    step->is_held = false;
    return is_solved;
}

static bool solve_implicit(TlSubstep *step, double time) {
    if (!step->newton)
        step->newton = tl_difference_newton_new(step);
    if (!step->newton)
        return fail(step, TL_STOP_TOO_LARGE, TL_NOT_FOUND);
    return tl_difference_newton_solve(step->newton, time) ||
           (step->held && solve_held(step, time)) || fail(step, TL_STOP_NEWTON, TL_NOT_FOUND);
}

/* With θ = 0 or 1 the method never looks at one of its two f, which may then be undefined. */
bool tl_substep_try(TlSubstep *step, double time) {
    const double length = time - step->mesh->now, theta = step->method.theta;
    step->weight = length * theta;
    for (size_t i = 0; i < step->n; i++)
        step->front[i] = step->v1[i] = step->y[i] +
                                       (theta < 1 ? length * (1 - theta) * step->f[i] : 0) +
                                       length * step->noise[i];
    share_front(step, time);
    if (!check_front(step))
        return false;
    if (theta == 0)
        return true;
    return step->method.kind == TL_METHOD_IMPLICIT ? solve_implicit(step, time)
                                                   : iterate_nim(step, time);
}
