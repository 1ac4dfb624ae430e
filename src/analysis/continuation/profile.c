/* Periodic piecewise polynomials, stored by their values at each interval's Chebyshev–Lobatto
 * nodes and evaluated in the Lagrange form. */
#include "analysis/continuation/profile.h"

#include "numerics/quadrature.h"

#include <math.h>
#include <pthread.h>

/* On the interval [0, 1]. */
static struct {
    double nodes[TL_DEGREE + 1], barycentric[TL_DEGREE + 1], node_weights[TL_DEGREE + 1];
    double gauss[TL_DEGREE], gauss_weights[TL_DEGREE];
} rule;

/* Each basis function is a product over the nodes before its own times one over those after it. */
static void lagrange_basis(double x, double *basis, double *slopes) {
    double product = 1, slope = 0;
    for (size_t j = 0; j <= TL_DEGREE; j++) {
        basis[j] = product * rule.barycentric[j];
        slopes[j] = slope * rule.barycentric[j];
        slope = slope * (x - rule.nodes[j]) + product;
        product *= x - rule.nodes[j];
    }
    product = 1;
    slope = 0;
    for (size_t j = TL_DEGREE + 1; j-- > 0;) {
        slopes[j] = slopes[j] * product + basis[j] * slope;
        basis[j] *= product;
        slope = slope * (x - rule.nodes[j]) + product;
        product *= x - rule.nodes[j];
    }
}

static void make_rule(void) {
    for (size_t j = 0; j <= TL_DEGREE; j++)
        rule.nodes[j] = (1 - cos(G_PI * (double)j / TL_DEGREE)) / 2;
    for (size_t j = 0; j <= TL_DEGREE; j++) {
        rule.barycentric[j] = 1;
        for (size_t k = 0; k <= TL_DEGREE; k++)
            rule.barycentric[j] /= k == j ? 1 : rule.nodes[j] - rule.nodes[k];
    }
    tl_gauss_legendre(TL_DEGREE, rule.gauss, rule.gauss_weights);
    for (size_t g = 0; g < TL_DEGREE; g++) {
        double basis[TL_DEGREE + 1], slopes[TL_DEGREE + 1];
        lagrange_basis(rule.gauss[g], basis, slopes);
        for (size_t j = 0; j <= TL_DEGREE; j++)
            rule.node_weights[j] += rule.gauss_weights[g] * basis[j];
    }
}

TlProfile *tl_profile_new(size_t state_count, size_t conserved_count, size_t interval_count,
                          const double *mesh) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_rule);
    TlProfile *profile = g_new0(TlProfile, 1);
    profile->state_count = state_count;
    profile->interval_count = interval_count;
    profile->node_count = MAX(interval_count * TL_DEGREE, 1);
    profile->size = profile->node_count * state_count + conserved_count + 3;
    profile->values = g_new0(double, profile->size + interval_count + 1);
    profile->unfolding = profile->values + profile->node_count * state_count;
    profile->period = profile->unfolding + conserved_count;
    profile->parameters = profile->period + 1;
    profile->mesh = profile->parameters + 2;
    for (size_t i = 1; i <= interval_count; i++)
        profile->mesh[i] = mesh ? mesh[i] : (double)i / (double)interval_count;
    return profile;
}

/* All but the states. */
static TlProfile *copy_onto_mesh(const TlProfile *profile, size_t interval_count,
                                 const double *mesh) {
    const size_t conserved = (size_t)(profile->period - profile->unfolding);
    TlProfile *copy = tl_profile_new(profile->state_count, conserved, interval_count, mesh);
    copy->cycles = profile->cycles;
    memcpy(copy->unfolding, profile->unfolding, (conserved + 3) * sizeof(double));
    return copy;
}

TlProfile *tl_profile_copy(const TlProfile *profile) {
    TlProfile *copy = copy_onto_mesh(profile, profile->interval_count, profile->mesh);
    memcpy(copy->values, profile->values, profile->size * sizeof(double));
    return copy;
}

void tl_profile_free(TlProfile *profile) {
    g_free(profile->values);
    g_free(profile);
}

static TlProfile *stretched(const TlProfile *profile, size_t interval_count, const double *mesh,
                            double turns) {
    TlProfile *copy = copy_onto_mesh(profile, interval_count, mesh);
    *copy->period *= turns;
    copy->cycles = (unsigned)(profile->cycles * turns);
    for (size_t node = 0; node < copy->node_count; node++)
        tl_profile_states(profile, turns * tl_profile_node_phase(copy, node),
                          copy->values + node * copy->state_count);
    return copy;
}

TlProfile *tl_profile_resample(const TlProfile *profile, size_t interval_count,
                               const double *mesh) {
    if (mesh && interval_count == profile->interval_count &&
        memcmp(mesh, profile->mesh, (interval_count + 1) * sizeof(double)) == 0)
        return tl_profile_copy(profile);
    return stretched(profile, interval_count, mesh, 1);
}

TlProfile *tl_profile_resample_like(const TlProfile *profile, const TlProfile *like) {
    return tl_profile_resample(profile, like->interval_count, like->mesh);
}

TlProfile *tl_profile_doubled(const TlProfile *profile) {
    const size_t count = profile->interval_count;
    g_autofree double *mesh = g_new0(double, 2 * count + 1);
    for (size_t i = 0; i <= count; i++) {
        mesh[i] = profile->mesh[i] / 2;
        mesh[count + i] = mesh[i] + 0.5;
    }
    return stretched(profile, 2 * count, mesh, 2);
}

