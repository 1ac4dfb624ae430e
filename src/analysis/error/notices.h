#pragma once

#include "analysis/error/true-solution.h"

/* What a reader of errors must know about the truth behind them, as it stood at one moment. */
typedef struct {
    TlTruthKind kind;
    TlOutcome outcome;
    double reliable_until;
} TlTruthStanding;

TlTruthStanding tl_truth_standing(const TlTruth *truth);

/* Sentences for people. Those that return `char *` give NULL if there is nothing to say. */
const char *tl_stiff_notice(void);
char *tl_unreliable_notice(const TlTruthStanding *standing, double end);
char *tl_truth_stop_notice(const TlTruthStanding *standing, const TlExperiment *experiment);
