#pragma once

#include "solver/adaptive/system.h"

/* Solves for the rates where a neutral term reads the present ones. The system must outlive it. */
TlImplicitRates *tl_implicit_rates_new(TlSystem *system);
void tl_implicit_rates_free(TlImplicitRates *solver);

/* At the system's point, beginning from the slopes of the delays' guess. False if it fails. */
bool tl_implicit_rates_solve(TlImplicitRates *solver, double time, double *rates);
