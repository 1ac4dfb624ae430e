#pragma once

#include "model/diagnostic.h"
#include "support/support.h"

/* Fails the test unless the text is refused. Returns the diagnostics. */
GPtrArray *tl_test_refusal(const char *text);

/* Fails the test unless the diagnostic's message has `part` in it. */
void tl_test_assert_says(const TlDiagnostic *diagnostic, const char *part);

/* A node's value with the experiment's parameters, where state i at the time s is (i + 1)·s. */
double tl_test_value(const TlExperiment *experiment, TlNodeId node, double time);

/* Fails the test unless the two texts have states with the same rates, histories and start values,
 * by tl_test_value at a few times. */
void tl_test_assert_same_problem(const char *text, const char *plain);
