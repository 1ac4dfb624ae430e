#pragma once

#include "analysis/lyapunov/lyapunov.h"
#include "analysis/oscillation/section.h"
#include "plot/data/plot.h"

/* A run after its transient, with at least two maxima. */
typedef struct {
    const TlExperiment *experiment;
    const TlTrajectory *recording; /* the watched quantity first, then other states */
    const GArray *peaks;           /* of the first column */
    double level;                  /* of the Poincaré section; NaN for the mean */
} TlRecordedRun;

/* These fill a plot that has only its title. */
void tl_lyapunov_plot_fill(TlPlot *plot, const TlGrowth *growth);
void tl_section_plot_fill(TlPlot *plot, const TlRecordedRun *run);
void tl_return_map_plot_fill(TlPlot *plot, const TlRecordedRun *run);
void tl_spectrum_plot_fill(TlPlot *plot, const TlRecordedRun *run);
