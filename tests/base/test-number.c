#include "base/number.h"
#include "support/support.h"

START_TEST(exact_text_reads_back_as_the_same_bits) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < 5000; i++) {
        const double value =
            ldexp(g_rand_double_range(random, -1, 1), g_rand_int_range(random, -1000, 1000));
        double read = 0;
        ck_assert(tl_number_parse(tl_number_exact(value).text, &read));
        ck_assert(read == value);
    }
}
END_TEST

static bool agrees_with_printf(double value) {
    char expected[40];
    int digits = 15;
    do
        g_snprintf(expected, sizeof expected, "%.*g", digits++, value);
    while (g_ascii_strtod(expected, NULL) != value);
    g_autoptr(GString) brief = g_string_new(expected);
    g_string_replace(brief, "e-0", "e-", 1);
    return g_str_equal(tl_number_exact(value).text, brief->str);
}

START_TEST(exact_text_has_the_digits_that_printf_gives) {
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    for (int i = 0; i < 10000; i++) {
        const int bits = g_rand_int_range(random, -50, 47);
        const double round_values[] = {ldexp(1, bits), pow(10, i % 30 - 15), 0.01 * i,
                                       ldexp(g_rand_int(random), bits - 32)};
        const double round_value = round_values[g_rand_int_range(random, 0, 4)];
        const double values[] = {ldexp(g_rand_double_range(random, -1, 1), bits), round_value,
                                 nextafter(round_value, 0), nextafter(round_value, 1e15)};
        for (size_t j = 0; j < G_N_ELEMENTS(values); j++)
            if (!agrees_with_printf(values[j]))
                ck_abort_msg("%.17g is written %s", values[j], tl_number_exact(values[j]).text);
    }
}
END_TEST

START_TEST(numbers_are_written_briefly) {
    const struct {
        TlNumberText written;
        const char *expected;
    } cases[] = {
        {tl_number_exact(0.1), "0.1"},
        {tl_number_exact(1e-9), "1e-9"},
        {tl_number_exact(-5e23), "-5e23"},
        {tl_number_shown(-7.9, 4), "−7.9"},
        {tl_number_shown(0.000213, 2), "2.1e−4"},
        {tl_number_shown(1e24, 3), "1e24"},
        {tl_number_shown(12345, 2), "12000"},
        {tl_number_count(1000), "1000"},
        {tl_number_count(1234567), "1\u202f234\u202f567"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        ck_assert_str_eq(cases[i].written.text, cases[i].expected);
}
END_TEST

START_TEST(fields_take_a_comma_and_files_do_not) {
    double value = 0;
    ck_assert(tl_number_parse_typed(" −3,7 ", &value));
    ck_assert_double_eq(value, -3.7);
    ck_assert(!tl_number_parse("3,7", &value));
    const char *const wrong[] = {"", "1,2,3", "1.000,5", "nan", "inf", "0x10", "1e999", "3 m", "-"};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++)
        ck_assert_msg(!tl_number_parse_typed(wrong[i], &value), "took %s", wrong[i]);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, exact_text_reads_back_as_the_same_bits);
    tcase_add_test(cases, exact_text_has_the_digits_that_printf_gives);
    tcase_add_test(cases, numbers_are_written_briefly);
    tcase_add_test(cases, fields_take_a_comma_and_files_do_not);
}
