/* The commands continue and floquet. */
#include "cli/program.h"

/* The rows of a command's output, each a GStrv. */
static GPtrArray *cells_of(const char *line, const char *header, const char *words) {
    g_auto(TlResult) result = tl_test_shell("%s", line);
    ck_assert_msg(result.status == 0 && strstr(result.err, words), "%s", result.err);
    g_auto(GStrv) lines = g_strsplit(g_strchomp(result.out), "\n", 0);
    ck_assert_str_eq(lines[0], header);
    GPtrArray *rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    for (size_t i = 1; lines[i]; i++)
        g_ptr_array_add(rows, g_strsplit(lines[i], ",", 0));
    return rows;
}

static double number(const char *text) {
    return g_ascii_strtod(text, NULL);
}

static const char CIRCLE[] = "x' = g*x - y\ny' = g*y + x\ng = p - x^2 - y^2\noutput q = 1 + x^2\n"
                             "param p = 0.25, a = 1\nhistory x = 1, y = 0";

START_TEST(branches_have_a_row_at_the_models_value_and_at_each_end) {
    tl_test_write("circle.dde", CIRCLE);
    g_autoptr(GPtrArray) rows = cells_of("thetalag-cli continue circle.dde --over p=1:-1 --var q",
                                         "branch,kind,p,period,min,max,unstable", "it is born");
    int marked = 0;
    for (guint i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        const bool is_orbit = g_str_equal(row[1], "orbit");
        const double p = number(row[2]);
        ck_assert_str_eq(row[0], is_orbit ? "2" : "1");
        ck_assert(is_orbit ? fabs(number(row[3]) - 2 * G_PI) < 1e-8 : !*row[3]);
        ck_assert_double_eq_tol(number(row[4]), 1, 1e-8);
        ck_assert_double_eq_tol(number(row[5]), is_orbit ? 1 + p : 1, 1e-7);
        ck_assert_str_eq(row[6], is_orbit || p < 0 ? "0" : "2");
        marked += p == 0.25 || fabs(p) == 1;
    }
    ck_assert_int_eq(marked, 5);
}
END_TEST

START_TEST(points_and_curves_are_written) {
    g_autoptr(GPtrArray) points = cells_of("thetalag-cli continue logistic --over tau=1:6 --points",
                                           "type,tau,period", "leaves the range");
    ck_assert_uint_eq(points->len, 1);
    char **hopf = points->pdata[0];
    ck_assert_str_eq(hopf[0], "hopf-super");
    ck_assert_double_eq_tol(number(hopf[1]), G_PI / 0.6, 1e-11);
    ck_assert_double_eq_tol(number(hopf[2]), 4 * G_PI / 0.6, 1e-10);

    g_autoptr(GPtrArray) curve =
        cells_of("thetalag-cli continue logistic --over tau=1:6 --over r=0.2:0.5",
                 "curve,type,tau,r,period", "Curve 1");
    ck_assert_uint_gt(curve->len, 20);
    for (guint i = 0; i < curve->len; i++) {
        char **row = curve->pdata[i];
        ck_assert(g_str_equal(row[0], "1") && g_str_equal(row[1], "hopf-super"));
        ck_assert_double_eq_tol(number(row[2]) * number(row[3]), G_PI / 2, 1e-11);
    }
}
END_TEST

START_TEST(floquet_leaves_out_the_trivial_multiplier) {
    tl_test_write("circle.dde", CIRCLE);
    g_autoptr(GPtrArray) rows =
        cells_of("thetalag-cli floquet circle.dde", "period,re,im", "Stable");
    ck_assert_uint_eq(rows->len, 1);
    ck_assert_double_eq_tol(number(((char **)rows->pdata[0])[1]), exp(-G_PI), 1e-11);
    tl_test_write("growing.dde", "x' = (0.1 + cos(2t))*x\nhistory x = 1");
    g_autoptr(GPtrArray) forced =
        cells_of("thetalag-cli floquet growing.dde", "period,re,im", "Unstable");
    ck_assert_double_eq_tol(number(((char **)forced->pdata[0])[1]), exp(0.1 * G_PI), 1e-11);
}
END_TEST

START_TEST(a_sweep_writes_the_growth_rate) {
    tl_test_write("growth.dde", "x' = a*x*(1 - x/K)\nparam a = 1, K = 1\nhistory x = 0.5");
    for (int near = 0; near < 2; near++) {
        g_autofree char *line = g_strconcat(
            "thetalag-cli sweep growth.dde --over a=1:3:3 --over K=1:9:2 --measure growth",
            near ? " --near x=0" : "", NULL);
        g_autoptr(GPtrArray) rows = cells_of(line, "a,K,growth", "");
        ck_assert_uint_eq(rows->len, 6);
        for (guint i = 0; i < rows->len; i++) {
            char **row = rows->pdata[i];
            ck_assert_double_eq_tol(number(row[2]), (near ? 1 : -1) * number(row[0]), 1e-12);
        }
    }
}
END_TEST

START_TEST(what_cannot_be_done_is_said) {
    static const char *const cases[][2] = {
        {"continue logistic", "once or twice"},
        {"continue logistic --over tau=1:2:50", "NAME=LO:HI"},
        {"continue logistic --over tau=1:1", "too narrow"},
        {"continue logistic --over tau=-1e308:1e308", "too wide"},
        {"continue logistic --over tau=1:2 --over tau=1:3", "twice"},
        {"continue logistic --over method.h=0.1:1", "does not depend on"},
        {"continue logistic --over tau=1:2 --var z", "no state or output"},
        {"continue pantograph --over a=-1:0", "grows without bound"},
        {"sweep logistic --over method.h=0.1:1:3 --measure growth", "does not depend on"},
        {"floquet logistic", "no isolated periodic orbit"},
        {"floquet forced-decay", "without a fixed period"},
    };
    g_autofree char *line = g_strconcat("thetalag-cli ", cases[_i][0], NULL);
    tl_test_expect_failure(line, 2, cases[_i][1]);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, branches_have_a_row_at_the_models_value_and_at_each_end);
    tcase_add_test(cases, points_and_curves_are_written);
    tcase_add_test(cases, floquet_leaves_out_the_trivial_multiplier);
    tcase_add_test(cases, a_sweep_writes_the_growth_rate);
    tcase_add_loop_test(cases, what_cannot_be_done_is_said, 0, 11);
}
