#include "cli/program.h"
#include "config.h"
#include "model/gallery.h"

START_TEST(every_listed_command_has_help) {
    g_auto(TlResult) usage = tl_test_shell("thetalag-cli --help");
    ck_assert_int_eq(usage.status, 0);
    g_auto(GStrv) lines = g_strsplit(usage.out, "\n", 0);
    size_t count = 0;
    for (size_t i = 0; lines[i]; i++) {
        if (!g_str_has_prefix(lines[i], "  "))
            continue;
        g_autofree char *name = g_strndup(lines[i] + 2, strcspn(lines[i] + 2, " "));
        g_auto(TlResult) help = tl_test_shell("thetalag-cli %s --help", name);
        g_autofree char *heading = g_strconcat("thetalag-cli ", name, NULL);
        ck_assert_int_eq(help.status, 0);
        ck_assert_ptr_nonnull(strstr(help.out, heading));
        count++;
    }
    ck_assert_uint_ge(count, 5);
}
END_TEST

START_TEST(version_and_models_are_listed) {
    g_auto(TlResult) version = tl_test_shell("thetalag-cli --version");
    ck_assert_str_eq(version.out, "thetalag-cli " TL_VERSION "\n");
    g_auto(TlResult) models = tl_test_shell("thetalag-cli models");
    g_autofree char *names = g_strjoinv("\n", (char **)tl_gallery_names());
    ck_assert_str_eq(g_strchomp(models.out), names);
}
END_TEST

static const struct {
    const char *line;
    int status;
    const char *words;
} failures[] = {
    {"thetalag-cli", 2, "Usage"},
    {"thetalag-cli slove rossler", 2, "Did you mean “solve”"},
    {"thetalag-cli solve", 2, "needs a model"},
    {"thetalag-cli solve rossler logistic", 2, "“logistic” is one argument too many"},
    {"thetalag-cli solve rosler", 1, "Did you mean “rossler”"},
    {"thetalag-cli solve rossler --thta 1", 2, "Did you mean “--theta”"},
    {"thetalag-cli solve rossler --theta", 2, "--theta"},
    {"thetalag-cli solve rossler --theta 0,5", 2, "as 0.5"},
    {"thetalag-cli solve rossler --theta nan", 2, "not a number"},
    {"thetalag-cli solve rossler --theta 2", 2, "θ"},
    {"thetalag-cli solve rossler --terms 2.5", 2, "from 2 to 10"},
    {"thetalag-cli solve rossler --step 1e-12", 2, "steps"},
    {"thetalag-cli solve rossler --method euler", 2, "nim, implicit or reference"},
    {"thetalag-cli solve rossler --set c", 2, "NAME=VALUE"},
    {"thetalag-cli solve rossler --set tua=1", 2, "tau"},
    {"thetalag-cli solve rossler --set \"$(printf '\\377')=1\"", 2, "UTF-8"},
    {"thetalag-cli solve missing.dde", 1, "missing.dde"},
    {"thetalag-cli solve .", 1, "Could not read"},
    {"thetalag-cli solve logistic -o nowhere/out.csv", 1, "nowhere/out.csv"},
    {"thetalag-cli solve - <&-", 1, "standard input"},
    {"ln -s a.csv a.csv; thetalag-cli models -o a.csv", 1, "symbolic links"},
    {"echo %PDF-1.5 | thetalag-cli solve -", 2, "<stdin>:1:1: A PDF carries no experiment"},
    {"echo 'lesson A' > a.lesson; thetalag-cli solve a.lesson", 2, "a lesson, not a model"},
};

START_TEST(a_failure_has_its_status_and_names_its_cause) {
    tl_test_expect_failure(failures[_i].line, failures[_i].status, failures[_i].words);
}
END_TEST

START_TEST(a_wrong_model_is_reported_by_place_and_spares_the_old_file) {
    tl_test_write("wrong.dde", "history x = 1\nx' = sni(x)\n");
    tl_test_write("out.csv", "old");
    g_auto(TlResult) result = tl_test_shell("thetalag-cli solve wrong.dde -o out.csv");
    ck_assert_int_eq(result.status, 2);
    ck_assert(g_str_has_prefix(result.err, "wrong.dde:2:6: "));
    tl_test_expect_failure("thetalag-cli solve - < wrong.dde", 2, "<stdin>:2:6: ");
    tl_test_expect_failure("thetalag-cli solve logistic --at -5 -o out.csv", 2, "outside");
    g_auto(TlResult) files = tl_test_shell("ls -A; cat out.csv");
    ck_assert_str_eq(files.out, "out.csv\nwrong.dde\nold");
}
END_TEST

START_TEST(a_table_never_replaces_its_model) {
    tl_test_expect_success("thetalag-cli import logistic -o a.dde && ln -s a.dde link.csv");
    tl_test_expect_failure("thetalag-cli solve a.dde -o link.csv", 2, "the model’s own file");
    tl_test_expect_success("thetalag-cli import logistic | cmp - a.dde");
    tl_test_expect_success("thetalag-cli plot a.dde --figure phase -o a.svg &&"
                           "thetalag-cli plot a.svg --theta 0.25 -o a.svg &&"
                           "thetalag-cli import a.svg | grep -q 'theta = 0.25'");
}
END_TEST

START_TEST(an_imported_file_runs_like_its_original) {
    tl_test_write("decay.ode", "x' = -a*x\npar a=2\ninit x=1\n@ total=1, dt=0.25\ndone\n");
    g_auto(TlResult) direct =
        tl_test_shell("thetalag-cli solve decay.ode --method reference --at 1");
    g_autoptr(GPtrArray) rows = tl_test_rows(direct.out, "t,x");
    ck_assert_double_eq_tol(tl_test_cell(rows, 0, 1), exp(-2), 1e-9);
    g_auto(TlResult) piped = tl_test_shell(
        "thetalag-cli import - < decay.ode | thetalag-cli solve - --method reference --at 1");
    ck_assert_str_eq(piped.out, direct.out);
    g_auto(TlResult) unnamed =
        tl_test_shell("thetalag-cli solve - --method reference --at 1 < decay.ode");
    ck_assert_str_eq(unnamed.out, direct.out);
    tl_test_expect_failure("cp decay.ode decay.dde; thetalag-cli solve decay.dde", 2,
                           "decay.dde:2:1: Unknown statement");

    tl_test_write("chain.ode", "x' = z\nmarkov z 2\ndone\n");
    tl_test_expect_failure("thetalag-cli import chain.ode", 2, "chain.ode:2:");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, every_listed_command_has_help);
    tcase_add_test(cases, version_and_models_are_listed);
    tcase_add_loop_test(cases, a_failure_has_its_status_and_names_its_cause, 0,
                        G_N_ELEMENTS(failures));
    tcase_add_test(cases, a_wrong_model_is_reported_by_place_and_spares_the_old_file);
    tcase_add_test(cases, a_table_never_replaces_its_model);
    tcase_add_test(cases, an_imported_file_runs_like_its_original);
}
