/* What goes wrong around the program: each gets status 1 and a cause, and spares the old file. */
#include "cli/program.h"

#include <unistd.h>

static const char *const writers[] = {
    "solve logistic",
    "error logistic",
    "order logistic --to 1",
    "table logistic",
    "roots logistic",
    "lyapunov logistic",
    "sweep logistic --over tau=1:2:3",
    "import logistic",
    "models",
    "plot logistic --figure phase", /* last, as it needs -o */
};

static void expect_only_the_old_file(void) {
    g_auto(TlResult) files = tl_test_shell("ls -A; cat old.svg");
    ck_assert_str_eq(files.out, "old.svg\nold");
}

static void expect_no_writing(const char *before, const char *command, const char *cause) {
    tl_test_write("old.svg", "old");
    g_autofree char *line = g_strdup_printf("%s thetalag-cli %s -o old.svg", before, command);
    g_autofree char *words = g_strconcat("Could not write “old.svg”: ", cause, NULL);
    tl_test_expect_failure(line, 1, words);
    expect_only_the_old_file();
}

START_TEST(running_out_of_room_leaves_the_old_file) {
    expect_no_writing("ulimit -f 0;", writers[_i], "File too large");
}
END_TEST

START_TEST(a_full_disk_on_standard_output_is_reported) {
    g_autofree char *line = g_strdup_printf("thetalag-cli %s > /dev/full", writers[_i]);
    tl_test_expect_failure(line, 1, "No space left");
}
END_TEST

START_TEST(what_is_read_only_stays_as_it_is) {
    /* Permissions hold for root only once it gives up the right to override them. */
    g_autofree char *before = g_strdup_printf(
        "trap 'chmod u+w .' EXIT; chmod a-w old.svg %s; %s", _i == 0 ? "." : "",
        geteuid() == 0 ? "setpriv --inh-caps=-dac_override --bounding-set=-dac_override" : "");
    expect_no_writing(before, "solve logistic", "Permission denied");
}
END_TEST

START_TEST(a_closed_pipe_ends_an_endless_run) {
    g_auto(TlResult) result =
        tl_test_shell("(thetalag-cli solve rossler --to 1e8; echo \"status $?\" >&2) | head -n 1");
    ck_assert_str_eq(result.out, "t,x,y,z\n");
    ck_assert_ptr_nonnull(strstr(result.err, "status 1"));
}
END_TEST

/* Starts a long run, and does something once a part of it has been written. */
static TlResult disturb_writing(const char *action) {
    return tl_test_shell("thetalag-cli solve rossler --to 1e8 --every 1000 -o old.svg & "
                         "until [ -s .thetalag-* ] || ! kill -0 $!; do sleep 0.02; done; "
                         "%s; wait $!",
                         action);
}

START_TEST(an_interrupted_run_leaves_the_old_file_and_nothing_else) {
    tl_test_write("old.svg", "old");
    g_auto(TlResult) result = disturb_writing("kill $!");
    ck_assert_int_eq(result.status, 128 + SIGTERM);
    expect_only_the_old_file();
}
END_TEST

START_TEST(a_kill_while_writing_leaves_the_old_file) {
    tl_test_write("old.svg", "old");
    g_auto(TlResult) result = disturb_writing("kill -KILL $!");
    ck_assert_int_eq(result.status, 128 + SIGKILL);
    g_autofree char *text = tl_test_read("old.svg");
    ck_assert_str_eq(text, "old");
}
END_TEST

/* The model arrives through a pipe only after the folder has gone. */
START_TEST(a_vanished_folder_or_model_is_named) {
    tl_test_expect_failure("mkdir out; { rmdir out; thetalag-cli import logistic; } | "
                           "thetalag-cli solve - -o out/a.csv",
                           1, "“out/a.csv”: No such file");
    tl_test_expect_failure("ln -s gone.dde a.dde; thetalag-cli solve a.dde", 1,
                           "“a.dde”: No such file");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    const int count = G_N_ELEMENTS(writers);
    tcase_add_loop_test(cases, running_out_of_room_leaves_the_old_file, 0, count);
    tcase_add_loop_test(cases, a_full_disk_on_standard_output_is_reported, 0, count - 1);
    tcase_add_loop_test(cases, what_is_read_only_stays_as_it_is, 0, 2);
    tcase_add_test(cases, a_closed_pipe_ends_an_endless_run);
    tcase_add_test(cases, an_interrupted_run_leaves_the_old_file_and_nothing_else);
    tcase_add_test(cases, a_kill_while_writing_leaves_the_old_file);
    tcase_add_test(cases, a_vanished_folder_or_model_is_named);
}
