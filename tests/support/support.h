#pragma once

#include "model/experiment.h"

#include <check.h>
#include <math.h>

/* Each test program defines this; main() is shared. */
void tl_test_add_cases(TCase *cases);

/* These fail the test on a diagnostic error. */
TlExperiment *tl_test_experiment(const char *text);
TlExperiment *tl_test_builtin(const char *name);
void tl_test_set(TlExperiment *experiment, const char *setting, double value);

/* A path below the source tree's root, such as "tests/data/scheme.csv". Free with g_free. */
char *tl_test_path(const char *relative);

/* The rows below the header of a file in tests/data, each a GStrv. */
GPtrArray *tl_test_csv(const char *name);

/* As `ulimit -d` does, for this test and the programs that it starts. False under a sanitizer,
 * where it does nothing. */
bool tl_test_cap_memory(size_t megabytes);
