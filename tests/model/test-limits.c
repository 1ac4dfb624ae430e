#include "helpers.h"

#include "model/decode.h"
#include "model/syntax/typeset.h"

static GString *begin(const char *text) {
    return g_string_append(g_string_new("history x = 1\n"), text);
}

static void repeat(GString *text, const char *piece, int count) {
    for (int i = 0; i < count; i++)
        g_string_append(text, piece);
}

static void assert_refused(const GString *text, const char *limit) {
    g_autoptr(GPtrArray) diagnostics = tl_test_refusal(text->str);
    tl_test_assert_says(tl_diagnostics_first_error(diagnostics), limit);
    ck_assert_uint_eq(diagnostics->len, 1);
}

/* With x = 1. The typeset equations must stay of a size that a window can show. */
static void assert_rate(const GString *text, double expected) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text->str);
    ck_assert_double_eq(tl_test_value(experiment, experiment->model->states[0].rate, 1), expected);
    g_auto(GStrv) lines = tl_model_typeset(experiment->model);
    g_autofree char *all = g_strjoinv("", lines);
    ck_assert_uint_lt(strlen(all), 20000);
}

START_TEST(a_mebibyte_is_the_most) {
    g_autoptr(GString) text = begin("x' = 2 #");
    repeat(text, "-", TL_MAX_TEXT_BYTES - (int)text->len);
    assert_rate(text, 2);
    assert_refused(g_string_append_c(text, '-'), "1 MiB");
}
END_TEST

static const char *const nestings[][2] = {
    {"(", ")"}, {"abs(", ")"}, {"-", ""}, {"not ", ""}, {"x^", ""}};

START_TEST(nesting_ends_at_200) {
    static const int depths[] = {200, 201, 20000};
    for (size_t i = 0; i < G_N_ELEMENTS(depths); i++) {
        g_autoptr(GString) text = begin("x' = ");
        repeat(text, nestings[_i][0], depths[i]);
        g_string_append_c(text, 'x');
        repeat(text, nestings[_i][1], depths[i]);
        if (depths[i] == 200)
            assert_rate(text, 1);
        else
            assert_refused(text, "limit of 200");
    }
}
END_TEST

START_TEST(states_end_at_50000) {
    g_autoptr(GString) text = begin("x' = 2\n");
    for (int i = 1; i < 2000; i++)
        g_string_append_printf(text, "x%d' = x(t - %d)\nx%d(0) = 0\n", i, i, i);
    assert_rate(g_string_append(text, "u[i]'' = 0 for i = 1..24000; history u = 0\n"), 2);
    assert_refused(g_string_append(text, "y' = 1\ny(0) = 0"), "50000 states");
}
END_TEST

static GString *doubling_functions(int levels) {
    GString *text = begin("f0(u) = u + 1\n");
    for (int i = 1; i <= levels; i++)
        g_string_append_printf(text, "f%d(u) = f%d(f%d(u))\n", i, i - 1, i - 1);
    g_string_append_printf(text, "x' = f%d(x)\n", levels);
    return text;
}

START_TEST(doubling_functions_end_at_two_million_operations) {
    g_autoptr(GString) modest = doubling_functions(12);
    assert_rate(modest, 4097);
    g_autoptr(GString) vast = doubling_functions(60);
    assert_refused(vast, "million operations");
}
END_TEST

START_TEST(a_name_is_expanded_only_once) {
    g_autoptr(GString) text = begin("x' = a60\na0 = x\n");
    for (int i = 1; i <= 60; i++)
        g_string_append_printf(text, "a%d = a%d + a%d\n", i, i - 1, i - 1);
    assert_rate(text, 0x1p60);
}
END_TEST

static const struct {
    const char *opening, *link, *closing;
    double value;
} chains[] = {
    {"x' = x", "+x", "", 100001},
    {"x' = x", "/x*x", "", 1},
    {"x' = min(x", ",x", ")", 1},
    {"x' = x(t", "-0", ")", 1},
};

START_TEST(a_long_chain_takes_no_stack) {
    g_autoptr(GString) text = begin(chains[_i].opening);
    repeat(text, chains[_i].link, 100000);
    assert_rate(g_string_append(text, chains[_i].closing), chains[_i].value);
}
END_TEST

START_TEST(chained_definitions_take_no_stack) {
    g_autoptr(GString) text = begin("x' = a0\n");
    for (int i = 0; i < 50000; i++)
        g_string_append_printf(text, "a%d=a%d+1\n", i, i + 1);
    assert_rate(g_string_append(text, "a50000 = x"), 50001);
    assert_refused(g_string_append(text, " + a0"), "cycle a0 → a1");
}
END_TEST

START_TEST(endless_errors_end) {
    g_autoptr(GString) text = begin("");
    repeat(text, "what is this\n", 10000);
    g_autoptr(GPtrArray) diagnostics = tl_test_refusal(text->str);
    ck_assert_uint_eq(diagnostics->len, 20);
}
END_TEST

START_TEST(lists_and_parameters_have_limits) {
    g_autoptr(GString) list = begin("x' = 1; w = [1");
    repeat(list, ",1", TL_MAX_ENTRIES);
    assert_refused(g_string_append_c(list, ']'), "200000 entries");
    g_autoptr(GString) loop = begin("x' = 1; param k[i] = 1 for i = 0..250000");
    assert_refused(loop, "250000 parameters");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, lists_and_parameters_have_limits);
    tcase_add_test(cases, a_mebibyte_is_the_most);
    tcase_add_loop_test(cases, nesting_ends_at_200, 0, G_N_ELEMENTS(nestings));
    tcase_add_test(cases, states_end_at_50000);
    tcase_add_test(cases, doubling_functions_end_at_two_million_operations);
    tcase_add_test(cases, a_name_is_expanded_only_once);
    tcase_add_loop_test(cases, a_long_chain_takes_no_stack, 0, G_N_ELEMENTS(chains));
    tcase_add_test(cases, chained_definitions_take_no_stack);
    tcase_add_test(cases, endless_errors_end);
}
