#pragma once

#include "solver/adaptive/system.h"

/* Gives the rates a value at points where their formulas have none but the solution goes on. */
TlSingularities *tl_singularities_new(TlSystem *system);
void tl_singularities_free(TlSingularities *singularities);

/* For the system's point. False if the rates are truly undefined there. */
bool tl_singularities_evaluate(TlSingularities *singularities, double time, double *rates);
