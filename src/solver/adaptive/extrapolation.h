#pragma once

#include "solver/adaptive/step.h"

/* The stepper for stiff problems: the implicit method with θ = 1, extrapolated to order 6. */
typedef struct TlExtrapolation TlExtrapolation;

/* Both must outlive it. It keeps the control's `damping` up to date. */
TlExtrapolation *tl_extrapolation_new(TlSystem *system, TlErrorControl *control);
void tl_extrapolation_free(TlExtrapolation *method);

/* Where Newton's method fails, the system gets the fault TL_STOP_NEWTON. */
void tl_extrapolation_attempt(TlExtrapolation *method, TlStep *step);
