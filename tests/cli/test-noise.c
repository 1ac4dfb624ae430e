#include "cli/program.h"

#include <math.h>

enum {
    PATHS = 20000,
};

/* The exact moments, which the files derive. */
static const struct {
    const char *file, *options, *header;
    size_t column; /* of the mean */
    double mean, variance, kurtosis;
} MOMENTS[] = {
    {"ornstein-uhlenbeck", "--at 0.5", "t,mean(x),var(x)", 1, 0.3678794412, 0.05404154480, 3},
    {"ornstein-uhlenbeck", "--at 20 --step 0.25 --method implicit", "t,mean(x),var(x)", 1, 0,
     0.0625, 3},
    /* σ²/(2a + (2θ − 1)a²h) */
    {"ornstein-uhlenbeck", "--at 20 --step 0.25 --method implicit --theta 1", "t,mean(x),var(x)", 1,
     0, 0.05, 3},
    {"delayed-langevin", "--at 3", "t,mean(x),var(x)", 1, 0, 0.1977096010, 3},
    {"delayed-langevin", "--at 100 --step 0.1", "t,mean(x),var(x)", 1, 0, 0.2046858647, 3},
    {"delayed-gbm", "--at 2", "t,mean(x),var(x)", 1, 0.5016073622,
     0.3172439258 - 0.5016073622 * 0.5016073622, 12},
    {"shared-noise", "--at 2 --theta 1",
     "t,mean(x),var(x),mean(y),var(y),mean(z),var(z),mean(B),var(B),mean(J),var(J)", 9, 0, 2, 15},
};

/* To four standard errors. */
START_TEST(moments_are_the_exact_ones) {
    g_autofree char *folder = tl_test_path("tests/data/noise");
    g_auto(TlResult) result = tl_test_shell("thetalag-cli ensemble '%s/%s.dde' --paths %d %s",
                                            folder, MOMENTS[_i].file, PATHS, MOMENTS[_i].options);
    ck_assert_str_eq(result.err, "");
    g_autoptr(GPtrArray) rows = tl_test_rows(result.out, MOMENTS[_i].header);
    const double variance = MOMENTS[_i].variance;
    ck_assert_double_eq_tol(tl_test_cell(rows, 0, MOMENTS[_i].column), MOMENTS[_i].mean,
                            4 * sqrt(variance / PATHS));
    ck_assert_double_eq_tol(tl_test_cell(rows, 0, MOMENTS[_i].column + 1), variance,
                            4 * variance * sqrt((MOMENTS[_i].kurtosis - 1) / PATHS));
}
END_TEST

/* cov(x, y) = (1 − e⁻⁶)/3 with one noise, and 0 with two. */
START_TEST(channels_are_shared_or_independent) {
    tl_test_write("m.dde", "x' = -x + w\ny' = -2y + w\nz' = -z + u\nnoise w\nnoise u\n"
                           "initial x = 0, y = 0, z = 0\noutput p = x*y\noutput q = x*z");
    g_auto(TlResult) result = tl_test_shell("thetalag-cli ensemble m.dde --paths %d --at 2", PATHS);
    g_autoptr(GPtrArray) rows = tl_test_rows(
        result.out, "t,mean(x),var(x),mean(y),var(y),mean(z),var(z),mean(p),var(p),mean(q),var(q)");
    ck_assert_double_eq_tol(tl_test_cell(rows, 0, 7), (1 - exp(-6)) / 3, 4 * 0.5 / sqrt(PATHS));
    ck_assert_double_eq_tol(tl_test_cell(rows, 0, 9), 0, 4 * 0.5 / sqrt(PATHS));
}
END_TEST

static void write_model(void) {
    tl_test_write("m.dde",
                  "x' = -x(t - 1) + s*w\nnoise w\nparam s = 0.5\nhistory x = 1\ntime 0 to 3");
}

