#pragma once

#include "boards/bifurcations/study.h"
#include "plot/data/plot.h"

/* The best that a study over one axis has so far, with the experiment's own value marked. */
TlPlot *tl_bifurcation_plot(const TlStudy *study, const TlSweepAxis *axis,
                            const TlExperiment *experiment);
TlPlot *tl_exponent_plot(const TlStudy *study, const TlSweepAxis *axis,
                         const TlExperiment *experiment);
