/* Results that used to be wrong without a word, and words that used to be wrong. */
#include "cli/program.h"

#include <math.h>

static void assert_has(const char *text, const char *words, bool is_expected) {
    ck_assert_msg((strstr(text, words) != NULL) == is_expected, "“%s” in “%s”", words, text);
}

START_TEST(a_short_dose_is_warned_of) {
    tl_test_write("m.dde", "x' = -x/2 + if(t >= 2 and t < 2 + d, 1/d, 0)\nparam d = 0.001\ninitial "
                           "x = 0\ntime 0 to 5");
    tl_test_expect_failure("thetalag-cli solve m.dde --at 3", 0, "Use h = 5e");
    tl_test_expect_failure("thetalag-cli sweep m.dde --set d=1 --over d=1:0.001:2", 0,
                           "With d = 0.001: Near t = 2");
    tl_test_expect_failure("thetalag-cli plot m.dde --figure waveform -o m.png", 0,
                           "lasts about 0.001");
    tl_test_expect_success("thetalag-cli solve m.dde --at 3 --method reference");
}
END_TEST

/* The real parts of −0.2 + Wₖ(−0.7e^0.2). */
START_TEST(exponents_ignore_units) {
    const char *const units[] = {"1e12", "1e-12", "1e40"};
    tl_test_write("m.dde", "p' = -0.2p - 0.7p(t - 1)\nn' = unit*p - 5n\nparam unit = 1, p0 = 1\n"
                           "history p = p0, n = 0\ntime 0 to 1200");
    g_auto(TlResult) result = tl_test_shell(
        "thetalag-cli lyapunov m.dde --count 4 --set unit=%s --set p0=%d", units[_i / 2], _i % 2);
    g_autoptr(GPtrArray) rows = tl_test_rows(result.out, "exponent");
    for (size_t i = 0; i < 4; i++)
        ck_assert_double_eq_tol(tl_test_cell(rows, i, 0), i < 2 ? -0.62701 : -2.42200, 2e-3);
}
END_TEST

/* The orbit is a stable cycle, so the exponent is 0. */
START_TEST(the_uncertainty_covers_chaos_made_by_the_step) {
    tl_test_write("m.dde", "c' = -tanh(100*c(t - 1))\nhistory c = 0.9\ntime 0 to 2000");
    g_auto(TlResult) result = tl_test_shell("thetalag-cli lyapunov m.dde");
    g_autoptr(GPtrArray) rows = tl_test_rows(result.out, "exponent");
    ck_assert_double_lt(fabs(tl_test_cell(rows, 0, 0)),
                        g_ascii_strtod(strstr(result.err, "± ") + strlen("± "), NULL));
    assert_has(result.err, "undecided", true);
}
END_TEST

/* Lorenz's attractor has 2.062, from the exponents 0.906, 0 and −14.572. */
START_TEST(the_kaplan_yorke_dimension_is_told) {
    tl_test_write("m.dde", "x' = 10(y - x)\ny' = x*(r - z) - y\nz' = x*y - 8z/3\nparam r = 28\n"
                           "initial x = 1, y = 1, z = 20\ntime 0 to 1000\nmethod h = 0.002");
    tl_test_expect_failure("thetalag-cli lyapunov m.dde --count 3", 0, "dimension is 2.06");
    tl_test_expect_failure("thetalag-cli lyapunov m.dde --count 2", 0, "needs enough exponents");
    tl_test_expect_failure("thetalag-cli lyapunov m.dde --set r=5 --to 100", 0, "dimension is 0.");
}
END_TEST

