#include "helpers.h"

#include "model/decode.h"

static const char sample[] = "title Rössler\r\nx’ = –2·x²\r\n";

static const struct {
    const char *encoding, *mark;
} encodings[] = {
    {"UTF-8", ""},    {"UTF-8", "\ufeff"},    {"UTF-16LE", ""},     {"UTF-16LE", "\ufeff"},
    {"UTF-16BE", ""}, {"UTF-16BE", "\ufeff"}, {"WINDOWS-1252", ""},
};

START_TEST(each_encoding_gives_the_same_text) {
    g_autofree char *marked = g_strconcat(encodings[_i].mark, sample, NULL);
    size_t length = 0;
    char *encoded = g_convert(marked, -1, encodings[_i].encoding, "UTF-8", NULL, &length, NULL);
    g_autoptr(GBytes) bytes = g_bytes_new_take(encoded, length);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autofree char *text = tl_text_decode(bytes, diagnostics);
    ck_assert_pstr_eq(text, sample);
}
END_TEST

static const struct {
    const char *bytes;
    size_t length;
    int line, column;
} not_text[] = {
    {"x' = 1\0+ 2", 10, 1, 7},
    {"\xff\xfex\0y", 5, 1, 1},
    {"\xef\xbb\xbfR\xf6ssler", 10, 1, 2},
    {"PK\3\4 an archive", 15, 1, 3},
    {"# one\r\n# R\xf6ssler\0", 17, 2, 10},
};

START_TEST(what_is_not_text_is_refused) {
    g_autoptr(GBytes) bytes = g_bytes_new(not_text[_i].bytes, not_text[_i].length);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    ck_assert_ptr_null(tl_text_decode(bytes, diagnostics));
    const TlDiagnostic *error = tl_diagnostics_first_error(diagnostics);
    tl_test_assert_says(error, "not a text file");
    ck_assert_int_eq(error->line, not_text[_i].line);
    ck_assert_int_eq(error->column, not_text[_i].column);
}
END_TEST

START_TEST(a_comment_in_another_code_page_does_no_harm) {
    static const char shift_jis[] = "x' = 1 # \x92\x78\x89\x84\x81\x42";
    g_autoptr(GBytes) bytes = g_bytes_new(shift_jis, strlen(shift_jis));
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autofree char *text = tl_text_decode(bytes, diagnostics);
    ck_assert_pstr_eq(text, "x' = 1 # ’x‰„\xc2\x81\x42");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, each_encoding_gives_the_same_text, 0, G_N_ELEMENTS(encodings));
    tcase_add_loop_test(cases, what_is_not_text_is_refused, 0, G_N_ELEMENTS(not_text));
    tcase_add_test(cases, a_comment_in_another_code_page_does_no_harm);
}
