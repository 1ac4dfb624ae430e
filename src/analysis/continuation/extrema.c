/* Extrema of a quantity along an orbit, bracketed by the nodes and found by golden section. */
#include "analysis/continuation/extrema.h"

#include <math.h>

enum {
    SECTIONS = 26,
};

TlObservable tl_observable_of(const TlEquations *equations, size_t quantity) {
    const TlModel *model = equations->experiment->model;
    return (TlObservable){equations,
                          tl_tape_new(model->graph, &model->quantities[quantity].value, 1)};
}

void tl_observable_clear(TlObservable *observable) {
    g_clear_pointer(&observable->tape, tl_tape_free);
}

typedef struct {
    TlProfileReader past;
    TlEvaluator *evaluator;
    double *states;
} ExtremumReading;

static ExtremumReading begin_reading(const TlObservable *observable, const TlProfile *profile) {
    const TlEquations *equations = observable->equations;
    return (ExtremumReading){
        tl_profile_reader(profile, equations->experiment->start),
        tl_equations_evaluator(equations, observable->tape, profile->parameters),
        g_new0(double, profile->state_count)};
}

static void clear_reading(ExtremumReading *reading) {
    tl_evaluator_free(reading->evaluator);
    g_free(reading->states);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ExtremumReading, clear_reading)

static double value_at(ExtremumReading *reading, double phase) {
    const TlProfile *profile = reading->past.profile;
    double value = 0;
    tl_profile_states(profile, phase, reading->states);
    tl_evaluator_run(reading->evaluator, reading->past.start + phase * *profile->period,
                     reading->states, &reading->past.reader, &value);
    return value;
}

/* Of any node, counted on into the next period. */
static double phase_of(const TlProfile *profile, size_t node) {
    return tl_profile_node_phase(profile, node % profile->node_count) +
           (node >= profile->node_count);
}

GArray *tl_observable_sample(const TlObservable *observable, const TlProfile *profile,
                             size_t parts) {
    g_auto(ExtremumReading) reading = begin_reading(observable, profile);
    GArray *values = g_array_new(FALSE, FALSE, sizeof(double));
    for (size_t k = 0; k <= profile->node_count * parts; k++) {
        const double from = phase_of(profile, k / parts), to = phase_of(profile, k / parts + 1);
        const double value =
            value_at(&reading, from + (to - from) * (double)(k % parts) / (double)parts);
        g_array_append_val(values, value);
    }
    return values;
}

static double golden_section(ExtremumReading *reading, double sign, double low, double high) {
    const double share = (3 - sqrt(5)) / 2;
    double inner = low + share * (high - low), best = sign * value_at(reading, inner);
    for (int section = 0; section < SECTIONS; section++) {
        const bool is_right = high - inner > inner - low;
        const double trial = inner + share * ((is_right ? high : low) - inner);
        const double value = sign * value_at(reading, trial);
        if (value > best) {
            *(is_right ? &low : &high) = inner;
            inner = trial;
            best = value;
        } else {
            *(is_right ? &high : &low) = trial;
        }
    }
    return best;
}

GArray *tl_observable_extrema(const TlObservable *observable, const TlProfile *profile,
                              double sign) {
    g_autoptr(GArray) samples = tl_observable_sample(observable, profile, 1);
    g_auto(ExtremumReading) reading = begin_reading(observable, profile);
    const double *values = &g_array_index(samples, double, 0);
    const size_t count = profile->node_count;
    size_t top = 0, bottom = 0;
    for (size_t node = 1; node < count; node++) {
        top = sign * values[node] > sign * values[top] ? node : top;
        bottom = sign * values[node] < sign * values[bottom] ? node : bottom;
    }
    /* Ripples of the polynomials on a plateau are no extrema. */
    const double ripple = 1e-5 * fabs(values[top] - values[bottom]) + 1e-13 * fabs(values[top]);
    GArray *found = g_array_new(FALSE, FALSE, sizeof(double));
    size_t peak = bottom;
    double floor = sign * values[bottom];
    for (size_t k = 1; k <= count; k++) {
        const size_t node = (bottom + k) % count;
        const double value = sign * values[node], height = sign * values[peak];
        if (height > floor + ripple && value < height - ripple) {
            const size_t before = (peak + count - 1) % count;
            const double extremum =
                sign * fmax(height, golden_section(&reading, sign, phase_of(profile, before),
                                                   phase_of(profile, before + 2)));
            guint place = 0;
            while (place < found->len &&
                   sign * g_array_index(found, double, place) > sign * extremum)
                place++;
            g_array_insert_val(found, place, extremum);
            floor = INFINITY;
        }
        peak = value > height || value < floor ? node : peak;
        floor = fmin(floor, value);
    }
    if (found->len == 0)
        g_array_append_val(found, values[top]);
    return found;
}