/* At a = 1 and at a = 2. */
static const struct {
    const char *model, *periods;
    bool runs_away;
} TRENDS[] = {
    {"x' = (2.7a - 4.9)*x(t - 1)\nhistory x = 1", "1,\n2,\n", true},
    {"x' = (2.7a - 4.9)*x(t - 1)\nhistory x = 1\nmethod reference, tol = 1e-6", "1,\n2,\n", true},
    {"x' = 0.03a*x\ninitial x = -1e-20", "1,\n2,\n", true},
    {"x' = a + sin(t)/2\ninitial x = -500", "1,\n2,\n", true},
    {"x' = 0.002a*x(t - 1)\nhistory x = 1", "1,\n2,\n", true},
    {"x' = a/x\ninitial x = 1", "1,\n2,\n", true},
    {"x' = y\ny' = -x + cos(a*t)\ninitial x = 0, y = 0\nmethod implicit, h = 0.002", "1,\n2,1\n",
     true},
    {"x' = -x\ny' = (a - 1.5)*y\ninitial x = 1, y = 1", "1,0\n2,\n", true},
    {"x' = cos(a*t)\nn' = 1e12\ninitial x = 0, n = 0", "1,1\n2,1\n", false},
    /* Relaxation cycles that are slower than the run, and an epidemic that is truly over. */
    {"x' = 0.03(2 + a)*x*(1 - x(t - 40))\nhistory x = 0.5\nmethod h = 0.05", "1,\n2,\n", false},
    {"x' = y\ny' = 300a*(1 - x^2)*y - x\ninitial x = 2, y = 0\nmethod reference, tol = 1e-6",
     "1,\n2,\n", false},
    {"x' = y\ny' = (140 + 10a)*(1 - x^2)*y - x\ninitial x = 2, y = 0\nmethod reference, tol = 1e-6",
     "1,\n2,\n", false},
    {"x' = 0.2a*s*x - 0.1x\ns' = -0.2a*s*x\ninitial x = 0.001, s = 1", "1,0\n2,0\n", false},
    {"x' = 0.002a*(1 - x)\ninitial x = 0", "1,0\n2,0\n", false},
    {"x' = 0.05a*x*(1 - x)\ninitial x = 1e-12", "1,0\n2,0\n", false},
    {"x' = 0.02a*x - y - x*(x^2 + y^2)\ny' = x + 0.02a*y - y*(x^2 + y^2)\ninitial x = 1e-6, y = 0",
     "1,1\n2,1\n", false},
};

START_TEST(only_unbounded_runs_have_no_period) {
    g_autofree char *text = g_strconcat(TRENDS[_i].model, "\nparam a = 1\ntime 0 to 200", NULL);
    tl_test_write("m.dde", text);
    g_auto(TlResult) result =
        tl_test_shell("thetalag-cli sweep m.dde --over a=1:2:2 --measure period");
    ck_assert_int_eq(result.status, 0);
    ck_assert_str_eq(result.out + strlen("a,period\n"), TRENDS[_i].periods);
    assert_has(result.err, "without bound", TRENDS[_i].runs_away);
}
END_TEST

/* The wells at ±1 of a damped particle; it stays in the one that it starts in unless it is thrown
 * over the hill, whose height is ¼. */
START_TEST(start_values_show_the_basins) {
    tl_test_write("m.dde", "x' = v\nv' = x - x^3 - k*v\nk = 3\ninitial x = 1, v = 0\ntime 0 to 60");
    g_auto(TlResult) result =
        tl_test_shell("thetalag-cli sweep m.dde --over start.x=-0.1:0.1:2 --over start.v=0:0.7:2");
    g_autoptr(GPtrArray) rows = tl_test_rows(result.out, "start.x,start.v,maxima");
    for (size_t i = 0; i < 4; i++)
        ck_assert_double_eq_tol(tl_test_cell(rows, i, 2), i == 0 ? -1 : 1, 1e-4);
    tl_test_expect_success("thetalag-cli sweep m.dde --over k=3:4:2");
}
END_TEST

