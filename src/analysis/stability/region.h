#pragma once

#include "analysis/track/track.h"
#include "base/table.h"

/* The stability of a θ-method on y′ = λy, with z = hλ. */

/* R(z), by which a step multiplies y: (1 + (1−θ)z)(1 + θz + … + (θz)^(k−1)) for NIM, and
 * (1 + (1−θ)z)/(1 − θz) for the classical method. */
double complex tl_amplification(const TlMethod *method, double complex z);

/* For NIM, the end of the stable interval that reaches left from z = 0. */
double tl_real_stability_limit(const TlMethod *method);

typedef enum {
    TL_EIGENVALUE_TIME,
    TL_EIGENVALUE_REAL,
    TL_EIGENVALUE_IMAGINARY,
} TlEigenvalueColumn;

/* hλ for each eigenvalue of ∂f/∂y at each point of a track of arguments. NULL if the monitor
 * cancelled. */
TlTable *tl_scaled_eigenvalues(const TlExperiment *experiment, const TlTrack *track,
                               TlMonitor *monitor);
