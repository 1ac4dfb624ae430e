#include "cli/program.h"

/* Euler's method with h = ¼ multiplies x by ¾ at each step. */
static const char decay[] = "x' = -k*x\nparam k = 1\noutput twice = 2*x\ninitial x = 1\n"
                            "time 0 to 1\nmethod theta = 0, h = 0.25\n";

static void expect_output(const char *options, const char *expected) {
    tl_test_write("decay.dde", decay);
    g_auto(TlResult) result = tl_test_shell("thetalag-cli solve decay.dde %s", options);
    ck_assert_str_eq(result.err, "");
    ck_assert_int_eq(result.status, 0);
    ck_assert_str_eq(result.out, expected);
}

START_TEST(solve_writes_the_chosen_rows) {
    expect_output("--to 0.5", "t,x,twice\n0,1,2\n0.25,0.75,1.5\n0.5,0.5625,1.125\n");
    expect_output("--every 3", "t,x,twice\n0,1,2\n0.75,0.421875,0.84375\n1,0.31640625,0.6328125\n");
    expect_output("--at 0.5,0.125,0,0.5",
                  "t,x,twice\n0.5,0.5625,1.125\n0.125,0.875,1.75\n0,1,2\n0.5,0.5625,1.125\n");
    expect_output("--set k=2 --step 0.125 --at 0.25", "t,x,twice\n0.25,0.5625,1.125\n");
    expect_output("--method implicit --theta 1 --step 1 --at 1", "t,x,twice\n1,0.5,1\n");
}
END_TEST

START_TEST(a_stop_gives_a_last_row_a_message_and_success) {
    static const char *const options[] = {"", "--every 1000", "--at 0.1,5", "--method reference"};
    tl_test_write("stop.dde", "x' = 2\nwhen x > 1.234: stop\nhistory x = 0\n");
    g_auto(TlResult) result = tl_test_shell("thetalag-cli solve stop.dde %s", options[_i]);
    ck_assert_int_eq(result.status, 0);
    ck_assert_ptr_nonnull(strstr(result.err, "ended the run at t = 0.617."));
    g_autoptr(GPtrArray) rows = tl_test_rows(result.out, "t,x");
    ck_assert_double_eq_tol(tl_test_cell(rows, rows->len - 1, 0), 0.617, 1e-9);
    ck_assert_double_eq_tol(tl_test_cell(rows, rows->len - 1, 1), 1.234, 1e-9);
}
END_TEST

START_TEST(wrong_rows_are_refused) {
    tl_test_write("decay.dde", decay);
    tl_test_expect_failure("thetalag-cli solve decay.dde --at 0.5,1.5", 2, "1.5 lies outside");
    tl_test_expect_failure("thetalag-cli solve decay.dde --at 0.5,,1", 2, "not a number");
    tl_test_expect_failure("thetalag-cli solve decay.dde --at ''", 2, "not a number");
    tl_test_expect_failure("thetalag-cli solve decay.dde --every 0", 2, "whole number");
    tl_test_expect_failure("thetalag-cli error decay.dde --every 2 --at 1", 2, "not both");
}
END_TEST

START_TEST(the_reference_is_accurate_between_rows) {
    tl_test_write("decay.dde", decay);
    g_auto(TlResult) result =
        tl_test_shell("thetalag-cli solve decay.dde --method reference --at 0.9,0.1");
    g_autoptr(GPtrArray) rows = tl_test_rows(result.out, "t,x,twice");
    ck_assert_double_eq_tol(tl_test_cell(rows, 0, 1), exp(-0.9), 1e-9);
    ck_assert_double_eq_tol(tl_test_cell(rows, 1, 2), 2 * exp(-0.1), 1e-9);
}
END_TEST

