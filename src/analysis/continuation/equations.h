#pragma once

#include "analysis/continuation/profile.h"
#include "analysis/stability/conserved.h"

#define TL_FEATURES_CONTINUED                                                                      \
    ((TlFeatures)TL_FEATURES_RETARDED &                                                            \
     ~(TlFeatures)(TL_FEATURE_UNBOUNDED_DELAY | TL_FEATURE_STATE_SWITCH))

/* A parameter and the range in which it is varied. */
typedef struct {
    size_t parameter;
    double low, high;
} TlParameterRange;

/* The ends may come in either order. TL_ERROR_OPTION unless the setting is a parameter. */
bool tl_parameter_range_of(const TlModel *model, TlSetting setting, double one_end,
                           double other_end, TlParameterRange *range, GError **error);

/* A place in the matrix of partial derivatives. Its rows are the rates and then the lags. Its
 * columns are the states, the delayed values, the time and the two parameters. */
typedef struct {
    size_t row, column;
} TlPartial;

/* A model's equations with up to two free parameters. They never change, so threads share them. */
typedef struct {
    TlExperiment *experiment;
    size_t state_count, delay_count, range_count;
    TlParameterRange ranges[2]; /* widened if empty; an unused one has the value 0 */
    TlTape *rates;
    TlTape *derivatives; /* the rates, the lags and then the partials */
    TlPartial *partials;
    size_t partial_count;
    TlTape *forcing;  /* its period and that period's derivatives by the parameters; or NULL */
    TlTape *switches; /* see tl_forcing_switches */
    TlConserved *conserved;
    double *centre, *scales; /* where the states typically lie, and how far from there */
    double *turns;           /* the period of the equations in each state, or 0 */
    bool is_linear, has_kinks;
} TlEquations;

/* `who` is the translated subject of a refusal, which is a TL_ERROR_OPTION. */
TlEquations *tl_equations_new(const TlExperiment *experiment, const TlParameterRange *ranges,
                              size_t range_count, const char *who, GError **error);
void tl_equations_free(TlEquations *equations);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlEquations, tl_equations_free)

/* Whether they are of these ranges, and of this experiment but for its free parameters. */
bool tl_equations_serve(const TlEquations *equations, const TlExperiment *experiment,
                        const TlParameterRange *ranges, size_t range_count);

/* The two free parameters' values in an experiment, and the experiment with such values. */
void tl_equations_values_of(const TlEquations *equations, const TlExperiment *experiment,
                            double values[2]);
TlExperiment *tl_equations_experiment(const TlEquations *equations, const double values[2]);
/* All of the model's parameters. Free with g_free. */
double *tl_equations_parameters(const TlEquations *equations, const double values[2]);
TlEvaluator *tl_equations_evaluator(const TlEquations *equations, const TlTape *tape,
                                    const double values[2]);

/* Writes the period of the forcing, and its two derivatives. */
void tl_equations_forcing(const TlEquations *equations, const double values[2], double period[3]);

/* A profile that stays at `states`, or at 0 if that is NULL. If the equations are forced it is an
 * orbit of their period. */
TlProfile *tl_equations_constant(const TlEquations *equations, const double values[2],
                                 const double *states);

/* The size against which each state's changes count. It grows as a profile goes far out. */
double *tl_equations_scales(const TlEquations *equations, const TlProfile *profile);

/* The weights of the inner product at a profile, one for each unknown. Free with g_free. */
double *tl_equations_metric(const TlEquations *equations, const TlProfile *profile);
double tl_metric_dot(const double *metric, const TlProfile *a, const TlProfile *b);
void tl_metric_normalise(const double *metric, TlProfile *direction);
