/* The commands order, table and roots. */
#include "cli/program.h"

static GPtrArray *rows_of(const char *line, const char *header, const char *words) {
    g_auto(TlResult) result = tl_test_shell("%s", line);
    ck_assert_msg(result.status == 0, "%s: %s", line, result.err);
    ck_assert_msg(words ? strstr(result.err, words) != NULL : *result.err == '\0', "%s: “%s”", line,
                  result.err);
    return tl_test_rows(result.out, header);
}

START_TEST(order_halves_the_step) {
    g_autoptr(GPtrArray) rows =
        rows_of("thetalag-cli order forced-decay --theta 0.5 --step 0.04", "h,error,order", NULL);
    ck_assert_uint_eq(rows->len, 7);
    ck_assert_double_nan(tl_test_cell(rows, 0, 2));
    ck_assert_double_eq_tol(tl_test_cell(rows, 2, 1), 2.39e-5, 5e-8);
    for (guint i = 1; i < rows->len; i++) {
        ck_assert_double_eq(tl_test_cell(rows, i, 0), ldexp(0.04, -(int)i));
        ck_assert_double_eq_tol(tl_test_cell(rows, i, 2), 2, 0.05);
    }
}
END_TEST

START_TEST(order_says_when_it_shortens_a_chaotic_run) {
    g_autoptr(GPtrArray) rows =
        rows_of("thetalag-cli order rossler --theta 1", "h,error,order", "measured up to t =");
    ck_assert_double_eq_tol(tl_test_cell(rows, rows->len - 1, 2), 1, 0.01);
}
END_TEST

START_TEST(order_says_why_it_has_none) {
    tl_test_expect_failure("thetalag-cli order logistic --method reference", 2, "its own steps");
    tl_test_write("pole.dde", "y' = y^2\ny(0) = 1\n");
    tl_test_expect_failure("thetalag-cli order pole.dde --to 2", 3, "t = ");
}
END_TEST

START_TEST(table_has_both_variants) {
    static const char header[] = "t,implicit,nim3,nim4,exact,e_implicit,e_nim3,e_nim4";
    g_autoptr(GPtrArray) formula =
        rows_of("thetalag-cli table forced-decay --theta 1 --step 0.01", header, NULL);
    ck_assert_double_eq_tol(tl_test_cell(formula, 1, 2), 0.99058426349630723, 1e-15);
    g_autoptr(GPtrArray) printed = rows_of(
        "thetalag-cli table forced-decay --as-printed --step 0.1", header, "whatever else is set");
    ck_assert_double_eq_tol(tl_test_cell(printed, 1, 2), 0.9902, 1e-15);
    tl_test_expect_failure("thetalag-cli table logistic --as-printed", 2, "forced-decay");
}
END_TEST

START_TEST(table_keeps_its_rows_when_a_run_stops) {
    tl_test_write("pole.dde", "y' = y^2\ny(0) = 1\nmethod h = 0.1\n");
    tl_test_expect_failure("thetalag-cli table pole.dde -o table.csv", 3, "t = ");
    g_autofree char *csv = tl_test_read("table.csv");
    ck_assert_ptr_nonnull(strstr(csv, "\n5,,,,,,,\n"));
}
END_TEST

START_TEST(roots_belong_to_the_chosen_equilibrium) {
    g_autoptr(GPtrArray) settled = rows_of("thetalag-cli roots logistic", "re,im", "y = 1. Stable");
    ck_assert_double_eq_tol(tl_test_cell(settled, 0, 0), -0.48940222718021497, 1e-14);
    g_autoptr(GPtrArray) empty =
        rows_of("thetalag-cli roots logistic --near y=0.1", "re,im", "y = 0. Unstable");
    ck_assert_uint_eq(empty->len, 1);
    ck_assert_double_eq_tol(tl_test_cell(empty, 0, 0), 0.3, 1e-15);
}
END_TEST

START_TEST(roots_says_why_it_has_none) {
    tl_test_expect_failure("thetalag-cli roots forced-decay", 2, "forced");
    tl_test_expect_failure("thetalag-cli roots logistic --near q=1", 2, "not a state");
    tl_test_expect_failure("thetalag-cli roots logistic --near y", 2, "y=1");
    tl_test_expect_failure("thetalag-cli roots logistic --near ''", 2, "y=1");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, order_halves_the_step);
    tcase_add_test(cases, order_says_when_it_shortens_a_chaotic_run);
    tcase_add_test(cases, order_says_why_it_has_none);
    tcase_add_test(cases, table_has_both_variants);
    tcase_add_test(cases, table_keeps_its_rows_when_a_run_stops);
    tcase_add_test(cases, roots_belong_to_the_chosen_equilibrium);
    tcase_add_test(cases, roots_says_why_it_has_none);
}
