#pragma once

#include "analysis/stability/roots.h"
#include "base/monitor.h"
#include "base/table.h"
#include "model/experiment.h"

/* Enough operations for a final answer; see solver/cost.h. */
#define TL_EQUILIBRIA_FULL_WORK 2e8

enum {
    TL_MOST_EQUILIBRIA = 8, /* the search ends with so many */
};

/* A point to start from: a value for each state, or NaN to take it from the run. `assignments` are
 * "NAME=VALUE" and end with NULL. Fails with TL_ERROR_OPTION. Free with g_free. */
double *tl_parse_start_point(const TlModel *model, const char *const *assignments, GError **error);

/* Equilibria by Newton's method, with a column for each state and at least one row. The first is
 * the one reached from `near`, if that is not NULL, or else the nearest to the later half of the
 * solution, on which about `work` operations are spent. Of a family, it is the member that has the
 * run's conserved quantities. Fails with TL_ERROR_OPTION, saying why, if there is none or the
 * equations change with time; or with TL_ERROR_CANCELLED. */
TlTable *tl_find_equilibria(const TlExperiment *experiment, const double *near, double work,
                            TlMonitor *monitor, GError **error);

/* The linearisation at an equilibrium that tl_find_equilibria has found. */
TlLinearSystem *tl_linearise(const TlExperiment *experiment, const double *equilibrium);

/* The equilibria with a verdict for each, in a few milliseconds, for marks in a plot. NULL if there
 * are none, the model is too large for that time, or the monitor cancelled. */
TlTable *tl_classify_equilibria(const TlExperiment *experiment,
                                TlStability verdicts[TL_MOST_EQUILIBRIA], TlMonitor *monitor);

/* For people: "x = 1, y = 0.5", shortened for many states. Free with g_free. */
char *tl_equilibrium_describe(const TlModel *model, const double *equilibrium);
