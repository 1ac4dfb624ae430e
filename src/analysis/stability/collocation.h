#pragma once

#include "analysis/stability/characteristic.h"

/* The spectral discretisation of a linear delay equation: the past of each delayed state is a
 * polynomial through `nodes` Chebyshev points and the present. */

size_t tl_collocation_size(const TlLinearSystem *system, size_t nodes);

/* Writes that many eigenvalues. Those within about 0.7·nodes/τ of `centre`, for the longest delay
 * τ, and those to its right approximate roots; the others are artefacts. False if LAPACK fails. */
bool tl_collocation_eigenvalues(const TlLinearSystem *system, size_t nodes, double complex centre,
                                double complex *values);

/* For each delay, what the collocation has in place of e^(−λτ) at one of its eigenvalues. With
 * these the characteristic matrix is singular there. */
void tl_collocation_factors(const TlLinearSystem *system, size_t nodes, double complex centre,
                            double complex eigenvalue, double complex *factors);
