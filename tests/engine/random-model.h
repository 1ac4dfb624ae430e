#pragma once

#include "support/support.h"

/* A seeded model of one to four states with the parameters a, b and tau. Its formulas draw on every
 * operation of the language, and on delays of every kind. It runs from 0 to 3. */
TlExperiment *tl_test_random_experiment(guint32 seed);

/* The same bits, or both NaN: no backend promises which NaN. */
bool tl_test_same_bits(double a, double b);
