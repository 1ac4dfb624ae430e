#pragma once

#include "analysis/lyapunov/lyapunov.h"
#include "analysis/oscillation/recording.h"
#include "plot/data/plot.h"

/* A run after its transient, with at least two maxima. */
typedef struct {
    const TlExperiment *experiment;
    const size_t *quantities; /* by track: the watched one first, then other states */
    size_t track_count;
    const TlRecording *recording;
    const GArray *peaks; /* of the first track */
    double level;        /* of the Poincaré section; NaN for the mean */
} TlRecordedRun;

/* These fill a plot that has only its title. */
void tl_lyapunov_plot_fill(TlPlot *plot, const TlGrowth *growth);
void tl_section_plot_fill(TlPlot *plot, const TlRecordedRun *run);
void tl_return_map_plot_fill(TlPlot *plot, const TlRecordedRun *run);
void tl_spectrum_plot_fill(TlPlot *plot, const TlRecordedRun *run);
