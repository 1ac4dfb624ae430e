#include "cli/program.h"

static const char model[] = "x' = k*u; param k = 1 in [0, 5]; initial x = 0; time 0 to 2\n"
                            "data \"%s\"\nobserve x = seen\n";
static const char data[] = "t,u,seen\n0,1,0\n1,1,3\n2,1,6\n";

static void write_model(const char *path, const char *file) {
    g_autofree char *text = g_strdup_printf(model, file);
    tl_test_write(path, text);
}

static void expect_three(const char *line) {
    g_auto(TlResult) result = tl_test_shell("%s", line);
    ck_assert_msg(result.status == 0, "%s", result.err);
    ck_assert(g_str_has_prefix(result.out, "name,value,stderr\nk,"));
    ck_assert_double_eq_tol(g_ascii_strtod(strstr(result.out, "k,") + 2, NULL), 3, 1e-9);
}

START_TEST(data_are_found_from_the_model_in_any_encoding) {
    tl_test_expect_success("mkdir -p lab/runs");
    write_model("lab/m.dde", "runs/a.csv");
    tl_test_write("plain.csv", "t (µs),u,seen\n0,1,0\n1,1,3\n2,1,6\n");
    expect_three(
        "iconv -t UTF-16 plain.csv >lab/runs/a.csv && thetalag-cli fit lab/m.dde --free k");
    expect_three(
        "iconv -t CP1252 plain.csv >lab/runs/a.csv && thetalag-cli fit lab/m.dde --free k");
    g_auto(TlResult) result = tl_test_shell("thetalag-cli fit lab/m.dde --free k --residuals");
    ck_assert(
        g_str_has_prefix(result.out, "quantity,t,measured,model,residual\nx,0,0,0,0\nx,1,3,"));
    tl_test_expect_failure("thetalag-cli fit lab/m.dde --free method.h", 2, "cannot be fitted");
    tl_test_expect_failure("thetalag-cli fit logistic --free tau", 2, "no measurements");
}
END_TEST

START_TEST(a_model_reads_nothing_outside_its_folder) {
    tl_test_write("secret.csv", data);
    tl_test_expect_success(
        "mkdir lab lab2 && cp secret.csv lab2 && ln -s ../secret.csv lab/link.csv "
        "&& ln -s .. lab/up && mkfifo lab/pipe.csv");
    g_autofree char *absolute = g_canonicalize_filename("secret.csv", NULL);
    const char *const names[] = {"../secret.csv", "../lab2/secret.csv", "link.csv", "up/secret.csv",
                                 absolute};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        write_model("lab/m.dde", names[i]);
        tl_test_expect_failure("thetalag-cli solve lab/m.dde", 2, "outside the model's folder");
    }
    write_model("lab/m.dde", "pipe.csv");
    tl_test_expect_failure("thetalag-cli solve lab/m.dde", 2, "not a regular file");
}
END_TEST

START_TEST(a_figure_carries_its_data) {
    write_model("m.dde", "a.csv");
    /* More than a model's text may be. */
    g_autoptr(GString) padded = g_string_new(data);
    while (padded->len < 1100000)
        g_string_append(padded, "# A remark as long as a line may be, & <all> of it text.\n");
    tl_test_write("a.csv", padded->str);
    tl_test_expect_success(
        "for f in png svg; do thetalag-cli plot m.dde --figure waveform -o f.$f; "
        "done; rm a.csv");
    expect_three("thetalag-cli fit f.png --free k");
    expect_three("thetalag-cli import f.svg >m.dde && thetalag-cli fit m.dde --free k");
}
END_TEST

START_TEST(a_file_beyond_the_limit_is_refused) {
    write_model("m.dde", "a.csv");
    tl_test_cap_memory(400);
    tl_test_expect_failure("truncate -s 1G a.csv && thetalag-cli solve m.dde", 2,
                           "limit of 64 MiB");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, data_are_found_from_the_model_in_any_encoding);
    tcase_add_test(cases, a_model_reads_nothing_outside_its_folder);
    tcase_add_test(cases, a_figure_carries_its_data);
    tcase_add_test(cases, a_file_beyond_the_limit_is_refused);
}
