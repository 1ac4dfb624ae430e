#include "cli/program.h"

START_TEST(a_size_and_start_values_are_set_in_any_order) {
    tl_test_write("a.dde",
                  "u[i]' = k for i = 1..N; N = 2; k = 0\nhistory u[i] = i + k for i = 1..N");
    tl_test_expect_success("thetalag-cli solve a.dde --set 'start.u[3]=7' --set k=1 --set N=3 "
                           "--step 0.5 --at 1 | grep -qx 1,3,4,8");
    tl_test_expect_failure("thetalag-cli solve a.dde --set N=1e9", 2,
                           "With N = 1000000000, line 1");
    tl_test_expect_failure("thetalag-cli sweep a.dde --over N=2:3:2", 2, "cannot be varied");
}
END_TEST

START_TEST(a_column_with_two_indices_is_quoted) {
    tl_test_write("a.dde", "u[i, j]'' = 0 for i = 1..1, j = 2..2; history u = 0");
    tl_test_expect_success(
        "thetalag-cli solve a.dde --at 0 | grep -qxF \"t,\\\"u[1,2]\\\",\\\"u[1,2]'\\\"\"");
}
END_TEST

/* By the method of steps, 2x′ = −x on [0, 1] gives exp(−1/2), and x″ = −1 gives 1/2. */
START_TEST(equations_in_other_forms_reach_their_values) {
    tl_test_write("a.dde",
                  "m*x' = -x + 1 - x(t - 1)\n\\ddot y = -y(t-1)\nm = 2; history x = 1, y = 1");
    tl_test_expect_success("thetalag-cli solve a.dde --method reference --at 1 | awk -F, 'NR == 2 "
                           "{ e = ($2 - exp(-0.5))^2 + ($3 - 0.5)^2 + ($4 + 1)^2 } "
                           "END { exit !(NR == 2 && e < 1e-18) }'");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_size_and_start_values_are_set_in_any_order);
    tcase_add_test(cases, a_column_with_two_indices_is_quoted);
    tcase_add_test(cases, equations_in_other_forms_reach_their_values);
}
