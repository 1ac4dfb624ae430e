#include "helpers.h"

/* Each stands before a line `history x = 1`, and has just one error. */
static const struct {
    const char *text;
    int line, column;
    const char *says;
} faults[] = {
    {"x' = x(1 - x)", 1, 6, "x*(1 - x) for a product, or x(t - …)"},
    {"x' = x(u)\nu = 1 - x", 1, 6, "x(ln(x(t)))"},
    {"x' = f(2) + f(3)\nf(s) = x(s)", 2, 8, "x*(s)"},
    {"x' = 1/2x", 1, 6, "(1/2)*x or 1/(2*x)"},
    {"x' = 1/a(1 + x)\nparam a = 1", 1, 6, "1/(a*(1 + x))"},
    {"x' = e^-4t", 1, 6, "e^(-4*t) or e^(-4)*t"},
    {"x' = e^2x", 1, 6, "e^(2*x)"},
    {"x' = -x²(t − 1)", 1, 7, "x(t − 1)² for a power"},
    {"x' = 2 x^3(t)", 1, 8, "x^3*(t) for a product"},
    {"x' = x[1 + t]", 1, 6, "round brackets"},
    {"x' = r(t - 1)\nr = x^2", 1, 6, "r(t) = …"},
    {"x' = x(t - tau(t))\nparam tau = 1", 1, 12, "“tau” is not a function"},
    {"x' = a\nparam a = 0,2", 2, 11, "decimal point: write 0.2"},
    {"x' = a\nparam a = 1 in [0,5, 2]", 2, 17, "write 0.5"},
    {"x' = 0,5x", 1, 6, "write 0.5"},
    {"x' = x(t - 0,5)", 1, 12, "write 0.5"},
    {"x' = 1\nmethod h = 0,01", 2, 12, "write 0.01"},
    {"x' = 1\nview transient = 2,5", 2, 18, "write 2.5"},
    {"x' = a\nparam a = 1,000", 2, 11, "write 1.000 or 1000"},
    {"x' = 1,000.5", 1, 6, "one decimal point"},
    {"x' = Heaviside(t)", 1, 6, "did you mean “heav”"},
    {"x' = t > 1 ? 1 : 0", 1, 12, "if(test, a, b)"},
    {"x' = a*b\npar a = 1, b = 2", 2, 1, "did you mean “param”"},
    {"x'' + x = 0, history x = 2", 1, 14, "at the start of a line of its own"},
    {"x' = 1; observe x = größe; data \"\"\"\nt,größe\n0,NA\n\"\"\"", 1, 21, "is empty"},
    {"x' = sni(x)", 1, 6, "did you mean “sin”"},
    {"x' = x(t - tua)\nparam tau = 1", 1, 12, "did you mean “tau”"},
    {"x' = x(t − τ)\nparam tau = 1", 1, 12, "did you mean “tau”"},
    {"x' = X", 1, 6, "did you mean “x”"},
    {"x' = ax(t - 1)\nparam a = 1", 1, 6, "“a*x”"},
    {"# é\r\nx′ = −2·growth", 2, 9, "param growth = 1"},
    {"# old Mac\rx' = q", 2, 6, "Unknown name"},
    {"x\" = -x", 1, 1, "two apostrophes"},
    {"x' = y\ny' = x", 2, 1, "history y = 1"},
    {"x' = a\na = b\nb = a", 3, 5, "a → b → a"},
    {"x' = 1\nf(u) = f(u)", 2, 8, "f → f"},
    {"x' = (x + 1", 1, 6, "never closed"},
    {"x' = x + 1)", 1, 11, "no opening bracket"},
    {"x' = x +", 1, 8, "must follow “+”"},
    {"x' = x\n  + 1", 2, 3, "end of that line"},
    {"x' = 1 000", 1, 8, "operator is missing"},
    {"x' = atan2(x)", 1, 6, "takes 2 arguments, not 1"},
    {"x' = g(1, 2)\ng(u) = u", 1, 6, "takes 1 argument, not 2"},
    {"x' = 0 < t < 1", 1, 12, "a < b and b < c"},
    {"x' = if(x = 1, 2, 3)", 1, 11, "=="},
    {"x' = 1e999", 1, 6, "too large"},
    {"x' = 1\nx' = 2", 2, 1, "already defined on line 1"},
    {"x' = 1\nx(t) = 2", 2, 1, "history x = …"},
    {"x' = 1\nx(1) = 2", 2, 3, "starts at t = 0"},
    {"x' = 1\nhistory x = 2", 3, 9, "twice"},
    {"x' = 1\ninitial y = 2", 2, 9, "not a state"},
    {"x' = 1\ninitial x = x(t - 1)", 2, 13, "no state"},
    {"x' = 1\ninitial x = ln(0)", 2, 13, "not a finite number"},
    {"x' = 1\nparam t = 1", 2, 7, "is the time"},
    {"x' = 1\nexp = 1", 2, 1, "built-in function"},
    {"x' = a\nparam a", 2, 7, "needs a value"},
    {"x' = b\nparam a = 1, b = 2a", 2, 18, "without “param”"},
    {"x' = a\nparam a = 1 in [2, 0]", 2, 17, "smaller number"},
    {"x' = 1\nparm a = 1", 2, 1, "did you mean “param”"},
    {"x' = 1\ntitle = 3", 2, 1, "starts a statement"},
    {"x' = 1\nabout = 3", 2, 1, "starts a statement"},
    {"x' = 1\ntime = 100", 2, 1, "starts a statement"},
    {"x' = 1\ntime 100", 2, 9, "time 0 to 10"},
    {"x' = 1\ntime 5 to 1", 2, 11, "later than the start"},
    {"x' = 1\ntime 0 to T\nparam T = 1", 2, 11, "must be a constant"},
    {"x' = 1\ntime 0 to 1\ntime 0 to 2", 3, 1, "already set on line 2"},
    {"x' = 1\nmethod rk4", 2, 8, "nim, implicit or reference"},
    {"x' = 1\nmethod theta = 1.5", 2, 16, "between 0 and 1"},
    {"x' = 1\nmethod terms = 3.5", 2, 16, "whole number from 2 to 10"},
    {"x' = 1\nmethod h = 0", 2, 12, "greater than 0"},
    {"x' = 1\nview up = x, up = x'", 2, 14, "twice"},
    {"x' = 1\nview up = x across = x", 2, 20, "view transient = 100, up"},
    {"x' = 1\nview note = \"open", 2, 13, "never closed"},
    {"format 2\nx' = 1", 1, 8, "newer version"},
};

