/* Each limit is refused by name, and before it has taken much memory. */
#include "cli/program.h"

#define DOUBLING(body)                                                                             \
    "echo 'f0(u)=u+1'; for i in $(seq 60); do j=$((i-1)); echo \"f$i(u)=" body                     \
    "\"; done; echo \"x'=f60(x)\"; echo 'x(0)=1'"
#define NESTING "printf \"x'=\"; yes '(' | head -n 300000 | tr -d '\\n'"

#define REPEATED(count, text) "$(yes \"" text "\" | head -n " #count " | tr -d '\\n')"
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
    {"a.dde", WITH_X("when x > i: x = 0 for i = 1..490000"), "limit of 50000 events"},
    {"a.dde", WITH_X("u[i, j]' = 0 for i = 1..1e9, j = 1..1e9"), "limit of 500000 statements"},
    {"a.dde", WITH_X("u[i, j] = 0 for i = 1..1e9, j = 1..0"), "limit of 500000 statements"},
    {"a.dde", WITH_X("u[i] = 0 for i = 1..1e300"), "a whole number up to 10⁹"},
    {"a.dde", WITH_X("output y = sum(0*x, i, 1, 1e9)"), "two million operations"},
    {"a.dde", WITH_X("u[1, 1, 1, 1] = 0"), "at most 3 indices"},
    {"a.dde", WITH_X("u = 0 for i = 1..1, j = 1..1, k = 1..1, l = 1..1"), "at most 3 indices"},
    {"a.dde", WITH_X("u" REPEATED(101, "'") " = 0"), "order of an equation is at most 100"},
    {"a.dde", WITH_X("u" REPEATED(100, "'") " = 0; history u = exp(sin(t))/(1 + t^t)"),
     "The derivatives of the history are too long"},
    {"a.dde", WITH_X("f($(seq -s, -f a%g 101)) = 1"), "at most 100 arguments"},
    {"a.dde", WITH_X(REPEATED(101, "a") " = 1"), "at most 100 characters"},
    {"a.dde", WITH_X("y = " REPEATED(50000, "√") "x"), "limit of 200"},
    {"a.dde", WITH_X("w = " REPEATED(50000, "[") "1" REPEATED(50000, "]")), "limit of 200"},

    {"a.ode", "yes '#' | head -c 1048577", "1 MiB"},
    {"a.ode", NESTING, "The limit is 200"},
    {"a.ode", "echo \"x[1..50001]'=1\"", "1 MiB"},
    {"a.ode", "echo \"x[1..999999999]'=1\"", "1 MiB"},
    {"a.ode", "echo \"x'=sum(1,1e9)of(sum(1,1e9)of(x))\"", "a million operations"},
    {"a.ode", DOUBLING("f$j(f$j(u))"), "a million operations"},
    {"a.ode", DOUBLING("f$j(2*u)+f$j(u+1)"), "a million operations"},
    {"a.ode", "echo '#include a.ode'", "more than 8 deep"},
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

/* These are within the limits, so with enough memory they run. */
START_TEST(a_model_beyond_the_memory_is_refused) {
    static const char *const writers[] = {
        "echo 'output o[i] = i*x for i = 1..499000'",
        "seq 7900 | sed \"s/$/$(yes ,1 | head -n 1000 | tr -d '\\n')/\" > a.csv;"
        "echo 'data \"a.csv\" smooth'; seq 2 1000 | sed 's/.*/output o& = column&/'",
    };
    if (!tl_test_cap_memory(400))
        return;
    g_autofree char *line = g_strdup_printf(
        "{ echo \"x' = 1; history x = 0\"; %s; } > a.dde; thetalag-cli solve a.dde --at 0",
        writers[_i]);
    tl_test_expect_failure(line, 2, "does not fit in memory");
}
END_TEST

