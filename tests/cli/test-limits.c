/* Each limit is refused by name, and before it has taken much memory. */
#include "cli/program.h"

#define DOUBLING(body)                                                                             \
    "echo 'f0(u)=u+1'; for i in $(seq 60); do j=$((i-1)); echo \"f$i(u)=" body                     \
    "\"; done; echo \"x'=f60(x)\"; echo 'x(0)=1'"
#define NESTING "printf \"x'=\"; yes '(' | head -n 300000 | tr -d '\\n'"

#define WITH_X(text) "echo \"x' = 1; history x = 0; " text "\""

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
    {"a.dde", WITH_X("u[i]' = 0 for i = 1..50000; history u = 0"), "limit of 50000 states"},
    {"a.dde", WITH_X("y' = sum(sum(sin(i*x + j), i, 1, 2000), j, 1, 2000); history y = 0"),
     "two million operations"},
    {"a.dde", WITH_X("a[i] = i for i = 1..500001"), "limit of 500000 statements"},
    {"a.dde", WITH_X("param k[i] = 1 for i = 0..250000"), "limit of 250000 parameters"},
    {"a.dde", WITH_X("when x > i: x = 0 for i = 1..50001"), "limit of 50000 events"},
    {"a.dde", WITH_X("u[i]' = integral(u[i](t - s), s, 0, 1) for i = 1..10001; history u = 0"),
     "limit of 10000 integrals"},
    {"a.dde", WITH_X("w = [$(seq -s, 200001 | sed 's/[0-9][0-9]*/1/g')]"),
     "limit of 200000 entries"},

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

static const struct {
    const char *table, *statements; /* shell commands whose outputs they are */
    const char *words;
} tables[] = {
    {"yes 1,1,1,1,1,1,1,1 | head -n 1000001", ":", "a.csv:1000001: The table has more than"},
    {"seq -s, 20001", ":", "20000 columns"},
    {"yes 1,1 | head -n 2000001", "echo observe x = column2", "limit of 2000000 measurements"},
    {"{ seq -s, 1002; seq -s, 2 1003; }", "seq 2 1002 | sed 's/.*/output a& = column&/'",
     "limit of 1000 columns"},
    {"echo 1,1", "printf 'data \"\"\"\\nt,a%d\\n0,1\\n\"\"\"\\n' $(seq 200)", "200 tables"},
};

START_TEST(a_limit_of_data_is_refused_by_name) {
    tl_test_cap_memory(400);
    tl_test_write("a.dde", "x' = 1; history x = 0; data \"a.csv\"\n");
    g_autofree char *line = g_strdup_printf("%s > a.csv; %s >> a.dde; thetalag-cli solve a.dde",
                                            tables[_i].table, tables[_i].statements);
    tl_test_expect_failure(line, 2, tables[_i].words);
}
END_TEST

/* Newton's matrix is full, and would take 288 MB. */
START_TEST(a_step_that_does_not_fit_blames_no_delay) {
    tl_test_cap_memory(400);
    tl_test_write("a.dde", "u[i]' = -1000*m*u[i] for i = 1..6000; m = sum(u[j], j, 1, 6000)\n"
                           "history u = 1; time 0 to 0.01; method implicit\n");
    tl_test_expect_failure("thetalag-cli solve a.dde", 3, "The model is too large");
}
END_TEST

static const char *const endless[][2] = {
    {"thetalag-cli solve /dev/zero", "1 MiB"},
    {"yes | thetalag-cli import -", "1 MiB"},
    {"yes '<svg>' | thetalag-cli solve -", "100 MiB"},
    {"{ printf '\\211PNG\\r\\n\\032\\n'; yes; } | thetalag-cli solve -", "100 MiB"},
    {"thetalag-cli plot logistic --size 14200x14200 -o a.png", "200 million pixels"},
    {"thetalag-cli animate logistic --play --frames 10001 -o a.gif", "from 1 to 10"},
    {"thetalag-cli animate logistic --over tau=1:2:10001 -o a.gif", "from 1 to 10"},
    {"thetalag-cli ensemble noisy-cycles --paths 1000000001", "--paths: “1000000001” is not"},
};

START_TEST(endless_input_and_vast_output_are_refused) {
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
    tcase_add_loop_test(cases, endless_input_and_vast_output_are_refused, 0, G_N_ELEMENTS(endless));
    tcase_add_loop_test(cases, a_limit_of_data_is_refused_by_name, 0, G_N_ELEMENTS(tables));
    tcase_add_test(cases, a_step_that_does_not_fit_blames_no_delay);
    tcase_add_test(cases, options_can_mend_too_many_steps);
    tcase_add_test(cases, solve_streams);
}
