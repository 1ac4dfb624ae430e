#include "solver/problem.h"

#include "base/error.h"
#include "base/i18n.h"
#include "engine/formulas.h"

#include <math.h>

/* In the order of TlFeature. Translators: each %s is a method or an analysis, in the singular. */
static const char *const REFUSALS[] = {
    N_("%s cannot handle delays."),
    N_("%s cannot handle a delay that changes with time."),
    N_("%s cannot handle a delay that depends on the state."),
    N_("%s cannot handle a delay that grows without bound, such as that of x(t/2)."),
    N_("%s cannot handle equations that depend on t itself."),
    N_("%s cannot handle equations that switch at set times."),
    N_("%s cannot handle equations that switch with the state (if, heav, sign, floor, ceil, mod "
       "or a comparison). Write the switch with tanh, abs, min or max."),
    N_("%s cannot handle neutral terms, such as x′(t − 1)."),
    N_("%s cannot handle distributed delays (integrals over the past)."),
    N_("%s cannot handle events (when, at or every)."),
    N_("%s cannot handle noise."),
    N_("%s cannot handle noise together with neutral terms: a noisy path has no derivative."),
};
G_STATIC_ASSERT(1 << (G_N_ELEMENTS(REFUSALS) - 1) == TL_FEATURE_NEUTRAL_NOISE);

/* From `spans` times the run's length to twice that, at times that keep step with no period. */
static double longest_lag_after(const TlExperiment *experiment, TlEvaluator *lag, double spans) {
    const int samples = 256;
    double longest = 0;
    for (int i = 0; i < samples; i++) {
        const double elapsed =
            (experiment->end - experiment->start) * spans * exp2(1.0 * i / samples);
        double value;
        tl_evaluator_run(lag, experiment->start + elapsed, NULL, NULL, &value);
        longest = fmax(longest, value);
    }
    return longest;
}

static bool grows_without_bound(const TlExperiment *experiment, const TlDelay *delay) {
    g_auto(TlFormulas) lag =
        tl_formulas_of(experiment->model->graph, &delay->lag, 1, experiment->parameters);
    const double late = longest_lag_after(experiment, lag.evaluator, 1e2);
    const double later = longest_lag_after(experiment, lag.evaluator, 1e6);
    return isinf(later) || later > 1.5 * late + experiment->method.step;
}

static TlFeatures features_of_delay(const TlExperiment *experiment, const TlDelay *delay,
                                    TlFeatures among) {
    if (delay->kind != TL_DELAY_TIME_DEPENDENT)
        return delay->kind == TL_DELAY_CONSTANT ? TL_FEATURE_CONSTANT_DELAY
                                                : TL_FEATURE_STATE_DEPENDENT_DELAY;
    const bool grows = among & TL_FEATURE_UNBOUNDED_DELAY && grows_without_bound(experiment, delay);
    return TL_FEATURE_TIME_DEPENDENT_DELAY | (grows ? TL_FEATURE_UNBOUNDED_DELAY : 0);
}

static TlFeatures features_of_node(TlNode node) {
    if (!tl_op_has(node.op, TL_TRAIT_JUMP))
        return 0;
    if (node.uses & (TL_USES_STATE | TL_USES_PAST))
        return TL_FEATURE_STATE_SWITCH;
    return node.uses & TL_USES_TIME ? TL_FEATURE_TIME_SWITCH : 0;
}

/* These count in outputs too, which a solver has to compute. */
static TlFeatures features_of_kinds(const TlModel *model) {
    TlFeatures features = (model->integral_count > 0 ? TL_FEATURE_DISTRIBUTED : 0) |
                          (model->event_count > 0 ? TL_FEATURE_EVENTS : 0) |
                          (model->noise_term_count > 0 ? TL_FEATURE_NOISE : 0);
    for (size_t i = 0; i < model->delay_count; i++)
        features |= model->delays[i].order > 0 ? TL_FEATURE_NEUTRAL : 0;
    for (size_t i = 0; i < model->integral_count; i++)
        for (size_t j = 0; j < model->integrals[i].read_count; j++)
            if (tl_graph_node(model->graph, model->integrals[i].reads[j].value).order > 0)
                features |= TL_FEATURE_NEUTRAL;
    return features;
}

TlFeatures tl_problem_features(const TlExperiment *experiment, TlFeatures among) {
    const TlModel *model = experiment->model;
    TlFeatures features = features_of_kinds(model);
    for (size_t i = 0; i < model->delay_count; i++)
        if (model->delays[i].in_equations)
            features |= features_of_delay(experiment, &model->delays[i], among);

    enum {
        IN_DELAYED_TIME = 1,
        OUTSIDE = 2
    };
    g_autofree uint8_t *places = g_new0(uint8_t, tl_graph_size(model->graph));
    for (size_t i = 0; i < model->state_count; i++)
        places[model->states[i].rate] = OUTSIDE;
    for (size_t i = 0; i < model->integral_count; i++) {
        const TlIntegral *integral = &model->integrals[i];
        if (integral->in_equations)
            places[integral->integrand] = places[integral->lower] = places[integral->upper] =
                OUTSIDE;
    }
    for (TlNodeId id = (TlNodeId)tl_graph_size(model->graph); id-- > 0;) {
        if (!places[id])
            continue;
        const TlNode node = tl_graph_node(model->graph, id);
        features |= features_of_node(node);
        if (node.op == TL_OP_TIME && places[id] & OUTSIDE)
            features |= TL_FEATURE_FORCING;
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            places[node.args[i]] |= tl_op_traits[node.op].reads ? IN_DELAYED_TIME : places[id];
    }
    if (features & TL_FEATURE_NEUTRAL && features & TL_FEATURE_NOISE)
        features |= TL_FEATURE_NEUTRAL_NOISE;
    return features & among;
}

bool tl_problem_check(const TlExperiment *experiment, TlFeatures handled, const char *who,
                      GError **error) {
    const TlFeatures refused = tl_problem_features(experiment, ~handled);
    if (refused)
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION, _(REFUSALS[g_bit_nth_msf(refused, -1)]), who);
    return !refused;
}
