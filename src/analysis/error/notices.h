#pragma once

#include "analysis/error/true-solution.h"

/* What a reader of errors must know about the true solution behind them, as it stood at one moment.
 */
typedef struct {
    TlTrueSolutionKind kind;
    TlOutcome outcome;
    double reliable_until, unstable_from;
} TlTrueSolutionStatus;

TlTrueSolutionStatus tl_true_solution_status(const TlTrueSolution *true_solution);

/* Sentences for people. Those that return `char *` give NULL if there is nothing to say. */
const char *tl_stiff_notice(void);
char *tl_instability_notice(double unstable_from, double end);
char *tl_unreliable_notice(const TlTrueSolutionStatus *status, double end);
char *tl_true_solution_stop_notice(const TlTrueSolutionStatus *status,
                                   const TlExperiment *experiment);
