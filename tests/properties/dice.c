#include "properties/dice.h"

#include "base/number.h"

void tl_test_add_property(TCase *cases, const TTest *test, int seed_count) {
    const char *wanted = g_getenv("THETALAG_SEEDS");
    const char *only = g_getenv("THETALAG_PROPERTY");
    if (only && !strstr(test->name, only))
        return;
    char *colon = NULL;
    const int first = wanted ? (int)g_ascii_strtoll(wanted, &colon, 10) : 0;
    const int end = colon && *colon ? (int)g_ascii_strtoll(colon + 1, NULL, 10) : seed_count;
    tcase_add_loop_test(cases, test, first, end);
}

double tl_test_between(GRand *random, double low, double high) {
    return tl_number_round(g_rand_double_range(random, low, high), 3);
}
