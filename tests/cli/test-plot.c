#include "cli/program.h"

static uint32_t big_endian_at(const char *bytes, size_t offset) {
    uint32_t value = 0;
    memcpy(&value, bytes + offset, sizeof value);
    return GUINT32_FROM_BE(value);
}

static const struct {
    const char *options;
    uint32_t width, height;
} sizes[] = {
    {"--size 641x403", 641, 403},
    {"--size 500pxx300px --dpi 96", 500, 300},
    {"--size 101.6x76.2mm --dpi 100", 400, 300},
    {"--size 4inx216pt --dpi 50", 200, 150},
};

START_TEST(a_png_has_the_size_asked_for) {
    g_autofree char *line =
        g_strdup_printf("thetalag-cli plot logistic --figure phase %s -o a.png", sizes[_i].options);
    tl_test_expect_success(line);
    g_autofree char *png = tl_test_read("a.png");
    ck_assert_uint_eq(big_endian_at(png, 16), sizes[_i].width);
    ck_assert_uint_eq(big_endian_at(png, 20), sizes[_i].height);
}
END_TEST

START_TEST(comparisons_travel_with_the_figure) {
    tl_test_expect_success(
        "thetalag-cli plot rossler --to 20 --compare c=2.3 --compare c=5,method=implicit -o a.svg");
    tl_test_expect_success("thetalag-cli plot a.svg -o again.svg && cmp a.svg again.svg");
    g_autofree char *svg = tl_test_read("a.svg");
    ck_assert_ptr_nonnull(strstr(svg, "c=2.3; c=5,method=implicit"));
    tl_test_expect_failure("thetalag-cli plot rossler --compare cc=1 -o b.svg", 2,
                           "did you mean “c”");
}
END_TEST

START_TEST(wrong_options_leave_no_file) {
    tl_test_expect_failure("thetalag-cli plot logistic", 2, ".png, .svg or .pdf");
    tl_test_expect_failure("thetalag-cli plot logistic -o a.gif", 2, ".png, .svg or .pdf");
    tl_test_expect_failure("thetalag-cli plot logistic --figure fase -o a.png", 2, "waveform");
    tl_test_expect_failure("thetalag-cli plot logistic --size 800 -o a.png", 2, "1200x800");
    tl_test_expect_failure("thetalag-cli plot logistic --size 30000x30000 -o a.png", 2, "pixels");
    tl_test_expect_failure("thetalag-cli plot logistic --dpi 0 -o a.png", 2, "--dpi");
    tl_test_expect_failure("thetalag-cli plot logistic --view 'a b=1' -o a.png", 2, "not a key");
    g_auto(TlResult) files = tl_test_shell("ls -A");
    ck_assert_str_eq(files.out, "");
}
END_TEST

START_TEST(a_figure_restores_its_settings_and_redraws_itself) {
    const char *extension = _i == 0 ? "png" : "svg";
    g_autofree char *line = g_strdup_printf(
        "e=%s; settings='--set c=2.9 --theta 0.75 --terms 5 --step 0.05 --to 20';"
        "thetalag-cli plot rossler $settings --figure phase --view up=z --size 500x400 -o a.$e &&"
        "thetalag-cli solve rossler $settings -o direct.csv &&"
        "thetalag-cli solve - < a.$e | cmp - direct.csv &&"
        "thetalag-cli plot a.$e --size 500x400 -o b.$e && cmp a.$e b.$e",
        extension);
    tl_test_expect_success(line);
}
END_TEST

START_TEST(a_run_that_stops_still_gives_its_figure) {
    tl_test_expect_failure("thetalag-cli plot rossler --theta 1 --step 0.5 -o a.pdf", 3,
                           "too large");
    g_autofree char *pdf = tl_test_read("a.pdf");
    ck_assert(g_str_has_prefix(pdf, "%PDF"));
}
END_TEST

START_TEST(a_view_that_has_no_effect_gives_a_warning) {
    tl_test_expect_failure("thetalag-cli plot logistic --figure phase --view wave=q -o a.svg", 0,
                           "“wave = q” is ignored");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_png_has_the_size_asked_for, 0, G_N_ELEMENTS(sizes));
    tcase_add_test(cases, comparisons_travel_with_the_figure);
    tcase_add_test(cases, wrong_options_leave_no_file);
    tcase_add_loop_test(cases, a_figure_restores_its_settings_and_redraws_itself, 0, 2);
    tcase_add_test(cases, a_run_that_stops_still_gives_its_figure);
    tcase_add_test(cases, a_view_that_has_no_effect_gives_a_warning);
}
