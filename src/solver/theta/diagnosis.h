#pragma once

#include "solver/outcome.h"

/* Whose fault is it that a run broke down, the step's or the equation's? `seen` is what the failed
 * step showed. Finds out by running again with smaller steps, where that takes little time. */
TlOutcome tl_diagnose(const TlExperiment *experiment, TlOutcome seen);
