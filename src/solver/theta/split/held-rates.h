#pragma once

#include "engine/tape.h"
#include "model/experiment.h"

/* The rates with every switch held as it is at one point. */
typedef struct TlHeldRates TlHeldRates;

/* NULL if no switch in the rates depends on the solution. */
TlHeldRates *tl_held_rates_new(const TlExperiment *experiment);
void tl_held_rates_free(TlHeldRates *held);

void tl_held_rates_hold(TlHeldRates *held, double time, const double *states, TlPastReader *past);
void tl_held_rates_run(TlHeldRates *held, double time, const double *states, TlPastReader *past,
                       double *rates);
