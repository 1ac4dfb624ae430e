#pragma once

#include "analysis/sweep/measure.h"

enum {
    TL_FEWEST_DECAYING = 7, /* maxima; with fewer, rest was inferred from their absence alone */
};

/* As tl_measure_runs for maxima or periods, but a doubtful period is left unconfirmed. */
bool tl_measure_maxima(const TlMeasure *measure, const TlExperiment *const *experiments,
                       size_t count, TlMeasurement *measurements, TlSpillFile *spill,
                       TlMonitor *monitor);
