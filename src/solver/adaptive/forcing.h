#pragma once

#include "solver/adaptive/step.h"

/* Checks that a step has seen all that drives the equations: their terms in t, the history, and the
 * solution's own past. The error estimate knows only the stages' values. */
typedef struct TlForcing TlForcing;

/* Both must outlive it. */
TlForcing *tl_forcing_new(TlSystem *system, const TlErrorControl *control);
void tl_forcing_free(TlForcing *forcing);

/* For when the modes or states have jumped. */
void tl_forcing_restart(TlForcing *forcing);

/* True if the step has passed over a pulse before *end, which then becomes a better end. */
bool tl_forcing_find_pulse(TlForcing *forcing, const TlStep *step, double *end);
