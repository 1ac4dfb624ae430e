#pragma once

#include "analysis/stability/characteristic.h"
#include "engine/formulas.h"
#include "engine/jacobian.h"
#include "solver/trajectory.h"

/* Solves f(y, y, …, y) = 0 by a damped Newton's method. */
typedef struct {
    TlPastReader past; /* at rest, the past is the present */
    const double *point;
    const TlExperiment *experiment;
    size_t size;
    TlFormulas equations, lags;
    TlJacobian *jacobian;
    TlLinearSystem *system;
    double *scales;  /* the typical size of each state, which the caller sets */
    double *weights; /* the typical size of each equation's terms */
    double *rates, *matrix, *step, *trial;
    double used; /* operations */
} TlEquilibriumSolver;

TlEquilibriumSolver tl_equilibrium_solver_make(const TlExperiment *experiment);
void tl_equilibrium_solver_clear(TlEquilibriumSolver *newton);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlEquilibriumSolver, tl_equilibrium_solver_clear)

/* Fills `system` at `point`; false if a derivative is not finite. */
bool tl_equilibrium_solver_linearise(TlEquilibriumSolver *newton, const double *point);

/* Then writes its Jacobian at rest to `matrix`: column j times scales[j] + |point[j]|, and row i
 * over weights[i], which it writes too. */
void tl_equilibrium_solver_scale(TlEquilibriumSolver *newton, const double *point);

/* The length of each delay in the equations at a time, if the state stays at `point`. */
void tl_equilibrium_solver_lags(TlEquilibriumSolver *newton, const double *point, double time,
                                double *lags);

/* Moves `point` to an equilibrium; false if it reaches none, or the monitor cancelled. */
bool tl_equilibrium_solver_settle(TlEquilibriumSolver *newton, double *point, TlMonitor *monitor);
