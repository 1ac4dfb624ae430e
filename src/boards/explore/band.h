#pragma once

#include "analysis/ensemble/ensemble.h"
#include "boards/explore/selection.h"
#include "plot/data/plot.h"

/* For a model with noise: the mean of the waveform over many paths, in a band of two standard
 * deviations on each side. */

bool tl_view_wants_band(const TlExperiment *experiment);
void tl_band_list_controls(const TlExperiment *experiment, GPtrArray *controls);

/* Makes `*kept`, which may be NULL, that of these waves. False if the monitor cancelled. */
bool tl_band_update(TlEnsemble **kept, const TlExperiment *experiment, const TlTraced *traced,
                    TlMonitor *monitor);
/* Whether its quantities are the traced waves of this model. */
bool tl_band_has_waves(const TlEnsemble *band, const TlModel *model, const TlTraced *traced);

/* Beneath the plot's other layers. A lone wave's band has an ink and a key of its own. */
void tl_plot_add_band(TlPlot *plot, const TlEnsemble *band, size_t wave, const TlLayer *look);
