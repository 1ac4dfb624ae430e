/* The commands sweep and lyapunov. */
#include "cli/program.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

START_TEST(sweep_writes_a_row_for_each_maximum) {
    tl_test_write("wave.dde", "x' = cos(t)\noutput y = a*x\nparam a = 1\ninitial x = 0");
    g_auto(TlResult) result =
        tl_test_shell("thetalag-cli sweep wave.dde --over a=1:2:3 --var y --to 20 --skip 2");
    ck_assert_int_eq(result.status, 0);
    g_autoptr(GPtrArray) rows = tl_test_rows(result.out, "a,maxima");
    ck_assert_uint_eq(rows->len, 6);
    for (size_t row = 0; row < rows->len; row++) {
        const double a = 1 + floor((double)row / 2) / 2;
        ck_assert_double_eq(tl_test_cell(rows, row, 0), a);
        ck_assert_double_eq_tol(tl_test_cell(rows, row, 1), a, 1e-4);
    }
}
END_TEST

START_TEST(shards_joined_are_the_whole) {
    g_auto(TlResult) result = tl_test_shell(
        "s='thetalag-cli sweep rossler --over c=4:9:7 --over method.theta=0:1:3 --to 300';"
        "$s --threads 1 -o whole.csv && for i in 1 2 3 4; do $s --shard $i/4 -o $i.csv; done"
        " && awk 'NR == 1 || FNR > 1' 1.csv 2.csv 3.csv 4.csv | cmp - whole.csv && cat whole.csv");
    ck_assert_int_eq(result.status, 0);
    g_autoptr(GPtrArray) rows = tl_test_rows(result.out, "c,method.theta,maxima");
    ck_assert_double_eq(tl_test_cell(rows, rows->len - 1, 0), 9);
}
END_TEST

START_TEST(a_blow_up_is_an_empty_cell_and_a_warning) {
    tl_test_write("fold.dde", "x' = a + x^2\nparam a = 1\ninitial x = 0\ntime 0 to 40");
    g_auto(TlResult) result =
        tl_test_shell("thetalag-cli sweep fold.dde --over a=-1:1:2 --measure period");
    ck_assert_int_eq(result.status, 0);
    ck_assert_str_eq(result.out, "a,period\n-1,0\n1,\n");
    ck_assert_ptr_nonnull(strstr(result.err, "a = 1"));
    tl_test_expect_failure("thetalag-cli sweep fold.dde --over a=1:2:2", 3, "2 of 2");
    g_auto(TlResult) shard =
        tl_test_shell("thetalag-cli sweep fold.dde --over a=-1:1:2 --shard 2/2");
    ck_assert_int_eq(shard.status, 0);
    ck_assert_str_eq(shard.out, "a,maxima\n1,\n");
    tl_test_expect_failure("thetalag-cli lyapunov fold.dde", 3, "t = 1.");
}
END_TEST

/* With a smaller step this run stays on the attractor. */
START_TEST(an_unstable_step_is_not_blamed_on_the_equation) {
    tl_test_expect_failure("thetalag-cli sweep rossler --step 0.19307 --over c=10.7778:10.7778:1",
                           3, "too large");
    tl_test_expect_failure("thetalag-cli lyapunov rossler --step 0.19307 --set c=10.7778", 3,
                           "too large");
}
END_TEST

START_TEST(lyapunov_writes_the_largest_first) {
    tl_test_write("decay.dde", "x' = -3*x\ny' = a*y\nparam a = -1\ninitial x = 1, y = 1");
    g_auto(TlResult) result = tl_test_shell("thetalag-cli lyapunov decay.dde --count 2");
    g_autoptr(GPtrArray) rows = tl_test_rows(result.out, "exponent");
    ck_assert_uint_eq(rows->len, 2);
    ck_assert_double_eq_tol(tl_test_cell(rows, 0, 0), -1, 1e-3);
    ck_assert_double_eq_tol(tl_test_cell(rows, 1, 0), -3, 1e-3);
    ck_assert_ptr_nonnull(strstr(result.err, "±"));

    g_auto(TlResult) swept =
        tl_test_shell("thetalag-cli sweep decay.dde --over a=-1:1:3 --measure lyapunov");
    g_autoptr(GPtrArray) exponents = tl_test_rows(swept.out, "a,lyapunov");
    for (size_t row = 0; row < 3; row++)
        ck_assert_double_eq_tol(tl_test_cell(exponents, row, 1), (double)row - 1, 1e-3);
}
END_TEST

/* Euler's method turns the growth rate a of this spiral into ln((1 + ah)² + h²)/2h. */
START_TEST(an_exponent_that_the_step_makes_positive_is_named) {
    tl_test_write("spiral.dde", "x' = a*x - y\ny' = a*y + x\nparam a = -1\ninitial x = 1, y = 0\n"
                                "time 0 to 200\nmethod theta = 0, h = 0.1");
    const char *sweep = "thetalag-cli sweep spiral.dde --over a=-0.52:0.48:3 --measure lyapunov";
    g_auto(TlResult) plain = tl_test_shell("%s", sweep);
    ck_assert_msg(strstr(plain.err, "1 of the 3 runs") && strstr(plain.err, "0.02"), "%s",
                  plain.err);
    g_auto(TlResult) fine = tl_test_shell("%s --step 0.002", sweep);
    ck_assert_str_eq(fine.err, "");

    g_auto(TlResult) checked = tl_test_shell("%s --uncertainty", sweep);
    g_autoptr(GPtrArray) rows = tl_test_rows(checked.out, "a,lyapunov,uncertainty");
    ck_assert_double_eq_tol(tl_test_cell(rows, 1, 1), 5 * log(0.998 * 0.998 + 0.01), 1e-4);
    ck_assert_double_eq_tol(tl_test_cell(rows, 1, 2), tl_test_cell(rows, 1, 1) + 0.02, 5e-3);
}
END_TEST

