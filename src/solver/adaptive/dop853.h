#pragma once

#include "solver/adaptive/step.h"

/* The Runge–Kutta stepper. */
typedef struct TlExplicit TlExplicit;

/* Both must outlive it. */
TlExplicit *tl_explicit_new(TlSystem *system, const TlControl *control);
void tl_explicit_free(TlExplicit *method);

void tl_explicit_attempt(TlExplicit *method, TlStep *step);
