#pragma once

#include "numerics/lu.h"
#include "solver/adaptive/system.h"

/* M(λ) = λI − J − Σ λᵏ e^(−λτ) J_τ, where J_τ is the Jacobian by the kth derivative at a delay τ
 * that is short beside the step. All vectors are in units of `scales`. */
typedef struct TlIterationMatrix TlIterationMatrix;

/* The system must outlive it. It has `lu_count` factorisations, of which the first is real. NULL if
 * they do not fit in memory. */
TlIterationMatrix *tl_iteration_matrix_new(TlSystem *system, size_t lu_count);
void tl_iteration_matrix_free(TlIterationMatrix *matrix);

/* Takes the Jacobians at the system's point for a step of this length. `scales` are the states'
 * sizes; `damping` receives −Jᵢᵢ. */
void tl_iteration_matrix_update(TlIterationMatrix *matrix, double time, double length,
                                const double *scales, double *damping);
/* Holds one state fixed until the next update. */
void tl_iteration_matrix_leave_out(TlIterationMatrix *matrix, size_t state);

/* The factors of M(λ), valid until the next update or use of `which`. NULL if it is singular. */
const TlLu *tl_iteration_matrix_factorise(TlIterationMatrix *matrix, size_t which,
                                          double complex lambda);
/* M′(λ)·vector */
void tl_iteration_matrix_derivative(const TlIterationMatrix *matrix, double complex lambda,
                                    const double complex *vector, double complex *product);

/* About the greatest |λ| at which M is singular. */
double tl_iteration_matrix_radius(const TlIterationMatrix *matrix);
/* Roughly the operations in one factorisation. */
double tl_iteration_matrix_work(const TlIterationMatrix *matrix);