/* These would take long, and are stopped once their bar has been read. */
static const char *const LONG_JOBS[] = {"sweep rossler --over c=4:9:100000 --measure period",
                                        "lyapunov rossler"};

START_TEST(a_terminal_shows_progress) {
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    ck_assert(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    const int screen = open(ptsname(terminal), O_RDWR | O_NOCTTY); /* keeps it from hanging up */
    g_auto(TlResult) started =
        tl_test_shell("timeout 120 thetalag-cli %s --to 1e7 >/dev/null 2>%s & echo $!",
                      LONG_JOBS[_i], ptsname(terminal));
    char bar[128] = "";
    const ssize_t length = read(terminal, bar, sizeof bar - 1);
    g_auto(TlResult) stopped = tl_test_shell("kill %s", started.out);
    ck_assert_int_gt(length, 0);
    ck_assert_msg(g_regex_match_simple("^\r\\[#* +\\] +[0-9]+%", bar, 0, 0), "%s", bar);
    close(screen);
    close(terminal);
}
END_TEST

static const char *const MISTAKES[][2] = {
    {"sweep rossler", "--over"},
    {"sweep rossler --over c", "NAME=LO:HI:N"},
    {"sweep rossler --over c=1:2", "NAME=LO:HI:N"},
    {"sweep rossler --over c=1:x:3", "“x”"},
    {"sweep rossler --over c=1:2:0", "--over"},
    {"sweep rossler --over tua=1:2:3", "tau"},
    {"sweep rossler --over c=1:2:3 --over c=1:2:3", "Both axes"},
    {"sweep rossler --over c=1:2:3 --over a=1:2:3 --over b=1:2:3", "once or twice"},
    {"sweep rossler --over c=1:2:1000000 --over a=1:2:1000000", "runs"},
    {"sweep rossler --over method.theta=0:2:3", "θ"},
    {"sweep rossler --over method.h=0:0.1:3", "h"},
    {"sweep rossler --over time.end=1:2:3", "time.end"},
    {"sweep rossler --over c=1:2:3 --measure peaks", "peaks"},
    {"sweep rossler --over c=1:2:3 --var w", "“w”"},
    {"sweep rossler --over c=1:2:3 --skip 1e6", "leaves nothing"},
    {"sweep rossler --over c=1:2:3 --threads 0", "--threads"},
    {"sweep rossler --over c=1:2:3 --shard 0/2", "--shard"},
    {"sweep rossler --over c=1:2:3 --shard 3/2", "--shard"},
    {"sweep rossler --over c=1:2:3 --method reference --measure lyapunov", "reference"},
    {"sweep pantograph --set q=1 --over q=0.5:1:3 --measure lyapunov", "without bound"},
    {"lyapunov rossler --count 0", "--count"},
    {"lyapunov forced-decay --count 2", "at most 1"},
};

START_TEST(mistakes_are_named) {
    g_autofree char *line = g_strconcat("thetalag-cli ", MISTAKES[_i][0], NULL);
    tl_test_expect_failure(line, 2, MISTAKES[_i][1]);
}
END_TEST

START_TEST(failed_writes_are_reported) {
    tl_test_expect_failure("thetalag-cli sweep rossler --over c=4:9:9 -o /dev/full", 1,
                           "/dev/full");
    tl_test_write("wave.dde", "x' = a*cos(t)\nparam a = 1\ninitial x = 0\ntime 0 to 20000");
    tl_test_expect_failure("TMPDIR=missing thetalag-cli sweep wave.dde --over a=1:2:2 --step 0.5",
                           1, "TMPDIR");
}
END_TEST

/* The threads share one continued equilibrium. */
START_TEST(growth_rates_do_not_depend_on_the_threads) {
    tl_test_expect_success(
        "s='thetalag-cli sweep hutchinson --over r=0.5:2:12 --over tau=0.5:2:12 --measure growth'; "
        "$s --threads 1 >a && $s --threads 3 | cmp - a");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, sweep_writes_a_row_for_each_maximum);
    tcase_add_test(cases, shards_joined_are_the_whole);
    tcase_add_test(cases, a_blow_up_is_an_empty_cell_and_a_warning);
    tcase_add_test(cases, an_unstable_step_is_not_blamed_on_the_equation);
    tcase_add_test(cases, lyapunov_writes_the_largest_first);
    tcase_add_test(cases, an_exponent_that_the_step_makes_positive_is_named);
    tcase_add_loop_test(cases, a_terminal_shows_progress, 0, G_N_ELEMENTS(LONG_JOBS));
    tcase_add_loop_test(cases, mistakes_are_named, 0, G_N_ELEMENTS(MISTAKES));
    tcase_add_test(cases, failed_writes_are_reported);
    tcase_add_test(cases, growth_rates_do_not_depend_on_the_threads);
}
