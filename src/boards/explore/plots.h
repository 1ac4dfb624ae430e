#pragma once

#include "boards/job.h"

/* The explorer's plots of the current run, without the error, for other boards to show beside their
 * own. NULL if the job was cancelled. */
TlPlot *tl_waveform_plot(TlJob *job);
TlPlot *tl_phase_plot(TlJob *job);
