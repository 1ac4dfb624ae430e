#pragma once

#include "solver/trajectory.h"

/* What errors are measured against: the exact solution where the model has one that solves it, else
 * the reference, checked against a second tolerance. For one thread at a time. */
typedef struct TlTrueSolution TlTrueSolution;

typedef enum {
    TL_TRUE_EXACT,
    TL_TRUE_REFERENCE,
    TL_TRUE_STIFF_REFERENCE,
    TL_TRUE_REFINED, /* with noise: a much finer step on the same path, which is not checked */
} TlTrueSolutionKind;

TlTrueSolution *tl_true_solution_new(const TlExperiment *experiment, TlKeep keep);
void tl_true_solution_free(TlTrueSolution *true_solution);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlTrueSolution, tl_true_solution_free)

/* Whether it is also the true solution of this experiment: yes, if only θ, h or the terms differ,
 * but with noise h must be the same. */
bool tl_true_solution_serves(const TlTrueSolution *true_solution, const TlExperiment *experiment);

/* As tl_solver_sample, for any of the model's quantities. */
size_t tl_true_solution_sample(TlTrueSolution *true_solution, const double *times, size_t count,
                               const size_t *quantities, size_t quantity_count,
                               double *const *columns, TlMonitor *monitor);
/* While it is put off, samples are not checked against the second tolerance; sampling the same
 * times again afterwards makes up for it. False if there is no such check. */
bool tl_true_solution_put_off_check(TlTrueSolution *true_solution, bool is_put_off);
/* NULL if the monitor cancelled. */
TlTrajectory *tl_true_solution_trajectory(TlTrueSolution *true_solution,
                                          TlTrajectoryContent content, const double *times,
                                          size_t count, TlMonitor *monitor);

/* These speak of the times sampled so far. */
TlTrueSolutionKind tl_true_solution_kind(const TlTrueSolution *true_solution);
TlOutcome tl_true_solution_outcome(const TlTrueSolution *true_solution);
/* As tl_solver_unstable_from. */
double tl_true_solution_unstable_from(const TlTrueSolution *true_solution);
/* That time, or an earlier one from which the two tolerances disagree too much to trust it. */
double tl_true_solution_reliable_until(const TlTrueSolution *true_solution);
/* An estimate of its own largest error in a state up to `time`; smaller errors mean nothing. */
double tl_true_solution_uncertainty(const TlTrueSolution *true_solution, size_t state, double time);

/* For people: "the exact solution", "the reference", … */
const char *tl_true_solution_label(const TlTrueSolution *true_solution);

/* A warning when the model's `exact` lines do not solve its equations, else NULL. g_free it. */
char *tl_exact_warning(const TlExperiment *experiment);

/* As tl_outcome_describe, with advice that suits the solver behind the true solution. */
char *tl_true_solution_describe_stop(const TlOutcome *outcome, const TlExperiment *experiment);
