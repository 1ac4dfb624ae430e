#pragma once

#include "base/monitor.h"
#include "solver/outcome.h"

enum {
    TL_GROWTH_SAMPLES = 128,
};

/* How the tangent vectors of one run grew after its transient. */
typedef struct {
    TlOutcome outcome;
    bool is_measured; /* false if the run stopped, or is too short beside its step or delay */
    size_t count;
    double times[TL_GROWTH_SAMPLES];
    /* Logarithms of lengths: TL_GROWTH_SAMPLES for each vector, the fastest-growing first. */
    double *logs;
    double *step_errors; /* of each exponent, or NULL; infinite if the finer run gave none */
} TlGrowth;

void tl_growth_clear(TlGrowth *growth);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlGrowth, tl_growth_clear)

/* Refuses a problem or a method whose exponents cannot be had, with TL_ERROR_OPTION. */
bool tl_exponents_check(const TlExperiment *experiment, GError **error);

/* Fills one TlGrowth for each of up to tl_lanes_width() checked experiments of one model, from the
 * time `skip` on. `tangent` is from tl_tangent_model_new. False if the monitor cancelled; the
 * growths must be cleared either way. */
bool tl_growth_measure(const TlModel *tangent, const TlExperiment *const *experiments, size_t count,
                       double skip, TlGrowth *growths, TlMonitor *monitor);

/* The same, and then a second run at h/2 for the step's errors. */
bool tl_growth_measure_checked(const TlModel *tangent, const TlExperiment *const *experiments,
                               size_t count, double skip, TlGrowth *growths, TlMonitor *monitor);

typedef struct {
    double value;       /* NaN if it is not measured, or is lost in rounding */
    double uncertainty; /* two standard errors, from the run's length, plus the step's error */
    double step_error;
} TlExponent;

TlExponent tl_growth_exponent(const TlGrowth *growth, size_t index);

/* Whether the step's error is what leaves the exponent's sign undecided. */
bool tl_exponent_is_made_by_step(TlExponent exponent);

/* j + (λ₁ + … + λⱼ)/|λⱼ₊₁| for the last j at which that sum is not negative, where an exponent that
 * cannot be told from 0 counts as 0. NaN if these exponents do not decide it. */
double tl_kaplan_yorke_dimension(const TlExponent *exponents, size_t count);

/* What the exponent would have been, had the run ended after `samples` samples. */
double tl_growth_exponent_until(const TlGrowth *growth, size_t index, size_t samples);

/* Why the growth is not measured, or NULL if it is. Free with g_free. */
char *tl_growth_warning(const TlGrowth *growth, const TlExperiment *experiment);

/* The `count` leading Lyapunov exponents of one checked experiment, largest first. */
bool tl_lyapunov_exponents(const TlExperiment *experiment, double skip, TlExponent *exponents,
                           size_t count, TlMonitor *monitor, GError **error);