START_TEST(a_fault_gets_its_place_and_its_fix) {
    g_autofree char *text = g_strconcat(faults[_i].text, "\nhistory x = 1", NULL);
    g_autoptr(GPtrArray) diagnostics = tl_test_refusal(text);
    const TlDiagnostic *error = tl_diagnostics_first_error(diagnostics);
    tl_test_assert_says(error, faults[_i].says);
    ck_assert_int_eq(error->line, faults[_i].line);
    ck_assert_int_eq(error->column, faults[_i].column);
    ck_assert_uint_eq(diagnostics->len, 1);
}
END_TEST

START_TEST(one_pass_finds_several_errors_in_order) {
    g_autoptr(GPtrArray) diagnostics = tl_test_refusal("x' = x(1 - x)\n"
                                                       "y' = (x + 1\n"
                                                       "z' = sni(y) + tua\n"
                                                       "param tau = 1\n"
                                                       "history x = 1, y = 1, z = 1\n"
                                                       "method theta = 2\n");
    static const int places[][3] = {{1, 6, 8}, {2, 6, 1}, {3, 6, 3}, {3, 15, 3}, {6, 16, 1}};
    ck_assert_uint_eq(diagnostics->len, G_N_ELEMENTS(places));
    for (guint i = 0; i < diagnostics->len; i++) {
        const TlDiagnostic *error = diagnostics->pdata[i];
        ck_assert_int_eq(error->line, places[i][0]);
        ck_assert_int_eq(error->column, places[i][1]);
        ck_assert_int_eq(error->length, places[i][2]);
    }
}
END_TEST

START_TEST(an_empty_text_asks_for_an_equation) {
    g_autoptr(GPtrArray) diagnostics = tl_test_refusal("# nothing yet\n");
    g_autofree char *message = tl_diagnostic_format(diagnostics->pdata[0], "new.dde");
    ck_assert(g_str_has_prefix(message, "new.dde:1:1: The model has no equation."));
}
END_TEST

static const struct {
    const char *rate;
    guint warning_count;
} doubts[] = {
    {"y(1 - y(t - 1))", 1}, {"y(y(t) - 2)", 1},     {"y(2y(t) - y(t - 1) + 1)", 1},
    {"max(0,5*y, 1)", 1},   {"y(ln(y(t)) - 1)", 0}, {"y(t - y(t))", 0},
    {"y(y(t))", 0},         {"max(0,5*y)", 0},
};

START_TEST(what_is_allowed_but_doubtful_gets_a_warning) {
    g_autofree char *text = g_strdup_printf("y' = %s\nhistory y = 1", doubts[_i].rate);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model = tl_model_parse(text, diagnostics);
    ck_assert_ptr_nonnull(model);
    ck_assert_uint_eq(diagnostics->len, doubts[_i].warning_count);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_fault_gets_its_place_and_its_fix, 0, G_N_ELEMENTS(faults));
    tcase_add_test(cases, one_pass_finds_several_errors_in_order);
    tcase_add_test(cases, an_empty_text_asks_for_an_equation);
    tcase_add_loop_test(cases, what_is_allowed_but_doubtful_gets_a_warning, 0,
                        G_N_ELEMENTS(doubts));
}
