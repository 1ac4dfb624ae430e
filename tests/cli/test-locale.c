#include "cli/program.h"

#define RUN "rossler --set c=2.3 --step 0.05 --to 60"

static const char *const commands[] = {
    "solve " RUN " -o solve.csv",
    "solve " RUN " --method reference --at 0.5,1.25 -o reference.csv",
    "error " RUN " -o error.csv",
    "order logistic --step 0.05 --to 2.5 -o order.csv",
    "table forced-decay --as-printed -o table.csv",
    "roots " RUN " -o roots.csv",
    "lyapunov " RUN " --skip 10.5 -o lyapunov.csv",
    "sweep " RUN " --over c=2.25:2.5:3 --skip 10.5 -o sweep.csv",
    "models -o models.txt",
    "import rossler -o rossler.dde",
    "import ../notes.ode -o notes.dde",
    "plot ../notes.ode --figure waveform -o notes.svg",
    "plot " RUN " --caption --size 800x600 -o explore.png",
    "plot " RUN " --caption -o explore.svg",
    "plot " RUN " --caption --size 150.5x100mm -o explore.pdf",
    "plot forced-decay --figure table -o table.svg",
    "plot logistic --figure equilibria -o equilibria.svg",
};

/* Its translation has notes and numbers of our own. */
static const char notes[] = "x'=-a*delay(x,1.5)+f(t)/y\ny'=1\ntable f % 5 0 2.5 t\npar a=1/2\n"
                            "init x=0.5\n@ total=2.5\ndone\n";

static void write_files(const char *folder, const char *environment) {
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        g_auto(TlResult) result =
            tl_test_shell("export LOCPATH=$PWD %s; mkdir -p %s && cd %s && thetalag-cli %s",
                          environment, folder, folder, commands[i]);
        ck_assert_msg(result.status == 0, "%s: %.300s", commands[i], result.err);
    }
}

START_TEST(a_german_locale_writes_the_same_bytes) {
    g_auto(TlResult) made = tl_test_shell("localedef -i de_DE -f UTF-8 ./de_DE.UTF-8 &&"
                                          "LOCPATH=$PWD LC_ALL=de_DE.UTF-8 locale decimal_point");
    ck_assert_msg(g_str_equal(made.out, ",\n"), "needs the package locales: %s", made.err);
    tl_test_write("notes.ode", notes);
    write_files("plain", "LC_ALL=C");
    write_files("german", "LC_ALL=de_DE.UTF-8 LANGUAGE=de");
    tl_test_expect_success("diff -rq plain german");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_german_locale_writes_the_same_bytes);
}
