#pragma once

#include "model/experiment.h"

/* A warning, with a step that will do, if a fixed step misses or stretches a pulse in the forcing
 * or the history because the pulse is shorter than h; or one that the search could not be finished;
 * else NULL. Free with g_free. */
char *tl_pulse_warning(const TlExperiment *experiment);
