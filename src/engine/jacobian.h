#pragma once

#include "engine/tape.h"
#include "model/experiment.h"

/* Exact partial derivatives of a model's right-hand sides. For one thread at a time. */
typedef struct TlJacobian TlJacobian;

TlJacobian *tl_jacobian_new(const TlExperiment *experiment);
void tl_jacobian_free(TlJacobian *jacobian);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlJacobian, tl_jacobian_free)

/* With n states and m delays, both in the model's order: by_state[i + n*j] is ∂fᵢ/∂yⱼ and
 * by_delay[i + n*d] is ∂fᵢ/∂νd, column after column as LAPACK wants. Either may be NULL. */
void tl_jacobian_evaluate(TlJacobian *jacobian, double time, const double *states,
                          TlPastReader *past, double *by_state, double *by_delay);