START_TEST(error_is_against_the_true_solution_even_if_the_exact_line_is_wrong) {
    const char *const exact_lines[] = {"", "exact x = exp(-k*t)", "exact x = exp(-3*t)"};
    g_autofree char *text = g_strconcat(decay, exact_lines[_i], NULL);
    tl_test_write("decay.dde", text);
    g_auto(TlResult) result = tl_test_shell("thetalag-cli error decay.dde");
    g_autoptr(GPtrArray) rows = tl_test_rows(result.out, "t,x");
    ck_assert_uint_eq(rows->len, 5);
    for (size_t n = 0; n < rows->len; n++)
        ck_assert_double_eq_tol(tl_test_cell(rows, n, 1), exp(-0.25 * n) - pow(0.75, n), 1e-9);
    ck_assert_int_eq(result.status, 0);
    ck_assert_int_eq(strstr(result.err, "warning") != NULL, _i == 2);
}
END_TEST

START_TEST(a_run_that_stops_leaves_its_rows_in_the_file) {
    tl_test_write("ahead.dde", "x' = x(2*t - 1)\nhistory x = 1\ntime 0 to 3\nmethod h = 0.125\n");
    const char *command = _i == 0 ? "solve" : "error";
    g_autofree char *line = g_strdup_printf("thetalag-cli %s ahead.dde -o out.csv", command);
    tl_test_expect_failure(line, 3, "future");
    g_autofree char *csv = tl_test_read("out.csv");
    g_autoptr(GPtrArray) rows = tl_test_rows(csv, "t,x");
    ck_assert_double_eq_tol(tl_test_cell(rows, rows->len - 1, 0), 1, 0.126);
}
END_TEST

START_TEST(error_says_when_the_reference_is_not_reliable) {
    tl_test_write("lorenz.dde", "x' = 10*(y - x)\ny' = x*(28 - z) - y\nz' = x*y - 8*z/3\n"
                                "initial x = 1, y = 1, z = 1\ntime 0 to 60\n");
    tl_test_expect_failure("thetalag-cli error lorenz.dde --every 100", 0, "not reliable");
    g_auto(TlResult) early = tl_test_shell("thetalag-cli error lorenz.dde --to 5 --every 100");
    ck_assert_str_eq(early.err, "");
}
END_TEST

START_TEST(error_says_when_the_reference_is_implicit) {
    tl_test_write("stiff.dde", "x' = -1e7*(x - cos(t))\ninitial x = 1\ntime 0 to 1\n"
                               "method implicit, theta = 1, h = 0.1\n");
    tl_test_expect_failure("thetalag-cli error stiff.dde", 0, "stiff");
}
END_TEST

START_TEST(a_damped_instability_is_not_passed_off_as_the_solution) {
    tl_test_write(
        "slow.dde",
        "x' = -0.04x + 1e4y(t - 0.001)*z\ny' = 0.04x - 1e4y(t - 0.001)*z - 3e7y^2\nz' = 3e7y^2\n"
        "history x = 1, y = 0, z = 0\ntime 0 to 100\nmethod reference\n");
    tl_test_expect_failure("thetalag-cli solve slow.dde --at 100", 0, "turns unstable");
    tl_test_expect_failure("thetalag-cli error slow.dde --at 100", 0, "turns unstable");
    tl_test_expect_failure("thetalag-cli plot slow.dde -o slow.png", 0, "turns unstable");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_damped_instability_is_not_passed_off_as_the_solution);
    tcase_add_test(cases, solve_writes_the_chosen_rows);
    tcase_add_loop_test(cases, a_stop_gives_a_last_row_a_message_and_success, 0, 4);
    tcase_add_test(cases, wrong_rows_are_refused);
    tcase_add_test(cases, the_reference_is_accurate_between_rows);
    tcase_add_loop_test(cases, error_is_against_the_true_solution_even_if_the_exact_line_is_wrong,
                        0, 3);
    tcase_add_loop_test(cases, a_run_that_stops_leaves_its_rows_in_the_file, 0, 2);
    tcase_add_test(cases, error_says_when_the_reference_is_not_reliable);
    tcase_add_test(cases, error_says_when_the_reference_is_implicit);
}
