#include "analysis/error/rows.h"
#include "support/support.h"

#include <string.h>

static int stiff_notices;

static void count_stiff_notice(const char *notice) {
    stiff_notices += strstr(notice, "stiff") != NULL;
}

static bool stop_once_told(TlMonitor *self G_GNUC_UNUSED, double fraction_done) {
    ck_assert_double_lt(fraction_done, 0.01);
    return stiff_notices == 0;
}

/* Whether the reference is the method or the true solution, and however far off the first row is.
 */
START_TEST(stiffness_is_told_once_and_long_before_the_end) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = 1e7(cos(t) - y)\ninitial y = 1\ntime 0 to 1e6\n"
                           "method implicit, theta = 1, h = 10");
    const bool is_true_solution = _i == 0;
    experiment->method.kind = is_true_solution ? TL_METHOD_IMPLICIT : TL_METHOD_REFERENCE;
    const TlRowPlan plan = {
        .has_values = !is_true_solution, .has_errors = is_true_solution, .every = 100000};
    g_autoptr(TlOutput) output = tl_output_open("/dev/null", NULL);
    g_autoptr(GError) error = NULL;
    stiff_notices = 0;
    ck_assert(!tl_rows_write(experiment, &plan, output, count_stiff_notice,
                             &(TlMonitor){stop_once_told}, &error));
    ck_assert_int_eq(stiff_notices, 1);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, stiffness_is_told_once_and_long_before_the_end, 0, 2);
}
