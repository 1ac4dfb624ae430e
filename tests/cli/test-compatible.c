/* Scripts rely on these commands, options and columns. Add to the lists; never take away. */
#include "cli/program.h"

#define RUN " method theta terms step tol seed to set output"
#define FIGURE                                                                                     \
    " figure view compare preset size dpi font-size line-width no-headings headings letters "      \
    "no-grid grid monochrome title xlabel ylabel zlabel xlim ylim zlim caption transparent "       \
    "svg-text translate" RUN

/* A command and its options. */
static const char *const offers[] = {
    "solve every at" RUN,
    "error every at" RUN,
    "ensemble paths every at threads" RUN,
    "order" RUN,
    "table as-printed" RUN,
    "roots near" RUN,
    "lyapunov count skip" RUN,
    "sweep over measure var near skip threads shard" RUN,
    "continue over points var" RUN,
    "floquet" RUN,
    "fit free residuals" RUN,
    "plot" FIGURE,
    "animate over play turn frames fps" FIGURE,
    "import output",
    "models output",
};

START_TEST(a_command_keeps_its_options) {
    g_auto(GStrv) words = g_strsplit(offers[_i], " ", 0);
    g_auto(TlResult) help = tl_test_shell("thetalag-cli %s --help", words[0]);
    ck_assert_int_eq(help.status, 0);
    for (size_t i = 1; words[i]; i++) {
        g_autofree char *pattern = g_strdup_printf("^ +(-., )?--%s[ =]", words[i]);
        ck_assert_msg(g_regex_match_simple(pattern, help.out, G_REGEX_MULTILINE, 0),
                      "%s lacks --%s", words[0], words[i]);
    }
}
END_TEST

static const char *const tables[][2] = {
    {"solve logistic --to 1", "t,y"},
    {"error logistic --to 1", "t,y"},
    {"ensemble logistic --to 1 --paths 2", "t,mean(y),var(y)"},
    {"order logistic --to 1", "h,error,order"},
    {"table forced-decay", "t,implicit,nim3,nim4,exact,e_implicit,e_nim3,e_nim4"},
    {"roots logistic", "re,im"},
    {"lyapunov logistic", "exponent"},
    {"sweep logistic --over tau=1:2:2", "tau,maxima"},
    {"sweep logistic --over tau=1:2:2 --measure period", "tau,period"},
    {"sweep logistic --over tau=1:2:2 --measure lyapunov", "tau,lyapunov"},
    {"sweep logistic --over tau=1:2:2 --measure growth", "tau,growth"},
    {"continue logistic --over tau=1:2", "branch,kind,tau,period,min,max,unstable"},
    {"continue logistic --over tau=1:2 --points", "type,tau,period"},
    {"continue logistic --over tau=1:2 --over r=0.1:0.3", "curve,type,tau,r,period"},
    {"floquet logistic --set tau=6", "period,re,im"},
};

START_TEST(a_table_keeps_its_columns) {
    g_auto(TlResult) result = tl_test_shell("thetalag-cli %s", tables[_i][0]);
    ck_assert_msg(result.status == 0, "%s", result.err);
    g_autofree char *header = g_strndup(result.out, strcspn(result.out, "\n"));
    ck_assert_str_eq(header, tables[_i][1]);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_command_keeps_its_options, 0, G_N_ELEMENTS(offers));
    tcase_add_loop_test(cases, a_table_keeps_its_columns, 0, G_N_ELEMENTS(tables));
}
