#pragma once

#include "engine/tape.h"
#include "solver/adaptive/integral-source.h"

/* Evaluates a model's integrals along one solution. */
typedef struct TlPastIntegrals TlPastIntegrals;

/* The source must outlive it. */
TlPastIntegrals *tl_past_integrals_new(TlIntegralSource *source, double tolerance);
void tl_past_integrals_free(TlPastIntegrals *integrals);

/* What does not depend on s is read from `states` and from the source's owner. NaN where the
 * integrand is undefined, and also, with `has_diverged` set, where the integral is. */
double tl_past_integrals_evaluate(TlPastIntegrals *integrals, size_t index, double time,
                                  const double *states, bool *has_diverged);

/* Of each integral's last evaluation. */
const double *tl_past_integrals_values(const TlPastIntegrals *integrals);
const double *tl_past_integrals_rounding_errors(const TlPastIntegrals *integrals);
/* How often integrands and kernels have been evaluated. */
uint64_t tl_past_integrals_samples(const TlPastIntegrals *integrals);
