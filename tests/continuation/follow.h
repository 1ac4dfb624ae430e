#pragma once

#include "analysis/continuation/continuation.h"
#include "support/support.h"

/* A model in tests/data/continuation. */
TlExperiment *tl_test_continuation_problem(const char *name);

TlParameterRange tl_test_range(const TlExperiment *experiment, const char *name, double low,
                               double high);

/* Runs until so many branches of orbits, or curves of their bifurcations, are complete: with 0 just
 * for the equilibria, and with SIZE_MAX to the end. */
TlContinuation *tl_test_follow(const TlExperiment *experiment, const TlParameterRange *ranges,
                               size_t range_count, size_t orbit_branches);

/* The TlCurvePoints of all branches or curves at which a parameter has this value. */
GPtrArray *tl_test_cut(const TlContinuation *continuation, size_t parameter, double value,
                       double tolerance);
