#pragma once

#include "analysis/fit/objective.h"

/* The linearised problem at a minimum. Private to this folder. */

typedef enum {
    TL_PARAMETER_IS_DETERMINED,
    TL_PARAMETER_IS_ON_BOUND,
    TL_PARAMETER_HAS_NO_EFFECT,
    TL_PARAMETER_IS_CONFOUNDED, /* a change of others makes up for its own */
} TlIdentifiability;

typedef struct {
    TlIdentifiability kinds[TL_MOST_FREE];
    double matrix[TL_MOST_FREE][TL_MOST_FREE]; /* (JᵀJ)⁺ */
    double step[TL_MOST_FREE];                 /* of Gauss–Newton */
    size_t rank;
} TlCovariance;

void tl_covariance_at(TlLeastSquares *problem, const double *x, const double *residuals,
                      TlCovariance *covariance);
