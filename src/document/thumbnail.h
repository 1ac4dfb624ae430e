#pragma once

#include "base/monitor.h"
#include "model/experiment.h"
#include "plot/drawing/style.h"

/* A small picture of a model's run, without axes or background: its space–time picture, its phase
 * portrait if it keeps going round, else its waveform. NULL if the monitor cancelled. */
cairo_surface_t *tl_thumbnail_draw(const TlExperiment *experiment, const TlStyle *style, int width,
                                   int height, TlMonitor *monitor);
