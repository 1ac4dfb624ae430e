/* The files that an .ode file names. */
#include "cli/program.h"

START_TEST(tables_and_included_files_become_part_of_the_text) {
    tl_test_expect_success("mkdir -p model/parts");
    tl_test_write("model/parts/w.tab", "\ufeff3\r\n0\r2\r\n1\r\n2 two\r\n8\r\n");
    tl_test_write("model/parts/a.inc", "par a=3\n#include parts/b.ode\n#done\npar a=4\n");
    tl_test_write("model/parts/b.ode", "number b=100\ndone\nnumber b=200\n");
    tl_test_write("model/m.ode", "#include parts/a.inc\ntable w parts/w.tab\ntable v parts/w.tab\n"
                                 "x'=0\ninit x=1.5\nspecial z=mmult(1,3,v,x)\n"
                                 "aux p=w(x)+a+b\naux q=w(3)\naux r=z(2)\n@ total=1\n");
    g_auto(TlResult) result = tl_test_shell("thetalag-cli import model/m.ode -o m.dde && "
                                            "rm -r model && thetalag-cli solve m.dde --at 1");
    g_autoptr(GPtrArray) rows = tl_test_rows(result.out, "t,x,p,q,r");
    ck_assert_double_eq(tl_test_cell(rows, 0, 2), 5 + 3 + 100);
    ck_assert_double_eq(tl_test_cell(rows, 0, 3), 14);
    ck_assert_double_eq(tl_test_cell(rows, 0, 4), 12);
}
END_TEST

static const char *const REFUSALS[][2] = {
    {"#include ../outside.ode", "m.ode:2:1: “../outside.ode” leads outside"},
    {"#include link.ode", "leads outside"},
    {"table w ../outside.ode", "m.ode:2:9: “../outside.ode” leads outside"},
    {"#include m.ode", "include each other"},
    {"#include none.inc", "Could not read"},
    {"table w short.tab", "one number on each line"},
    {"table w comma.tab", "decimal point"},
};

START_TEST(only_good_files_in_the_folder_are_read) {
    tl_test_write("outside.ode", "par a=1\n");
    tl_test_expect_success("mkdir model && ln -s ../outside.ode model/link.ode");
    tl_test_write("model/short.tab", "3\n0\n1\n5\n");
    tl_test_write("model/comma.tab", "2\n0\n1\n5\n1,5\n");
    g_autofree char *ode = g_strconcat("x'=1\n", REFUSALS[_i][0], "\n", NULL);
    tl_test_write("model/m.ode", ode);
    tl_test_expect_failure("thetalag-cli import model/m.ode", 2, REFUSALS[_i][1]);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, tables_and_included_files_become_part_of_the_text);
    tcase_add_loop_test(cases, only_good_files_in_the_folder_are_read, 0, G_N_ELEMENTS(REFUSALS));
}
