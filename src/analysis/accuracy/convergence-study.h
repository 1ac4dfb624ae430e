#pragma once

#include "analysis/accuracy/error-norm.h"

enum {
    TL_MAX_RUNGS = 24,
};

typedef struct {
    double step;
    TlScore score;
    double order;   /* from this rung and the one before; NaN unless both errors mean something */
    bool is_fitted; /* one of the finest sound rungs */
} TlRung;

/* The errors of one method for steps that halve. */
typedef struct {
    TlRung rungs[TL_MAX_RUNGS];
    size_t count;
    double order; /* the least-squares slope through the fitted rungs; NaN if too few or ragged */
} TlLadder;

/* Measures up to `count` rungs from the step of `method` down. It ends at the first rung that is
 * not known already and would take more than `work` operations. False if the monitor cancelled. */
bool tl_ladder_measure(TlYardstick *yardstick, const TlMethod *method, double end, size_t count,
                       double work, TlLadder *ladder, TlMonitor *monitor);
