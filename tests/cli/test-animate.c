#include "cli/program.h"

#define SMALL "--figure waveform --size 321x241 "

/* x = a·t, a straight line that ends at a. */
static void write_line(void) {
    tl_test_write("line.dde", "x' = a\nparam a = 1\ninitial x = 0\ntime 0 to 1\n");
}

START_TEST(a_movie_has_its_frames_and_its_rate) {
    static const char *const expected[][2] = {{"gif", "gif,321,241,5\n0.500000\n"},
                                              {"mp4", "h264,322,242,5\n0.500000\n"},
                                              {"webm", "vp9,322,242,5\n0.500000\n"}};
    write_line();
    g_auto(TlResult) result =
        tl_test_shell("f=a.%s; thetalag-cli animate line.dde " SMALL
                      "--over a=1:2:5 --fps 10 -o $f && ffprobe -v "
                      "error -count_frames -of csv=p=0 -show_entries "
                      "stream=codec_name,width,height,nb_read_frames:format=duration $f",
                      expected[_i][0]);
    ck_assert_msg(g_str_equal(result.out, expected[_i][1]), "%s%s", result.out, result.err);
}
END_TEST

/* How far the curve rises, in pixels: it is all that is blue. */
static int rise_in(const char *path) {
    cairo_surface_t *picture = tl_test_picture(path);
    const uint32_t *pixels = (const uint32_t *)cairo_image_surface_get_data(picture);
    const int width = cairo_image_surface_get_width(picture);
    int ends[2] = {0};
    for (int side = 0; side < 2; side++)
        for (int y = 0; y < cairo_image_surface_get_height(picture); y++) {
            const uint32_t pixel = pixels[y * width + (side ? 9 : 4) * width / 10];
            if ((pixel & 0xff) > (pixel >> 16 & 0xff) + 30)
                ends[side] = y;
        }
    cairo_surface_destroy(picture);
    return ends[0] - ends[1];
}

START_TEST(the_axes_of_a_sweep_keep_still) {
    write_line();
    tl_test_expect_success(
        _i ? "thetalag-cli animate line.dde --figure waveform --over a=1:4:2 -o a.gif &&"
             "ffmpeg -v error -i a.gif -r 25 -start_number 0 a-%d.png"
           : "thetalag-cli animate line.dde --figure waveform --over a=1:4:2 -o a.png");
    ck_assert_int_gt(rise_in("a-0.png"), 50);
    ck_assert_int_le(abs(rise_in("a-1.png") - 4 * rise_in("a-0.png")), 6);
}
END_TEST

START_TEST(numbered_frames_name_their_value_and_carry_it) {
    write_line();
    g_auto(TlResult) result = tl_test_shell(
        "a() { thetalag-cli animate line.dde " SMALL "--over a=1:1.5:3 --title Ramp \"$@\"; };"
        "a -o a.pdf && a -o a.svg && ls -A && pdftotext -raw a-1.pdf - | grep -E 'Ramp|1.25' &&"
        "thetalag-cli import a-2.svg");
    ck_assert_msg(
        g_str_has_prefix(result.out,
                         "a-0.pdf\na-0.svg\na-1.pdf\na-1.svg\na-2.pdf\na-2.svg\nline.dde\n"),
        "%s%s", result.out, result.err);
    ck_assert(strstr(result.out, "Ramp") && strstr(result.out, "1.25"));
    ck_assert(strstr(result.out, "param a = 1.5\n"));
}
END_TEST

START_TEST(the_point_moves_and_a_whole_turn_loops) {
    tl_test_expect_success(
        "a() { thetalag-cli animate lorenz --to 5 --view transient= --view depth=z --view up=y "
        "--view turn=10 --figure phase --size 300x300 \"$@\"; };"
        "a --play --frames 3 --size 300x301 -o p.png && a --turn --frames 4 -o t.png &&"
        "[ $(cksum p-*.png t-*.png | cut -d' ' -f1 | sort -u | wc -l) = 7 ] &&"
        "thetalag-cli import t-3.png | grep -q 'turn = 280'");
}
END_TEST

START_TEST(runs_that_stop_are_counted_and_still_drawn) {
    tl_test_write("blow.dde", "x' = a*x^2\nparam a = 1\ninitial x = 1\ntime 0 to 1\n");
    tl_test_expect_failure("thetalag-cli animate blow.dde " SMALL "--over a=0.5:4:2 -o a.gif", 3,
                           "stopped early: 1 of 2. With a = 4");
    tl_test_expect_success("test -s a.gif");
}
END_TEST

static const struct {
    const char *options, *words;
} refusals[] = {
    {"-o a.gif", "Give one of"},
    {"--play --turn -o a.gif", "Give one of"},
    {"--play -o a.avi", ".gif, .mp4"},
    {"--turn -o a.gif", "third axis"},
    {"--play --figure table -o a.gif", "No plot"},
    {"--over t=0:2:5 -o a.gif", "from t = 0 to 1"},
    {"--over b=0:2:5 -o a.gif", "“b”"},
    {"--over a=0:2 -o a.gif", "NAME=LO:HI:N"},
    {"--over method.theta=0:2:5 -o a.gif", "between 0 and 1"},
    {"--play --fps 60 -o a.gif", "0.1 and 50"},
    {"--play --transparent -o a.gif", "cannot be transparent"},
};

START_TEST(what_cannot_be_animated_is_refused) {
    write_line();
    g_autofree char *line =
        g_strconcat("thetalag-cli animate line.dde ", refusals[_i].options, NULL);
    tl_test_expect_failure(line, 2, refusals[_i].words);
    tl_test_expect_success("[ \"$(ls -A)\" = line.dde ]");
}
END_TEST

START_TEST(a_missing_or_failing_ffmpeg_spares_the_old_file) {
    static const char line[] =
        "PATH=$PWD \"$(command -v thetalag-cli)\" animate line.dde --play -o a.mp4";
    write_line();
    tl_test_write("a.mp4", "old");
    tl_test_expect_failure(line, 2, "ffmpeg, which is not installed");
    tl_test_write("ffmpeg", "#!/bin/sh\necho Unknown encoder >&2\nexit 1\n");
    tl_test_expect_success("chmod +x ffmpeg");
    tl_test_expect_failure(line, 1, "Unknown encoder");
    g_autofree char *old = tl_test_read("a.mp4");
    ck_assert_str_eq(old, "old");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_movie_has_its_frames_and_its_rate, 0, 3);
    tcase_add_loop_test(cases, the_axes_of_a_sweep_keep_still, 0, 2);
    tcase_add_test(cases, numbered_frames_name_their_value_and_carry_it);
    tcase_add_test(cases, the_point_moves_and_a_whole_turn_loops);
    tcase_add_test(cases, runs_that_stop_are_counted_and_still_drawn);
    tcase_add_loop_test(cases, what_cannot_be_animated_is_refused, 0, G_N_ELEMENTS(refusals));
    tcase_add_test(cases, a_missing_or_failing_ffmpeg_spares_the_old_file);
}
