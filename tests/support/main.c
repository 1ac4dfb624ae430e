#include "support/support.h"

#include <stdlib.h>

/* check's own four seconds are too few under a sanitizer. */
enum {
    TIMEOUT_SECONDS = 600
};

int main(int argc G_GNUC_UNUSED, char **argv) {
    g_autofree char *name = g_path_get_basename(argv[0]);
    Suite *suite = suite_create(name);
    TCase *cases = tcase_create("all");
    tcase_set_timeout(cases, TIMEOUT_SECONDS);
    tl_test_add_cases(cases);
    suite_add_tcase(suite, cases);

    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
