#pragma once

#include <complex.h>
#include <glib.h>
#include <math.h>
#include <stdbool.h>

/* The part of the plane with Re λ ≥ `left` and |Im λ| ≤ `frequency`. */
typedef struct {
    double left, frequency;
} TlValidity;

#define TL_VALID_EVERYWHERE ((TlValidity){-INFINITY, INFINITY})

/* A linear delay equation y′ = Ay + Σ bₖ·y_state(k)(t − τₖ), where each bₖ is a column. Its
 * characteristic matrix is Δ(λ) = λ − A − Σ bₖ e^(−λτₖ) e_state(k)ᵀ. A neutral term reads y′
 * instead, and has a further factor λ. */
typedef struct {
    size_t size, delay_count;
    double *present; /* A, column after column */
    double *past;    /* the bₖ, which follow A in the same block */
    size_t *states;
    double *lags;
    bool *is_neutral;
    /* Of the equations of which this is the linearisation: */
    double *errors;          /* how far rounding may have moved each entry of A and the bₖ */
    size_t family_dimension; /* of the equilibria; so many roots are 0 and move nothing */
    bool is_on_switch;       /* the coefficients hold on one side of the equilibrium only */
    TlValidity validity;     /* where its roots are theirs, if its delays stand for an integral */
} TlLinearSystem;

/* Filled with zeros. */
TlLinearSystem *tl_linear_system_new(size_t size, size_t delay_count);
TlLinearSystem *tl_linear_system_copy(const TlLinearSystem *system);
void tl_linear_system_free(TlLinearSystem *system);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlLinearSystem, tl_linear_system_free)

/* An estimate, whatever the units of the states, of the largest |λ| of a root with Re λ ≥ 0. */
double tl_linear_system_rate(const TlLinearSystem *system);

/* Smaller systems that have the same roots between them, one for each strongly connected group
 * of states. Their lags are positive, and every delayed term counts. The array owns them. */
GPtrArray *tl_linear_system_split(const TlLinearSystem *system);

/* True only if there is provably no root with Re λ ≥ `real` and |Im λ| ≥ `imaginary`. */
bool tl_no_roots_beyond(const TlLinearSystem *system, double real, double imaginary);

/* Writes Δ(λ) to `matrix` and Δ′(λ)v to `image`. `factors`, unless NULL, replace the e^(−λτₖ). */
void tl_characteristic_matrix(const TlLinearSystem *system, double complex lambda,
                              const double complex *factors, const double complex *vector,
                              double complex *matrix, double complex *image);

/* Whether λ is a root of some system whose coefficients differ from these by rounding alone. */
bool tl_is_root_within_rounding(const TlLinearSystem *system, double complex lambda);

/* Newton's method on Δ(λ)v = 0. False if it does not converge within `reach` of its start.
 * `factors` stand for the e^(−λτₖ) with which Δ is singular at the start: they tell which of
 * several close roots is meant. */
bool tl_refine_root(const TlLinearSystem *system, double complex *root,
                    const double complex *factors, double reach);
