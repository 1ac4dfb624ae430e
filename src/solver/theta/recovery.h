#pragma once

#include "solver/theta/stepper.h"

/* Takes the step at which a program raised its alarm, with a look at every lane: solves it with a
 * TlNewton, or stops the lane and says why. If the ring has to grow, that is all that happens. */
void tl_recover_step(TlStepper *stepper);

/* The next step of one lane by a TlNewton, not yet taken. */
TlNewtonResult tl_recover_solve(TlStepper *stepper, size_t lane);
