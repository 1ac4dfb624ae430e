#pragma once

#include "analysis/fit/covariance.h"

/* A located minimum, and all that it is judged by. Private to this folder. */
typedef struct {
    TlObjective *objective;
    double x[TL_MOST_FREE];
    double *residuals;
    TlCovariance covariance;
    bool has_converged;
    const GArray *minima; /* of TlCandidate, with sums over `searched_count` points */
    size_t searched_count;
} TlMinimum;

/* Fills in the estimates, and says how far to trust them. */
void tl_fit_assess(const TlMinimum *minimum, TlFitResult *fit);
