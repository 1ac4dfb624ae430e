#pragma once

#include "analysis/accuracy/error-norm.h"

enum {
    TL_MAX_LEVELS = 24,
};

typedef struct {
    double step;
    TlErrorEstimate estimate;
    double order;   /* from this level and the one before; NaN unless both errors mean something */
    bool is_fitted; /* one of the finest valid levels */
} TlRefinement;

/* The errors of one method for steps that halve. */
typedef struct {
    TlRefinement levels[TL_MAX_LEVELS];
    size_t count;
    double order; /* the least-squares slope through the fitted levels; NaN if too few or ragged */
} TlConvergenceStudy;

/* Measures up to `count` levels from the step of `method` down. It ends at the first level that is
 * not known already and would take more than `work` operations. False if the monitor cancelled. */
bool tl_convergence_study_measure(TlErrorNorm *norm, const TlMethod *method, double end,
                                  size_t count, double work, TlConvergenceStudy *study,
                                  TlMonitor *monitor);
