#pragma once

#include "analysis/sweep/sweep.h"

/* For a checked sweep of exponents: repeats a sample of the part's runs at h/2, and gives a warning
 * if the step decides a sign there; else NULL. Free with g_free. */
char *tl_sweep_step_warning(const TlSweep *sweep, TlSweepPart part, TlMonitor *monitor);
