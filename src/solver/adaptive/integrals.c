/* Evaluates an integral's limits and what does not depend on s, and adds up its terms. */
#include "solver/adaptive/integrals.h"

#include "solver/adaptive/integral-term.h"

#include <float.h>

typedef struct {
    TlIntegrandGraph integrand;
    TlFormulas outside; /* the lower limit, the inputs, the upper limit, and the shifts */
    double *values;
    TlIntegralTerm **terms;
    size_t term_count;

    TlQuadrature quadrature;
} IntegralState;

struct TlPastIntegrals {
    TlIntegralSource *source;
    double tolerance;
    IntegralState *each; /* prepared when first evaluated */
    double *values, *rounding_errors;
    uint64_t samples;
};

static void prepare(TlPastIntegrals *integrals, size_t index) {
    const TlExperiment *experiment = integrals->source->experiment;
    const TlIntegral *text = &experiment->model->integrals[index];
    IntegralState *integral = &integrals->each[index];
    integral->integrand = tl_integrand_graph(experiment->model, text);
    g_autoptr(GArray) terms = tl_integrand_separate(&integral->integrand);
    integral->term_count = terms->len;
    integral->terms = g_new(TlIntegralTerm *, terms->len);
    for (size_t k = 0; k < terms->len; k++)
        integral->terms[k] = tl_integral_term_new(experiment, &integral->integrand,
                                                  g_array_index(terms, TlSeparatedTerm, k));
    g_autoptr(GArray) nodes = g_array_copy(integral->integrand.inputs);
    g_array_prepend_val(nodes, text->lower);
    g_array_append_val(nodes, text->upper);
    for (size_t j = 0; j < text->read_count; j++)
        g_array_append_vals(
            nodes, text->reads[j].shift == TL_NO_NODE ? &text->lower : &text->reads[j].shift, 1);
    integral->outside = tl_formulas_of(experiment->model->graph, (const TlNodeId *)nodes->data,
                                       nodes->len, experiment->parameters);
    integral->values = g_new0(double, nodes->len);
    integral->quadrature =
        (TlQuadrature){.source = integrals->source,
                       .graph = integral->integrand.graph,
                       .tolerance = integrals->tolerance,
                       .states = integral->values,
                       .reads = text->reads,
                       .shifts = integral->values + nodes->len - text->read_count,
                       .shift_count = text->read_count};
}

TlPastIntegrals *tl_past_integrals_new(TlIntegralSource *source, double tolerance) {
    const size_t count = source->experiment->model->integral_count;
    TlPastIntegrals *integrals = g_new(TlPastIntegrals, 1);
    *integrals = (TlPastIntegrals){.source = source,
                                   .tolerance = 0.1 * tolerance,
                                   .each = g_new0(IntegralState, count),
                                   .values = g_new0(double, count),
                                   .rounding_errors = g_new0(double, count)};
    return integrals;
}

void tl_past_integrals_free(TlPastIntegrals *integrals) {
    for (size_t i = 0; i < integrals->source->experiment->model->integral_count; i++) {
        IntegralState *integral = &integrals->each[i];
        for (size_t k = 0; k < integral->term_count; k++)
            tl_integral_term_free(integral->terms[k]);
        tl_integrand_graph_clear(&integral->integrand);
        tl_formulas_clear(&integral->outside);
        g_free(integral->terms);
        g_free(integral->values);
    }
    g_free(integrals->each);
    g_free(integrals->values);
    g_free(integrals->rounding_errors);
    g_free(integrals);
}

double tl_past_integrals_evaluate(TlPastIntegrals *integrals, size_t index, double time,
                                  const double *states, bool *has_diverged) {
    IntegralState *integral = &integrals->each[index];
    if (!integral->terms)
        prepare(integrals, index);
    TlQuadrature *quadrature = &integral->quadrature;
    double *values = integral->values;
    tl_evaluator_run(integral->outside.evaluator, time, states, integrals->source->owner, values);
    const size_t last = 1 + integral->integrand.inputs->len;
    for (size_t j = 0; j < quadrature->shift_count; j++)
        if (quadrature->reads[j].shift == TL_NO_NODE)
            values[last + 1 + j] = NAN;
    const double from = values[0], to = values[last];
    tl_quadrature_begin(quadrature, time);

    double value = isnan(from - to) || (isinf(from) && isinf(to)) ? NAN : 0, error = 0;
    for (size_t k = 0; k < integral->term_count && from != to && !isnan(value); k++) {
        const TlQuadratureSum sum =
            tl_integral_term_evaluate(integral->terms[k], quadrature, MIN(from, to), MAX(from, to));
        value += from < to ? sum.value : -sum.value;
        error += sum.rounding + 8 * DBL_EPSILON * sum.magnitude;
    }
    integrals->samples += quadrature->samples;
    integrals->rounding_errors[index] = error;
    *has_diverged |= quadrature->has_diverged;
    return integrals->values[index] = quadrature->has_diverged ? NAN : value;
}

const double *tl_past_integrals_values(const TlPastIntegrals *integrals) {
    return integrals->values;
}

const double *tl_past_integrals_rounding_errors(const TlPastIntegrals *integrals) {
    return integrals->rounding_errors;
}

uint64_t tl_past_integrals_samples(const TlPastIntegrals *integrals) {
    return integrals->samples;
}
