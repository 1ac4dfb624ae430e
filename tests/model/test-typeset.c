#include "support/support.h"

#include "model/syntax/typeset.h"

#include <pango/pango.h>

/* Without the italics, and with _ for a thin space. */
static const char *const samples[][2] = {
    {"-a*x + 2*x(t - tau)", "−a_x + 2x(t − τ)"},
    {"((a) + (x*a)) - (a - x)", "a + x_a − (a − x)"},
    {"x*(1 - x)", "x·(1 − x)"},
    {"2*3 + a*2 + a*2^x", "2·3 + a·2 + a·2<sup>x</sup>"},
    {"a/2*x + a/(2*x)", "(a/2)_x + a/(2x)"},
    {"a*(2*x) - -x", "a_(2x) − (−x)"},
    {"(-x)^2 - x^(a - 1) + (x^2)^a",
     "(−x)<sup>2</sup> − x<sup>a−1</sup> + (x<sup>2</sup>)<sup>a</sup>"},
    {"e^(-x^2)", "e<sup>−x²</sup>"},
    {"k_on*tau1", "k<sub>on</sub>_τ<sub>1</sub>"},
    {"1e-9 + 2.5e24^2", "10<sup>−9</sup> + (2.5×10<sup>24</sup>)<sup>2</sup>"},
    {"2*sin(pi*t) + abs(x) + sqrt(x)", "2_sin(π_t) + |x| + √(x)"},
    {"if(x < 1 and not (t >= 2 or a > 0), 1, 0)", "if(x &lt; 1 and not (t ≥ 2 or a &gt; 0), 1, 0)"},
};

START_TEST(an_expression_is_set_as_mathematics) {
    g_autofree char *text = g_strdup_printf(
        "x' = %s\nparam a = 1, tau = 1, tau1 = 1, k_on = 1\nhistory x = 1", samples[_i][0]);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    g_auto(GStrv) lines = tl_model_typeset(experiment->model);
    ck_assert(pango_parse_markup(lines[0], -1, 0, NULL, NULL, NULL, NULL));
    g_autoptr(GString) plain = g_string_new(lines[0]);
    g_string_replace(plain, "<i>", "", 0);
    g_string_replace(plain, "</i>", "", 0);
    g_string_replace(plain, "\u202f", "_", 0);
    ck_assert_str_eq(plain->str + strlen("x′ = "), samples[_i][1]);
}
END_TEST

START_TEST(letters_are_italic_and_equations_come_first) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("g(u, alpha) = cos(u) - alpha\ndx/dt = g(x, 1)\nhistory x = 1");
    g_auto(GStrv) lines = tl_model_typeset(experiment->model);
    ck_assert_uint_eq(g_strv_length(lines), 2);
    ck_assert_str_eq(lines[0], "<i>x</i>′ = <i>g</i>(<i>x</i>, 1)");
    ck_assert_str_eq(lines[1], "<i>g</i>(<i>u</i>, <i>α</i>) = cos(<i>u</i>) − <i>α</i>");
}
END_TEST

/* With the marks as F(above;below), O(sign;lower;upper), R(…), D(…), E(…) and T(…), and plain
 * spaces. */
static const char *const displays[][2] = {
    {"x' = -a/2*x + (1 - x/a)^2 + x(t/2)",
     "x′ = −F(a;2) x + T((1 − F(x;a))<span rise=\"7pt\"><sup>2</sup></span> + x(t/2)"},
    {"\\ddot x + a\\frac{dx}{dt} = \\sqrt{1 + x}", "E(x) + a F(dx;dt) = R(1 + x)"},
    {"d/dt (x - x(t - 1)) = 2*(1/a)", "F(d;dt)(x − x(t − 1)) = 2·F(1;a)"},
    {"x[i]' = sum(x[j]/j, j, 1, i + 0) for i = 1..3",
     "x<sub>i</sub>′ = O(∑;j=1;i+0) F(x<sub>j</sub>;j), i = 1, …, 3"},
};

START_TEST(an_equation_is_built_up_as_it_was_written) {
    static const char *const plain[][2] = {
        {"<i>", ""},    {"</i>", ""},   {"\u202f", " "}, {"\u2002", " "}, {"\u00a0", " "},
        {"\u2060", ""}, {"\x01", "F("}, {"\x02", "O("},  {"\x03", "R("},  {"\x04", "D("},
        {"\x05", "E("}, {"\x06", "T("}, {"\x07", ";"},   {"\x08", ")"}};
    g_autofree char *text = g_strconcat(displays[_i][0], "\na = 1; history x = 1", NULL);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text);
    g_auto(GStrv) lines = tl_model_typeset_display(experiment->model);
    ck_assert_uint_eq(g_strv_length(lines), 1); /* a has a slider instead */
    g_autoptr(GString) line = g_string_new(lines[0]);
    for (size_t i = 0; i < G_N_ELEMENTS(plain); i++)
        g_string_replace(line, plain[i][0], plain[i][1], 0);
    ck_assert_str_eq(line->str, displays[_i][1]);
}
END_TEST

START_TEST(a_line_may_end_only_within_long_brackets) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = 2*(target - x(t - 1)); target = 1; history x = 1");
    g_auto(GStrv) lines = tl_model_typeset_display(experiment->model);
    ck_assert_ptr_nonnull(strstr(lines[0], "</i> − <i>x</i>(<i>t</i>\u00a0−\u00a01)"));
}
END_TEST

START_TEST(an_exponent_is_set_off_from_a_subscript) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment("x' = w_0^2; w_0 = 1; history x = 1");
    g_auto(GStrv) lines = tl_model_typeset_display(experiment->model);
    ck_assert_ptr_nonnull(strstr(lines[0], "<sub>0</sub>\u2060<sup>2</sup>"));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, an_exponent_is_set_off_from_a_subscript);
    tcase_add_test(cases, a_line_may_end_only_within_long_brackets);
    tcase_add_loop_test(cases, an_equation_is_built_up_as_it_was_written, 0,
                        G_N_ELEMENTS(displays));
    tcase_add_loop_test(cases, an_expression_is_set_as_mathematics, 0, G_N_ELEMENTS(samples));
    tcase_add_test(cases, letters_are_italic_and_equations_come_first);
}
