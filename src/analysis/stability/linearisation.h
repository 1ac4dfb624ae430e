#pragma once

#include "engine/jacobian.h"
#include "solver/trajectory.h"

/* As tl_jacobian_evaluate, at a point of a trajectory of arguments. */
void tl_trajectory_linearise(const TlTrajectory *track, size_t point, TlJacobian *jacobian,
                             double *by_state, double *by_delay);

/* The eigenvalues of ∂f/∂y there, where a delay of zero counts as y. False if there are none. */
bool tl_trajectory_eigenvalues(const TlTrajectory *track, size_t point, const double *lags,
                               TlJacobian *jacobian, double complex *values);
