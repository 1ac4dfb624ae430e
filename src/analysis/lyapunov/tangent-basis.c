/* Modified Gram–Schmidt orthonormalisation of tangent vectors, applied twice. */
#include "analysis/lyapunov/tangent-basis.h"

#include "engine/tape.h"
#include "numerics/random.h"

#include <math.h>

/* A vector that keeps less than this share of its length, once others are taken out, is rounding
 * error. */
static const double SMALLEST_REMAINDER = 1e-13;

/* A state is weighted up if its share of the vectors falls below the first; or below the second, if
 * its scale or that of the largest is only a guess. */
static const double LEAST_SHARE = 1e-6, LEAST_GUESSED_SHARE = 0.05;
static const double SMALLEST_SCALE = 1e-140;

struct TlTangentBasis {
    TlPastReader reader; /* gives present values for past ones: enough for the size of a lag */
    TlLanes *lanes;
    size_t state_count, count;
    bool *is_delayed; /* by state */
    TlTape *lags;
    size_t lag_count;
    double *present, *lag_values;
    double *scales; /* [lane * state_count + state]; 0 until something is known */
    bool *guesses;  /* likewise: the state had stayed at 0 */

    /* The lane at hand: for each vector, for each state, `length` nodes from the newest on. */
    double *segments; /* in units of the scales */
    double *scale;
    bool *is_guessed;
    size_t capacity, length, window;
};

static double read_present(TlPastReader *self, TlNodeId node G_GNUC_UNUSED, size_t state,
                           double time G_GNUC_UNUSED) {
    return ((const TlTangentBasis *)self)->present[state];
}

TlTangentBasis *tl_tangent_basis_new(const TlModel *model, size_t count, TlLanes *lanes) {
    TlTangentBasis *basis = g_new(TlTangentBasis, 1);
    *basis = (TlTangentBasis){
        .reader = {read_present},
        .lanes = lanes,
        .state_count = model->state_count,
        .count = count,
        .is_delayed = g_new0(bool, model->state_count),
        .present = g_new0(double, (count + 1) * model->state_count),
        .guesses = g_new0(bool, model->state_count *tl_lanes_width()),
        .scales = g_new0(double, model->state_count *tl_lanes_width()),
        .lag_values = g_new(double, model->delay_count),
    };
    g_autofree TlNodeId *lags = g_new(TlNodeId, model->delay_count);
    for (size_t i = 0; i < model->delay_count; i++) {
        if (model->delays[i].in_equations) {
            basis->is_delayed[model->delays[i].state] = true;
            lags[basis->lag_count++] = model->delays[i].lag;
        }
    }
    if (basis->lag_count > 0)
        basis->lags = tl_tape_new(model->graph, lags, basis->lag_count);
    return basis;
}

void tl_tangent_basis_free(TlTangentBasis *basis) {
    g_clear_pointer(&basis->lags, tl_tape_free);
    g_free(basis->is_delayed);
    g_free(basis->present);
    g_free(basis->scales);
    g_free(basis->guesses);
    g_free(basis->lag_values);
    g_free(basis->segments);
    g_free(basis);
}

static void turn_to_lane(TlTangentBasis *basis, size_t lane) {
    basis->is_guessed = basis->guesses + lane * basis->state_count;
    basis->scale = basis->scales + lane * basis->state_count;
    basis->length = tl_lanes_segment_length(basis->lanes, lane);
    if (basis->length <= basis->capacity)
        return;
    basis->capacity = basis->length + basis->length / 4;
    g_free(basis->segments);
    basis->segments = g_new(double, basis->count * basis->state_count * basis->capacity);
}

static double *segment_of(const TlTangentBasis *basis, size_t vector, size_t state) {
    return basis->segments + (vector * basis->state_count + state) * basis->length;
}

void tl_tangent_basis_note_sizes(TlTangentBasis *basis, size_t lane) {
    turn_to_lane(basis, lane);
    tl_lanes_get_states(basis->lanes, lane, basis->present);
    for (size_t state = 0; state < basis->state_count; state++)
        basis->scale[state] = fmax(basis->scale[state], fabs(basis->present[state]));
}

double tl_tangent_basis_longest_lag(TlTangentBasis *basis, size_t lane, const double *parameters,
                                    double time) {
    if (!basis->lags)
        return 0;
    tl_lanes_get_states(basis->lanes, lane, basis->present);
    g_autoptr(TlEvaluator) evaluator = tl_evaluator_new(basis->lags, parameters);
    tl_evaluator_run(evaluator, time, basis->present, &basis->reader, basis->lag_values);
    double longest = 0;
    for (size_t i = 0; i < basis->lag_count; i++)
        longest = fmax(longest, basis->lag_values[i]);
    return longest;
}

/* The nodes of a state's segment that later steps read. */
static size_t length_of(const TlTangentBasis *basis, size_t state) {
    return basis->is_delayed[state] ? basis->length : 1;
}

