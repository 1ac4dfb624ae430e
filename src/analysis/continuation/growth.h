#pragma once

#include "analysis/continuation/equations.h"

/* The growth rate of small departures from one equilibrium as parameters change: the real part of
 * its rightmost root. With periodic coefficients it is ln |μ| over the period, for the largest
 * multiplier μ of the periodic solution. It never changes, so threads share it. */
typedef struct TlGrowthRate TlGrowthRate;

/* The equilibrium is the one that tl_find_equilibria gives first for the experiment and `near`.
 * Fails with TL_ERROR_OPTION. */
TlGrowthRate *tl_growth_rate_new(const TlExperiment *experiment, const TlParameterRange *ranges,
                                 size_t range_count, const double *near, GError **error);
void tl_growth_rate_free(TlGrowthRate *growth);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlGrowthRate, tl_growth_rate_free)

/* For an experiment that differs in those parameters alone. NaN where there is no equilibrium, or
 * the rate cannot be computed. */
double tl_growth_rate_at(const TlGrowthRate *growth, const TlExperiment *experiment);

/* Whether it is from multipliers. */
bool tl_growth_rate_is_periodic(const TlGrowthRate *growth);

/* Whether one made anew from these would be of the same equilibrium. */
bool tl_growth_rate_serves(const TlGrowthRate *growth, const TlExperiment *experiment,
                           const TlParameterRange *ranges, size_t range_count, const double *near);
