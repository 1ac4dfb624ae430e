#pragma once

#include "support/support.h"

/* Each property is a loop test whose index seeds the dice. THETALAG_SEEDS=FIRST:END replaces the
 * few seeds that are tried by default, and THETALAG_PROPERTY=WORD picks the tests with that word.
 */
void tl_test_add_property(TCase *cases, const TTest *test, int seed_count);

static inline int tl_test_roll(GRand *random, size_t sides) {
    return g_rand_int_range(random, 0, (gint32)sides);
}

#define TL_TEST_PICK(random, choices) ((choices)[tl_test_roll(random, G_N_ELEMENTS(choices))])

/* A number of three digits, which a text can hold exactly. */
double tl_test_between(GRand *random, double low, double high);