static void multiply_state(TlTangentBasis *basis, size_t state, double factor) {
    for (size_t vector = 0; vector < basis->count; vector++) {
        double *u = segment_of(basis, vector, state);
        for (size_t i = 0, length = length_of(basis, state); i < length; i++)
            u[i] *= factor;
    }
}

static void store(TlTangentBasis *basis, size_t lane) {
    for (size_t state = 0; state < basis->state_count; state++)
        multiply_state(basis, state, basis->scale[state]);
    for (size_t i = 0; i < basis->count * basis->state_count; i++)
        tl_lanes_set_segment(basis->lanes, lane, basis->state_count + i, segment_of(basis, 0, i));
}

void tl_tangent_basis_scatter(TlTangentBasis *basis, size_t lane) {
    turn_to_lane(basis, lane);
    for (size_t state = 0; state < basis->state_count; state++) {
        const double scale = basis->scale[state];
        basis->is_guessed[state] |= scale == 0;
        basis->scale[state] = scale > 0 ? CLAMP(scale, SMALLEST_SCALE, 1 / SMALLEST_SCALE) : 1;
    }
    for (size_t vector = 0; vector < basis->count; vector++)
        for (size_t i = 0; i < basis->state_count * basis->length; i++)
            segment_of(basis, vector, 0)[i] = tl_random_signed(tl_random_bits(vector, i));
    store(basis, lane);
}

/* Row equilibration. The run's own sizes mislead where a state stays at 0, or is only rounding. */
static void rebalance(TlTangentBasis *basis) {
    double *shares = basis->present;
    size_t largest = 0;
    for (size_t state = 0; state < basis->state_count; state++) {
        shares[state] = 0;
        for (size_t vector = 0; vector < basis->count; vector++)
            for (size_t i = 0; i < length_of(basis, state); i++)
                shares[state] = MAX(shares[state], fabs(segment_of(basis, vector, state)[i]));
        largest = shares[state] > shares[largest] ? state : largest;
    }
    for (size_t state = 0; state < basis->state_count; state++) {
        const double share = shares[state] / shares[largest];
        const bool is_guessed = basis->is_guessed[state] || basis->is_guessed[largest];
        if (share < (is_guessed ? LEAST_GUESSED_SHARE : LEAST_SHARE) &&
            basis->scale[state] * share > SMALLEST_SCALE) {
            basis->scale[state] *= share;
            multiply_state(basis, state, 1 / share);
        }
    }
}

static double inner_product(const TlTangentBasis *basis, size_t first, size_t second) {
    double at_present = 0;
    double over_segment = 0;
    for (size_t state = 0; state < basis->state_count; state++) {
        const double *u = segment_of(basis, first, state);
        const double *v = segment_of(basis, second, state);
        at_present += u[0] * v[0];
        for (size_t i = 1; basis->is_delayed[state] && i < basis->window; i++)
            over_segment += u[i] * v[i];
    }
    return at_present + over_segment / (double)basis->window;
}

/* vector ← own·vector + share·other */
static void combine(TlTangentBasis *basis, size_t vector, double own, size_t other, double share) {
    for (size_t state = 0; state < basis->state_count; state++) {
        double *u = segment_of(basis, vector, state);
        const double *v = segment_of(basis, other, state);
        const size_t read_later = length_of(basis, state);
        for (size_t i = 0; i < read_later; i++)
            u[i] = own * u[i] + share * v[i];
    }
}

static double orthonormalise_vector(TlTangentBasis *basis, size_t vector) {
    const double whole = sqrt(inner_product(basis, vector, vector));
    /* Twice, because once leaves the vectors askew when they are nearly parallel. */
    for (size_t i = 0; i < 2 * vector; i++)
        combine(basis, vector, 1, i % vector, -inner_product(basis, vector, i % vector));
    const double remainder = vector > 0 ? sqrt(inner_product(basis, vector, vector)) : whole;
    if (!(remainder > SMALLEST_REMAINDER * whole) || !isfinite(whole)) {
        memset(segment_of(basis, vector, 0), 0,
               basis->state_count * basis->length * sizeof(double));
        return NAN;
    }
    combine(basis, vector, 1 / remainder, vector, 0);
    return log(remainder);
}

void tl_tangent_basis_orthonormalise(TlTangentBasis *basis, size_t lane, size_t window,
                                     bool may_rescale, double *log_lengths) {
    turn_to_lane(basis, lane);
    basis->window = MIN(window, basis->length);
    for (size_t i = 0; i < basis->count * basis->state_count; i++)
        tl_lanes_get_segment(basis->lanes, lane, basis->state_count + i, segment_of(basis, 0, i));
    for (size_t state = 0; state < basis->state_count; state++)
        multiply_state(basis, state, 1 / basis->scale[state]);
    if (may_rescale && basis->count > 1)
        rebalance(basis);
    for (size_t vector = 0; vector < basis->count; vector++)
        log_lengths[vector] = orthonormalise_vector(basis, vector);
    store(basis, lane);
}
