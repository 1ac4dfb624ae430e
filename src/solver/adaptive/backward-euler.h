#pragma once

#include "solver/adaptive/step.h"

/* Attempts a step without derivatives. Its error counts beside each state's greatest size so far.
 */
void tl_backward_euler_attempt(TlSystem *system, double tolerance, TlStep *step);
