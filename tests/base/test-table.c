#include "base/latex.h"
#include "support/support.h"

static TlTable *awkward_table(void) {
    TlTable *table = tl_table_new((const char *[]){"a,\"b\"", "=x_1", "\\in{%}", NULL});
    tl_table_add_row(table, (double[]){0.5, NAN, -2.5e-7});
    return table;
}

START_TEST(names_stay_text_in_csv) {
    g_autoptr(TlTable) table = awkward_table();
    g_autofree char *csv = tl_table_to_csv(table);
    ck_assert_str_eq(csv, "\"a,\"\"b\"\"\",'=x_1,\\in{%}\n0.5,,-2.5e-7\n");
}
END_TEST

START_TEST(names_stay_text_in_latex) {
    g_autoptr(TlTable) table = awkward_table();
    g_autofree char *latex = tl_table_to_latex(table, 3);
    ck_assert_ptr_nonnull(strstr(latex, "=x\\_1 & \\textbackslash{}in\\{\\%\\} \\\\"));
    ck_assert_ptr_nonnull(strstr(latex, "$0.5$ &  & $-2.5 \\times 10^{-7}$ \\\\"));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, names_stay_text_in_csv);
    tcase_add_test(cases, names_stay_text_in_latex);
}
