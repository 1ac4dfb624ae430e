#pragma once

#include "model/experiment.h"

/* What a problem asks of a solver or an analysis, beyond y′ = f(y) with a smooth f. */
typedef enum {
    TL_FEATURE_CONSTANT_DELAY = 1 << 0,
    TL_FEATURE_TIME_DEPENDENT_DELAY = 1 << 1,
    TL_FEATURE_STATE_DEPENDENT_DELAY = 1 << 2,
    TL_FEATURE_UNBOUNDED_DELAY = 1 << 3, /* a time-dependent one such as that of x(t/2) */
    TL_FEATURE_FORCING = 1 << 4,         /* t stands outside the delayed times */
    TL_FEATURE_TIME_SWITCH = 1 << 5,     /* f jumps at set times */
    TL_FEATURE_STATE_SWITCH = 1 << 6,    /* f jumps with the state */
    TL_FEATURE_NEUTRAL = 1 << 7,
    TL_FEATURE_DISTRIBUTED = 1 << 8,
    TL_FEATURE_EVENTS = 1 << 9,
    TL_FEATURE_NOISE = 1 << 10,
    TL_FEATURE_NEUTRAL_NOISE = 1 << 11, /* both at once; it stays the last */
} TlFeature;

/* A set of TlFeature. Sets list what is handled, so that a new feature is refused at first. */
typedef unsigned TlFeatures;

enum {
    TL_FEATURES_VARYING_DELAY = TL_FEATURE_TIME_DEPENDENT_DELAY | TL_FEATURE_STATE_DEPENDENT_DELAY,
    /* Any y′ = f(t, y(t), y(α₁), …) with αᵢ ≤ t. */
    TL_FEATURES_RETARDED = TL_FEATURE_CONSTANT_DELAY | TL_FEATURES_VARYING_DELAY |
                           TL_FEATURE_UNBOUNDED_DELAY | TL_FEATURE_FORCING |
                           TL_FEATURE_TIME_SWITCH | TL_FEATURE_STATE_SWITCH,
};

/* Those of the features `among` that the experiment's equations use. */
TlFeatures tl_problem_features(const TlExperiment *experiment, TlFeatures among);

/* Words every refusal of a feature, with TL_ERROR_OPTION. `who` is the translated subject of the
 * sentence, in the singular: "The reference solver", "Continuation". */
bool tl_problem_check(const TlExperiment *experiment, TlFeatures handled, const char *who,
                      GError **error);
