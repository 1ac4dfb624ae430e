#pragma once

#include "base/table.h"
#include "solver/trajectory.h"

/* The stability of a θ-method on y′ = λy, with z = hλ. */

static inline double complex tl_amplification(const TlMethod *method, double complex z) {
    return tl_solver_type(method)->amplification(method, z);
}

/* For NIM, the end of the stable interval that reaches left from z = 0. */
double tl_real_stability_limit(const TlMethod *method);

typedef enum {
    TL_EIGENVALUE_TIME,
    TL_EIGENVALUE_REAL,
    TL_EIGENVALUE_IMAGINARY,
} TlEigenvalueColumn;

/* hλ for each eigenvalue of ∂f/∂y at each point of a track of arguments. NULL if the monitor
 * cancelled. */
TlTable *tl_scaled_eigenvalues(const TlExperiment *experiment, const TlTrajectory *track,
                               TlMonitor *monitor);
