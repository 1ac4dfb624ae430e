#include "helpers.h"

#include "model/fix.h"
#include "model/syntax/words.h"

/* The last three have only errors whose fix would be a guess. */
static const char *const bare[][2] = {
    {"dxdt = -x(t - 1);", "dx/dt = -x(t - 1);\nhistory x = 0.5\ntime 0 to 100\n"},
    {"\\dot x = -x_\\tau",
     "\\dot x = -x(t - tau)\nparam tau = 1\nhistory x = 0.5\ntime 0 to 100\n"},
    {"mx'' + cx' + kx = 0", "mx'' + cx' + k*x = 0\nparam m = 1\nparam c = 1\nparam k = 1\nhistory "
                            "x = 0.5\ntime 0 to 100\n"},
    {"x' = -a*x(t - tau)",
     "x' = -a*x(t - tau)\nparam a = 1\nparam tau = 1\nhistory x = 0.5\ntime 0 to 100\n"},
    {"N' = rN(1 - N(t - tau)/K)\r\n", "N' = r*N*(1 - N(t - tau)/K)\r\nparam r = 1\r\nparam tau = "
                                      "1\r\nparam K = 1\r\nhistory N = 0.5\r\ntime 0 to 100\r\n"},
    {"x1' = a1*x2; x2' = -x1x2", "x1' = a1*x2; x2' = -x1*x2\nparam a1 = 1\nhistory x1 = "
                                 "0.5\nhistory x2 = 0.4\ntime 0 to 100\n"},
    {"\\ddot\\theta = -k\\theta(t-\\tau)", "\\ddot\\theta = -k\\theta(t-\\tau)\nparam k = 1\nparam "
                                           "tau = 1\nhistory theta = 0.5\ntime 0 to 100\n"},
    {"x' = a x(t - 1) - b x", "x' = a x(t - 1) - b x\nparam a = 1\nparam b = 1\nhistory x = "
                              "0.5\ninitial x = 1\ntime 0 to 100\n"},
    {"u[i]' = -u[i](t - 1) for i = 1..N",
     "u[i]' = -u[i](t - 1) for i = 1..N\nN = 10\nhistory u = 0.5\ntime 0 to 100\n"},
    {"x' = -0,5x²(t - 1); x(0) = 1", "x' = -0.5x(t - 1)²; x(0) = 1"},
    {"x' = f(x) - x(t - tua); param tau = 1; x(0) = 1",
     "x' = f(x) - x(t - tua); param tau = 1; x(0) = 1"},
    {"x' = sech(x - 1); x(0) = 1", "x' = sech(x - 1); x(0) = 1"},
    {"\\dot x = \\Theta(1 - x) \\pm x; x(0) = 1", "\\dot x = \\Theta(1 - x) \\pm x; x(0) = 1"},
};

START_TEST(all_safe_fixes_complete_a_bare_equation) {
    g_autofree char *fixed = tl_fix_all(bare[_i][0], NULL);
    ck_assert_str_eq(fixed, bare[_i][1]);
}
END_TEST

static const char *const mistakes[][2] = {
    {"x' = -x(t - tua); param tau = 1", "x' = -x(t - tau); param tau = 1"},
    {"x' = sni(x)", "x' = sin(x)"},
    {"x' = 1/2x", "x' = (1/2)*x"},
    {"x' = x 2", "x' = x *2"},
    {"x' = a; par a = 1", "x' = a; param a = 1"},
    {"x' = a; param a", "x' = a; param a = 1"},
    {"x\" = -x", "x'' = -x"},
    {"x′ = −2x(1 − x)", "x′ = −2x*(1 − x)"},
};

START_TEST(the_first_fix_of_an_error_changes_only_its_place) {
    g_autofree char *text = g_strconcat("x(0) = 1\n", mistakes[_i][0], NULL);
    g_autoptr(GPtrArray) diagnostics = tl_test_refusal(text);
    const TlDiagnostic *error = tl_diagnostics_first_error(diagnostics);
    ck_assert_uint_gt(error->fix_count, 0);
    g_autofree char *fixed = tl_fix_apply(&error->fixes[0], text);
    ck_assert_str_eq(fixed + strlen("x(0) = 1\n"), mistakes[_i][1]);
}
END_TEST

/* The cursor is at the end. */
static const char *const completions[][2] = {{"param tau = 1\nx' = ta", "tau tan tanh"},
                                             {"x' = 1\nhi", "history"},
                                             {"history x = 1\nx' = hi", ""},
                                             {"method ni", "nim"},
                                             {"x' = 1 # ta", ""},
                                             {"x' = t", ""},
                                             {"x' = sin", ""},
                                             {"title Ab ta", ""}};

START_TEST(a_word_completes_to_what_can_stand_there) {
    int typed;
    g_auto(GStrv) words = tl_complete_word(completions[_i][0], strlen(completions[_i][0]), &typed);
    g_autofree char *all = g_strjoinv(" ", words);
    ck_assert_str_eq(all, completions[_i][1]);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, all_safe_fixes_complete_a_bare_equation, 0, G_N_ELEMENTS(bare));
    tcase_add_loop_test(cases, the_first_fix_of_an_error_changes_only_its_place, 0,
                        G_N_ELEMENTS(mistakes));
    tcase_add_loop_test(cases, a_word_completes_to_what_can_stand_there, 0,
                        G_N_ELEMENTS(completions));
}
