#pragma once

#include "solver/adaptive/step.h"

/* The Runge–Kutta stepper. */
typedef struct TlDop853 TlDop853;

/* Both must outlive it. */
TlDop853 *tl_dop853_new(TlSystem *system, const TlErrorControl *control);
void tl_dop853_free(TlDop853 *method);

void tl_dop853_attempt(TlDop853 *method, TlStep *step);