static const struct {
    const char *table, *statements; /* shell commands whose outputs they are */
    const char *words;
} tables[] = {
    {"yes 1,1,1,1,1,1,1,1 | head -n 1000001", ":", "a.csv:1000001: The table has more than"},
    {"seq -s, 20001", ":", "20000 columns"},
    {"yes 1, | tr -d '\\n' | head -c 67000000", ":", "20000 columns"},
    {"head -c 67108865 /dev/zero", ":", "larger than the limit of 64 MiB"},
    {"{ yes a,b | head -n 10001; echo 1,1; }", ":", "no rows with a time and a value"},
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

#define RING(size) "u[i]' = -k*u[mod(i, " #size ") + 1](t - 1) for i = 1.." #size
#define LAGS(count) "u' = -k*sum(u(t - j), j, 1, " #count ")"

/* The model also has the parameter k, and a history. */
static const struct {
    const char *model, *arguments;
    int status;
    const char *words;
} requests[] = {
    {RING(101), "continue a.dde --over k=0:2", 2, "up to 100 states"},
    {LAGS(401), "continue a.dde --over k=0:2", 2, "400 delayed values"},
    {LAGS(1), "continue a.dde --over k=-1e308:1e308", 2, "too wide"},
    {RING(20000), "floquet a.dde", 2, "up to 100 states"},
    {RING(101), "sweep a.dde --over k=0:2:2 --measure growth", 2, "up to 100 states"},
    {RING(501), "roots a.dde", 2, "up to 500 states"},
    {LAGS(2001), "roots a.dde", 2, "2000 delayed values"},
    {LAGS(1), "lyapunov a.dde --count 101", 2, "from 1 to 100"},
    {LAGS(1), "sweep a.dde --over k=0:1:1e5 --over start.u=0:1:1e5", 2, "000 runs"},
    {LAGS(1), "sweep a.dde --over k=0:1:2 --threads 1025", 2, "from 1 to 1024"},
    {LAGS(1), "sweep a.dde --over method.h=1e-300:1:2", 2, "10¹¹ steps"},
    {LAGS(1), "solve a.dde --seed 4294967296", 2, "from 0 to 4"},
    {LAGS(1) "; every 9e-8: u = 0", "solve a.dde", 3, "too close together"},
    {LAGS(1) "; every 1e-300: u = 0", "solve a.dde --method reference", 3, "too close together"},
    {LAGS(1), "plot a.dde --size 32768x100 -o a.png", 2, "A side of an image"},
    {LAGS(1), "plot a.dde --size 1e9x1e9mm -o a.pdf", 2, "at most 5080 mm"},
    {LAGS(1), "plot a.dde --dpi 9601 -o a.pdf", 2, "9600 dpi"},
    {LAGS(1), "plot a.dde $(seq -f --compare=k=%g 7) -o a.png", 2, "At most 6 runs"},
    {LAGS(1), "animate a.dde --play --fps 51 -o a.gif", 2, "50 frames a second"},
    {LAGS(1), "animate a.dde --over method.h=1:1e-300:2 -o a.gif", 2, "10¹¹ steps"},
    {"u' = sum(a[j], j, 1, 41); param a[j] = 1 for j = 1..41; data \"a.csv\"; observe u = column2",
     "fit a.dde --free \"$(seq -s, -f 'a[%g]' 41)\" $(seq -f 1.%g,1 50 > a.csv)", 2,
     "at most 40 free parameters"},
};

START_TEST(a_limit_of_a_command_is_refused_by_name) {
    tl_test_cap_memory(400);
    g_autofree char *text = g_strconcat(requests[_i].model, "\nparam k = 1; history u = 1", NULL);
    tl_test_write("a.dde", text);
    g_autofree char *line = g_strconcat("thetalag-cli ", requests[_i].arguments, NULL);
    tl_test_expect_failure(line, requests[_i].status, requests[_i].words);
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

START_TEST(threads_leave_room_for_their_work) {
    tl_test_expect_success("ulimit -v 400000; thetalag-cli sweep logistic --over tau=1:2:5000 "
                           "--threads 1024 --to 1 > a.csv 2>&1");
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
    tcase_add_loop_test(cases, a_model_beyond_the_memory_is_refused, 0, 2);
    tcase_add_loop_test(cases, a_limit_is_refused_by_name, 0, G_N_ELEMENTS(giants));
    tcase_add_loop_test(cases, endless_input_and_vast_output_are_refused, 0, G_N_ELEMENTS(endless));
    tcase_add_loop_test(cases, a_limit_of_data_is_refused_by_name, 0, G_N_ELEMENTS(tables));
    tcase_add_loop_test(cases, a_limit_of_a_command_is_refused_by_name, 0, G_N_ELEMENTS(requests));
    tcase_add_test(cases, a_step_that_does_not_fit_blames_no_delay);
    tcase_add_test(cases, options_can_mend_too_many_steps);
    if (!TL_SANITIZED) /* or it would map terabytes */
        tcase_add_test(cases, threads_leave_room_for_their_work);
    tcase_add_test(cases, solve_streams);
}
