#pragma once

#include "solver/outcome.h"

/* Whether a model's `exact` lines state its solution, for the present parameters and times. */
typedef struct {
    char *warning; /* why not, or NULL; g_free it */
    TlOutcome end; /* where the solution ceases although the formulas go on, as at a pole */
    double defect; /* relative: what rounded constants in the formulas leave unsolved */
} TlExactCheck;

TlExactCheck tl_exact_check(const TlExperiment *experiment);