TlProfile *tl_profile_halved(const TlProfile *profile) {
    g_autofree double *mesh = g_new0(double, profile->interval_count + 1);
    size_t count = 1;
    for (; profile->mesh[count] + profile->mesh[count + 1] < 1; count++)
        mesh[count] = 2 * profile->mesh[count];
    mesh[count] = 1;
    return stretched(profile, count, mesh, 0.5);
}

void tl_profile_scale(TlProfile *profile, double factor) {
    for (size_t i = 0; i < profile->size; i++)
        profile->values[i] *= factor;
}

void tl_profile_add(TlProfile *target, double factor, const TlProfile *other) {
    for (size_t i = 0; i < target->size; i++)
        target->values[i] += factor * other->values[i];
}

TlProfile *tl_profile_chord(const TlProfile *from, const TlProfile *to) {
    TlProfile *chord = tl_profile_resample_like(from, to);
    for (size_t i = 0; i < chord->size; i++)
        chord->values[i] = to->values[i] - chord->values[i];
    return chord;
}

static double width_of(const TlProfile *profile, size_t interval) {
    return profile->mesh[interval + 1] - profile->mesh[interval];
}

double tl_profile_node_phase(const TlProfile *profile, size_t node) {
    const size_t interval = node / TL_DEGREE;
    if (profile->interval_count == 0)
        return 0;
    return profile->mesh[interval] + width_of(profile, interval) * rule.nodes[node % TL_DEGREE];
}

double tl_profile_node_weight(const TlProfile *profile, size_t node) {
    const size_t interval = node / TL_DEGREE, count = profile->interval_count;
    if (count == 0)
        return 1;
    const double before = node % TL_DEGREE ? 0 : width_of(profile, (interval + count - 1) % count);
    return (before + width_of(profile, interval)) * rule.node_weights[node % TL_DEGREE];
}

double tl_profile_gauss_point(const TlProfile *profile, size_t point, double *weight) {
    const size_t interval = point / TL_DEGREE;
    *weight = 1;
    if (profile->interval_count == 0)
        return 0;
    *weight = width_of(profile, interval) * rule.gauss_weights[point % TL_DEGREE];
    return profile->mesh[interval] + width_of(profile, interval) * rule.gauss[point % TL_DEGREE];
}

void tl_profile_stencil(const TlProfile *profile, double phase, TlStencil *stencil) {
    if (profile->interval_count == 0 || !(fabs(phase) < 1e4)) {
        *stencil = (TlStencil){.count = 1, .basis = {profile->interval_count == 0 ? 1 : NAN}};
        return;
    }
    const double turns = floor(phase), within = phase - turns;
    size_t low = 0, high = profile->interval_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(profile->mesh[middle] <= within ? &low : &high) = middle;
    }
    const double rate = 1 / width_of(profile, low);
    stencil->first = (ptrdiff_t)turns * (ptrdiff_t)profile->node_count + (ptrdiff_t)low * TL_DEGREE;
    stencil->count = TL_DEGREE + 1;
    lagrange_basis((within - profile->mesh[low]) * rate, stencil->basis, stencil->slopes);
    for (size_t j = 0; j <= TL_DEGREE; j++) {
        stencil->slopes[j] *= rate;
        stencil->nodes[j] = low * TL_DEGREE + j;
    }
    stencil->nodes[TL_DEGREE] %= profile->node_count;
}

/* Of the differences from the first node, so that a constant comes out exactly. */
static double combine(const TlStencil *stencil, const double *shares, const TlProfile *profile,
                      size_t state, double base_share) {
    const double *values = profile->values + state;
    const double base = values[stencil->nodes[0] * profile->state_count];
    double sum = 0;
    for (size_t j = 0; j < stencil->count; j++)
        sum += shares[j] * (values[stencil->nodes[j] * profile->state_count] - base);
    return sum + base_share * base;
}

double tl_stencil_value(const TlStencil *stencil, const TlProfile *profile, size_t state) {
    return combine(stencil, stencil->basis, profile, state, 1);
}

double tl_stencil_slope(const TlStencil *stencil, const TlProfile *profile, size_t state) {
    return combine(stencil, stencil->slopes, profile, state, 0);
}

void tl_profile_states(const TlProfile *profile, double phase, double *states) {
    TlStencil stencil;
    tl_profile_stencil(profile, phase, &stencil);
    for (size_t i = 0; i < profile->state_count; i++)
        states[i] = tl_stencil_value(&stencil, profile, i);
}

double tl_profile_leading_coefficient(const TlProfile *profile, size_t interval, size_t state) {
    TlStencil stencil = {.count = TL_DEGREE + 1};
    for (size_t j = 0; j <= TL_DEGREE; j++)
        stencil.nodes[j] = (interval * TL_DEGREE + j) % profile->node_count;
    return combine(&stencil, rule.barycentric, profile, state, 0) /
           pow(width_of(profile, interval), TL_DEGREE);
}

static double read_profile(TlPastReader *self, TlNodeId node G_GNUC_UNUSED, size_t state,
                           double time) {
    const TlProfileReader *reader = (const TlProfileReader *)self;
    const TlProfile *profile = reader->profile;
    if (profile->interval_count == 0)
        return profile->values[state];
    TlStencil stencil;
    tl_profile_stencil(profile, (time - reader->start) / *profile->period, &stencil);
    return tl_stencil_value(&stencil, profile, state);
}

TlProfileReader tl_profile_reader(const TlProfile *profile, double start) {
    return (TlProfileReader){{read_profile}, profile, start};
}