START_TEST(the_state_that_ran_away_is_named) {
    const char *const methods[] = {"nim", "implicit", "reference"};
    tl_test_write(
        "m.dde",
        _i % 2 ? "g' = exp(u(t - 0.1))/(1 + exp(u(t - 0.1))) - g\nu' = 5u\nhistory u = 1, g = 0"
               : "g' = exp(u)/(1 + exp(u)) - g\nu' = 5u\ninitial u = 1, g = 0");
    g_autofree char *line =
        g_strdup_printf("thetalag-cli solve m.dde --at 3 --method %s", methods[_i / 2]);
    tl_test_expect_failure(line, 3, "u has run away");
}
END_TEST

static const struct {
    const char *model;
    bool is_reliable;
} REFERENCES[] = {
    {"m' = -m + 2tanh(n(t - 1)) - 3tanh(m(t - 2))\nn' = -3tanh(n(t - 2)) + 2tanh(m(t - 1)) - n\n"
     "e' = (m - n)^2\nd' = m - n\nhistory m = 0.1, n = 0.1, e = 0, d = 0\ntime 0 to 10",
     true},
    /* Chaos in small units, from 0, beside a large clock. */
    {"x' = 10(y - x)\ny' = x*(28 - 1e9z) - y + 1e-9\nz' = 1e9x*y - 8z/3\nc' = 1e3\n"
     "initial x = 0, y = 0, z = 0, c = 0\ntime 0 to 80",
     false},
    /* Rounding that grows until it shows. */
    {"m' = cos(t)\ne' = e + (m + 0.3) - 0.3 - m\ninitial m = 0, e = 0\ntime 0 to 45", false},
};

START_TEST(only_a_reference_that_changes_is_unreliable) {
    tl_test_write("m.dde", REFERENCES[_i].model);
    g_auto(TlResult) result = tl_test_shell("thetalag-cli error m.dde --every 100");
    ck_assert_msg(result.status == 0, "%s", result.err);
    assert_has(result.err, "not reliable", !REFERENCES[_i].is_reliable);
}
END_TEST

/* A signal that enters a chain, and one that goes round a ring with a delay. */
START_TEST(states_that_have_just_left_zero_are_not_unreliable) {
    const int count = 40;
    g_autoptr(GString) text = g_string_new(_i ? "time 0 to 15\n" : "time 0 to 2\n");
    for (int i = 0; i < count; i++)
        g_string_append_printf(text, "u%d' = tanh(2*u%d%s) - u%d\nhistory u%d = %d\n", i,
                               (i + count - 1) % count, _i ? "(t - 0.3)" : "", i, i, i == 0);
    tl_test_write("m.dde", text->str);
    tl_test_expect_success("thetalag-cli error m.dde --every 100");
}
END_TEST

/* The true solution leaves the slow branch that implicit steps follow. */
START_TEST(a_damped_branch_is_not_at_rest) {
    g_autofree char *path = tl_test_path("tests/data/stiff/robertson.dde");
    g_autofree char *line = g_strdup_printf(
        "thetalag-cli sweep '%s' --over a=0.04:0.04:1 --measure period --method reference", path);
    tl_test_expect_failure(line, 3, "damp an instability");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_damped_branch_is_not_at_rest);
    tcase_add_test(cases, a_short_dose_is_warned_of);
    tcase_add_loop_test(cases, exponents_ignore_units, 0, 6);
    tcase_add_test(cases, the_uncertainty_covers_chaos_made_by_the_step);
    tcase_add_test(cases, the_kaplan_yorke_dimension_is_told);
    tcase_add_loop_test(cases, only_unbounded_runs_have_no_period, 0, G_N_ELEMENTS(TRENDS));
    tcase_add_loop_test(cases, states_that_have_just_left_zero_are_not_unreliable, 0, 2);
    tcase_add_test(cases, start_values_show_the_basins);
    tcase_add_loop_test(cases, the_state_that_ran_away_is_named, 0, 6);
    tcase_add_loop_test(cases, only_a_reference_that_changes_is_unreliable, 0,
                        G_N_ELEMENTS(REFERENCES));
}
