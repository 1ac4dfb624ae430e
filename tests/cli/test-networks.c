/* Large legal models under a cap of 400 MB. */
#include "cli/program.h"

START_TEST(eighty_thousand_different_delays_run_or_are_refused) {
    tl_test_cap_memory(400);
    tl_test_write("a.dde", "x' = sum(x(t - j), j, 1, 80000)\nhistory x = 1\ntime 0 to 0.02\n");
    tl_test_expect_success("thetalag-cli solve a.dde > out 2> err; status=$?; "
                           "{ [ $status = 0 ] && grep -q '^0.02,1601' out; } || "
                           "{ [ $status = 3 ] && grep -q 'fit in memory' err; }");
}
END_TEST

/* In 32 lanes its registers would take hundreds of MB. */
START_TEST(a_large_network_can_be_swept) {
    tl_test_cap_memory(400);
    tl_test_write("a.dde", "param a = 1\ntime 0 to 0.1\nhistory x = 1\n"
                           "x[i]' = -a*sum(x[j](t - i), j, 1, 200)  for i = 1..200\n");
    tl_test_expect_success("thetalag-cli sweep a.dde --over a=1:2:2");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, eighty_thousand_different_delays_run_or_are_refused);
    tcase_add_test(cases, a_large_network_can_be_swept);
}
