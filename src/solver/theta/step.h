#pragma once

#include "solver/theta/scheme.h"

/* The one definition of the methods' step, which every backend runs. NULL if it is too large. */
TlProgram *tl_step_program(const TlScheme *scheme, TlKernel kernel);