START_TEST(the_seed_alone_decides) {
    write_model();
    tl_test_expect_success("e='thetalag-cli ensemble m.dde --paths 200 --every 7' && $e --threads "
                           "1 -o a && $e --threads 3 -o b && "
                           "cmp a b && $e --seed 2 -o c && ! cmp -s a c && "
                           "s='thetalag-cli sweep m.dde --over s=0.1:1:5 --seed 9' && $s -o a && "
                           "$s --shard 1/2 -o b && "
                           "$s --shard 2/2 --threads 1 | tail -n +2 >> b && cmp a b");
    tl_test_expect_success(
        "o='m.dde --seed 4 --at 2.345,1,3' && thetalag-cli solve $o | tail -n +2 > a && "
        "thetalag-cli ensemble $o --paths 1 | tail -n +2 | cut -d, -f1,2 | cmp - a");
}
END_TEST

START_TEST(what_cannot_be_done_is_said) {
    write_model();
    tl_test_expect_failure("thetalag-cli solve m.dde --method reference", 2, "cannot handle noise");
    tl_test_expect_failure("thetalag-cli lyapunov m.dde", 2, "cannot handle noise");
    tl_test_expect_failure("thetalag-cli ensemble m.dde --paths 0", 2, "--paths");
    tl_test_expect_failure("thetalag-cli solve m.dde --seed -1", 2, "--seed");
    tl_test_write("root.dde", "x' = sqrt(x)*w\nnoise w\ninitial x = 0.1\ntime 0 to 3");
    tl_test_expect_failure("thetalag-cli ensemble root.dde", 3, "A path ends early");
}
END_TEST

/* x = t·B. The `exact` line is the drift's solution, which must not count. */
START_TEST(the_error_is_that_on_the_same_path) {
    tl_test_write(
        "m.dde",
        "x' = B + t*w\nB' = w\nnoise w\ninitial x = 0, B = 0\nexact x = 0, B = 0\ntime 0 to 2");
    g_auto(TlResult) run = tl_test_shell("thetalag-cli solve m.dde --at 2");
    g_auto(TlResult) error = tl_test_shell("thetalag-cli error m.dde --at 2");
    g_autoptr(GPtrArray) values = tl_test_rows(run.out, "t,x,B"),
                         errors = tl_test_rows(error.out, "t,x,B");
    const double expected = fabs(tl_test_cell(values, 0, 1) - 2 * tl_test_cell(values, 0, 2));
    ck_assert_double_eq_tol(tl_test_cell(errors, 0, 1), expected, 0.02 * expected);
    ck_assert_double_lt(tl_test_cell(errors, 0, 2), 1e-12);
    ck_assert_ptr_nonnull(strstr(error.err, "h/100"));
}
END_TEST

START_TEST(order_measures_the_strong_order) {
    tl_test_write("m.dde", _i ? "x' = -x + x*w/2\nnoise w\ninitial x = 1"
                              : "x' = -sin(x) + w\nnoise w\ninitial x = 1");
    g_auto(TlResult) result = tl_test_shell("thetalag-cli order m.dde --step 0.04 --to 1");
    g_autoptr(GPtrArray) rows = tl_test_rows(result.out, "h,error,order");
    const double order =
        log2(tl_test_cell(rows, 0, 1) / tl_test_cell(rows, rows->len - 1, 1)) / (rows->len - 1);
    ck_assert_double_eq_tol(order, _i ? 0.5 : 1, 0.12);
}
END_TEST

START_TEST(a_noisy_run_has_no_period) {
    tl_test_write(
        "m.dde",
        "x' = -x + a*cos(t) + s*w\nnoise w\nparam s = 0, a = 1\ninitial x = 0\ntime 0 to 200");
    g_auto(TlResult) result =
        tl_test_shell("thetalag-cli sweep m.dde --over a=0:1:2 --over s=0:0.3:2 --measure period");
    ck_assert_str_eq(result.out, "a,s,period\n0,0,0\n0,0.3,inf\n1,0,1\n1,0.3,inf\n");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, moments_are_the_exact_ones, 0, G_N_ELEMENTS(MOMENTS));
    tcase_add_test(cases, channels_are_shared_or_independent);
    tcase_add_test(cases, the_seed_alone_decides);
    tcase_add_test(cases, what_cannot_be_done_is_said);
    tcase_add_test(cases, the_error_is_that_on_the_same_path);
    tcase_add_loop_test(cases, order_measures_the_strong_order, 0, 2);
    tcase_add_test(cases, a_noisy_run_has_no_period);
}
