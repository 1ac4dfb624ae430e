#pragma once

#include "solver/reference/step.h"

/* Takes steps with the method that suits the problem at present, and iterates a step in which a
 * delay reads the step itself. */
typedef struct TlStepper TlStepper;

/* Both must outlive it. */
TlStepper *tl_reference_stepper_new(TlSystem *system, TlControl *control);
void tl_reference_stepper_free(TlStepper *stepper);

/* Lets the delays read `states` for every time inside the next step. */
void tl_stepper_guess_constant(TlStepper *stepper, const double *states);

/* `is_smooth` says that no break lies at the start, so that the last segment can be continued. A
 * step that fails has an infinite error. */
void tl_stepper_attempt(TlStepper *stepper, TlStep *step, bool is_smooth);

/* Hears of an accepted step with this much time still to go, and may change the method. False if
 * the problem is too stiff for one method and too large for the other. */
bool tl_stepper_review(TlStepper *stepper, const TlStep *step, double time_left);

bool tl_stepper_is_implicit(const TlStepper *stepper);
