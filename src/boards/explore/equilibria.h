#pragma once

#include "analysis/stability/equilibrium.h"
#include "boards/explore/selection.h"
#include "plot/data/plot.h"

/* The equilibria of one problem, for marks in the portrait. */
typedef struct {
    TlExperiment *experiment;
    TlTable *states; /* NULL if there are none, or they cannot be had quickly */
    TlStability verdicts[TL_MOST_EQUILIBRIA];
} TlEquilibriumMarks;

/* NULL if the monitor cancelled. */
TlEquilibriumMarks *tl_equilibrium_marks_new(const TlExperiment *experiment, TlMonitor *monitor);
void tl_equilibrium_marks_free(TlEquilibriumMarks *marks);

/* A dot where stable, a ring where unstable, and a cross where neither is shown. */
void tl_plot_add_equilibria(TlPlot *plot, const TlEquilibriumMarks *marks, const TlTraced *traced);
