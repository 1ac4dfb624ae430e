#include "analysis/lyapunov/tangent-basis.h"

#include "engine/tape.h"

#include <math.h>

/* A vector that keeps less than this share of its length, once others are taken out, is noise. */
static const double SMALLEST_REMAINDER = 1e-13;

struct TlBundle {
    TlPastReader reader; /* gives present values for past ones: enough for the size of a lag */
    TlLanes *lanes;
    size_t state_count, count;
    bool *is_delayed; /* by state */
    TlTape *lags;
    size_t lag_count;
    double *present, *lag_values;

    /* The lane at hand: for each vector, for each state, `length` nodes from the newest on. */
    double *segments;
    size_t capacity, length, window;
};

static double read_present(TlPastReader *self, TlNodeId node G_GNUC_UNUSED, size_t state,
                           double time G_GNUC_UNUSED) {
    return ((const TlBundle *)self)->present[state];
}

TlBundle *tl_bundle_new(const TlModel *model, size_t count, TlLanes *lanes) {
    TlBundle *bundle = g_new(TlBundle, 1);
    *bundle = (TlBundle){
        .reader = {read_present},
        .lanes = lanes,
        .state_count = model->state_count,
        .count = count,
        .is_delayed = g_new0(bool, model->state_count),
        .present = g_new0(double, model->state_count),
        .lag_values = g_new(double, model->delay_count),
    };
    g_autofree TlNodeId *lags = g_new(TlNodeId, model->delay_count);
    for (size_t i = 0; i < model->delay_count; i++) {
        if (model->delays[i].in_equations) {
            bundle->is_delayed[model->delays[i].state] = true;
            lags[bundle->lag_count++] = model->delays[i].lag;
        }
    }
    if (bundle->lag_count > 0)
        bundle->lags = tl_tape_new(model->graph, lags, bundle->lag_count);
    return bundle;
}

void tl_bundle_free(TlBundle *bundle) {
    g_clear_pointer(&bundle->lags, tl_tape_free);
    g_free(bundle->is_delayed);
    g_free(bundle->present);
    g_free(bundle->lag_values);
    g_free(bundle->segments);
    g_free(bundle);
}

static void turn_to_lane(TlBundle *bundle, size_t lane) {
    bundle->length = tl_lanes_segment_length(bundle->lanes, lane);
    if (bundle->length <= bundle->capacity)
        return;
    bundle->capacity = bundle->length + bundle->length / 4;
    g_free(bundle->segments);
    bundle->segments = g_new(double, bundle->count * bundle->state_count * bundle->capacity);
}

static double *segment_of(const TlBundle *bundle, size_t vector, size_t state) {
    return bundle->segments + (vector * bundle->state_count + state) * bundle->length;
}

double tl_bundle_longest_lag(TlBundle *bundle, size_t lane, const double *parameters, double time) {
    if (!bundle->lags)
        return 0;
    turn_to_lane(bundle, lane);
    for (size_t state = 0; state < bundle->state_count; state++) {
        tl_lanes_get_segment(bundle->lanes, lane, state, bundle->segments);
        bundle->present[state] = bundle->segments[0];
    }
    g_autoptr(TlEvaluator) evaluator = tl_evaluator_new(bundle->lags, parameters);
    tl_evaluator_run(evaluator, time, bundle->present, &bundle->reader, bundle->lag_values);
    double longest = 0;
    for (size_t i = 0; i < bundle->lag_count; i++)
        longest = fmax(longest, bundle->lag_values[i]);
    return longest;
}

/* Numbers in [−1, 1) by Knuth's linear congruence: GRand takes longer to seed than a run may last.
 */
static void scatter_vector(TlBundle *bundle, size_t vector) {
    uint64_t random = (vector + 1) * UINT64_C(0x9e3779b97f4a7c15);
    for (size_t i = 0; i < bundle->state_count * bundle->length; i++) {
        random = random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
        segment_of(bundle, vector, 0)[i] = (double)(random >> 11) * 0x1p-52 - 1;
    }
}

static void store(const TlBundle *bundle, size_t lane) {
    for (size_t i = 0; i < bundle->count * bundle->state_count; i++)
        tl_lanes_set_segment(bundle->lanes, lane, bundle->state_count + i,
                             segment_of(bundle, 0, i));
}

void tl_bundle_scatter(TlBundle *bundle, size_t lane) {
    turn_to_lane(bundle, lane);
    for (size_t vector = 0; vector < bundle->count; vector++)
        scatter_vector(bundle, vector);
    store(bundle, lane);
}

static double inner_product(const TlBundle *bundle, size_t first, size_t second) {
    double at_present = 0;
    double over_segment = 0;
    for (size_t state = 0; state < bundle->state_count; state++) {
        const double *u = segment_of(bundle, first, state);
        const double *v = segment_of(bundle, second, state);
        at_present += u[0] * v[0];
        for (size_t i = 1; bundle->is_delayed[state] && i < bundle->window; i++)
            over_segment += u[i] * v[i];
    }
    return at_present + over_segment / (double)bundle->window;
}

/* vector ← own·vector + share·other */
static void combine(TlBundle *bundle, size_t vector, double own, size_t other, double share) {
    for (size_t state = 0; state < bundle->state_count; state++) {
        double *u = segment_of(bundle, vector, state);
        const double *v = segment_of(bundle, other, state);
        const size_t read_later = bundle->is_delayed[state] ? bundle->length : 1;
        for (size_t i = 0; i < read_later; i++)
            u[i] = own * u[i] + share * v[i];
    }
}

static double orthonormalise_vector(TlBundle *bundle, size_t vector) {
    const double whole = sqrt(inner_product(bundle, vector, vector));
    /* Twice, because once leaves the vectors askew when they are nearly parallel. */
    for (size_t i = 0; i < 2 * vector; i++)
        combine(bundle, vector, 1, i % vector, -inner_product(bundle, vector, i % vector));
    const double remainder = vector > 0 ? sqrt(inner_product(bundle, vector, vector)) : whole;
    if (!(remainder > SMALLEST_REMAINDER * whole) || !isfinite(whole)) {
        memset(segment_of(bundle, vector, 0), 0,
               bundle->state_count * bundle->length * sizeof(double));
        return NAN;
    }
    combine(bundle, vector, 1 / remainder, vector, 0);
    return log(remainder);
}

void tl_bundle_orthonormalise(TlBundle *bundle, size_t lane, size_t window, double *log_lengths) {
    turn_to_lane(bundle, lane);
    bundle->window = MIN(window, bundle->length);
    for (size_t i = 0; i < bundle->count * bundle->state_count; i++)
        tl_lanes_get_segment(bundle->lanes, lane, bundle->state_count + i,
                             segment_of(bundle, 0, i));
    for (size_t vector = 0; vector < bundle->count; vector++)
        log_lengths[vector] = orthonormalise_vector(bundle, vector);
    store(bundle, lane);
}
