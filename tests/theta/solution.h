#pragma once

#include "solver/outcome.h"
#include "support/support.h"

/* One quantity over a whole run. */
typedef struct {
    double *times, *values;
    size_t count;
    TlOutcome outcome;
} TlTestSolution;

/* Pulls the run in blocks of uneven length. */
TlTestSolution *tl_test_solve(const TlExperiment *experiment, size_t quantity);
void tl_test_solution_free(TlTestSolution *solution);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlTestSolution, tl_test_solution_free)

/* Of a run that must reach its end. */
double tl_test_last_value(const TlExperiment *experiment, size_t quantity);
/* The first state's value at the end of the model in `text`. */
double tl_test_end_of(const char *text);

void tl_test_set_method(TlExperiment *experiment, TlMethodKind kind, double theta, double step);
