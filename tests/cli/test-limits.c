/* Each limit is refused by name, and before it has taken much memory. */
#include "cli/program.h"

#define DOUBLING(body)                                                                             \
    "echo 'f0(u)=u+1'; for i in $(seq 60); do j=$((i-1)); echo \"f$i(u)=" body                     \
    "\"; done; echo \"x'=f60(x)\"; echo 'x(0)=1'"
#define NESTING "printf \"x'=\"; yes '(' | head -n 300000 | tr -d '\\n'"

static const struct {
    const char *file, *writer; /* a shell command whose output is the file */
    const char *words;
} giants[] = {
    {"a.dde", "yes '#' | head -c 1048577", "a.dde:1:1: The text is longer than the limit of 1 MiB"},
    {"a.dde", NESTING, "a.dde:1:205: This is nested deeper than the limit of 200"},
    {"a.dde", "seq 90000 | sed \"s/.*/x&'=1/\"",
     "a.dde:50001:1: The model has more than the limit of 50000 states"},
    {"a.dde", DOUBLING("f$j(f$j(u))"),
     "a.dde:62:4: With its functions, indices and sums written out, the model has more than the "
     "limit of two million operations"},
    {"a.dde", DOUBLING("f$j(2*u)+f$j(u+1)"), "two million operations"},
    {"a.dde", DOUBLING("x(t-f$j(f$j(u)))"), "two million operations"},
    {"a.dde", "echo \"x'=1; x(0)=0\"; echo time 0 to 1e10",
     "a.dde:2:11: With h = 0.01 the run has 1e12 steps, more than the limit of 10¹¹"},
    {"a.dde", "echo \"x'=1; x(0)=0; time 0 to 1e10; method reference\"", "10¹¹ steps"},

    {"a.ode", "yes '#' | head -c 1048577", "1 MiB"},
    {"a.ode", NESTING, "The limit is 200"},
    {"a.ode", "echo \"x[1..50001]'=1\"", "1 MiB"},
    {"a.ode", "echo \"x[1..999999999]'=1\"", "1 MiB"},
    {"a.ode", "echo \"x'=sum(1,1e9)of(sum(1,1e9)of(x))\"", "a million operations"},
    {"a.ode", DOUBLING("f$j(f$j(u))"), "a million operations"},
    {"a.ode", DOUBLING("f$j(2*u)+f$j(u+1)"), "a million operations"},
    {"a.ode", "echo \"x'=1\"; echo @ total=1e10", "10¹¹ steps"},

    {"a.svg",
     "printf '<svg><thetalag:experiment>'; yes | head -c 9000000; echo '</thetalag:experiment>'",
     "1 MiB"},
};

START_TEST(a_limit_is_refused_by_name) {
    tl_test_cap_memory(400);
    g_autofree char *line = g_strdup_printf("{ %s; } > %s; thetalag-cli solve %s",
                                            giants[_i].writer, giants[_i].file, giants[_i].file);
    tl_test_expect_failure(line, 2, giants[_i].words);
}
END_TEST

static const char *const endless[][2] = {
    {"thetalag-cli solve /dev/zero", "1 MiB"},
    {"yes | thetalag-cli import -", "1 MiB"},
    {"yes '<svg>' | thetalag-cli solve -", "100 MiB"},
    {"{ printf '\\211PNG\\r\\n\\032\\n'; yes; } | thetalag-cli solve -", "100 MiB"},
    {"thetalag-cli plot logistic --size 14200x14200 -o a.png", "200 million pixels"},
};

START_TEST(endless_input_and_a_vast_picture_are_refused) {
    tl_test_cap_memory(400);
    tl_test_expect_failure(endless[_i][0], 2, endless[_i][1]);
}
END_TEST

START_TEST(options_can_mend_too_many_steps) {
    tl_test_write("a.dde", "x' = 1\nx(0) = 0\ntime 0 to 1e10\n");
    tl_test_expect_success("thetalag-cli solve a.dde --step 1e9 | grep -qx 1000000000,1000000000");
    tl_test_expect_success("thetalag-cli solve a.dde --method reference --at 1e10");
}
END_TEST

/* Its 40 million values alone would take 320 MB. */
START_TEST(solve_streams) {
    tl_test_cap_memory(200);
    g_auto(TlResult) result =
        tl_test_shell("thetalag-cli solve logistic --step 0.01 --to 4e5 --every 1e7");
    g_autoptr(GPtrArray) rows = tl_test_rows(result.out, "t,y");
    ck_assert_double_eq(tl_test_cell(rows, 4, 0), 4e5);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_limit_is_refused_by_name, 0, G_N_ELEMENTS(giants));
    tcase_add_loop_test(cases, endless_input_and_a_vast_picture_are_refused, 0,
                        G_N_ELEMENTS(endless));
    tcase_add_test(cases, options_can_mend_too_many_steps);
    tcase_add_test(cases, solve_streams);
}
