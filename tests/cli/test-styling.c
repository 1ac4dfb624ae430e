/* The options of `plot` that prepare a figure for print. */
#include "cli/program.h"

/* The words of a PDF of the logistic model, with those options. */
static char *words_of(const char *options) {
    g_auto(TlResult) result =
        tl_test_shell("thetalag-cli plot logistic %s -o a.pdf && pdftotext -raw a.pdf -", options);
    ck_assert_msg(result.status == 0, "%s", result.err);
    return g_steal_pointer(&result.out);
}

static const struct {
    const char *options, *present, *absent;
} wordings[] = {
    {"", "Waveform", "(a)"},
    {"--no-headings", "3-term NIM", "Waveform"},
    {"--preset column", "absolute", "against"},
    {"--preset page --headings --letters", "(b) Phase portrait", "(d)"},
    {"--no-headings --letters", "(c)", "Phase"},
    {"--figure phase --title 'r=0.27 & <b>'", "r=0.27 & <b>", "Phase portrait"},
    {"--title Growth --title phase=Lagged", "Lagged", "Phase portrait"},
    {"--ylabel error=deviation --xlabel 'time (days)'", "time (days)", "absolute"},
    {"--figure waveform --xlim 41:43 --ylim -700:", "41.5", "\n30"},
    {"--view depth=y --zlabel Sideways --zlim 0:900", "Sideways", "(a)"},
    {"--figure waveform --ylim -700:", "−600", "0.8"},
    {"--figure error,waveform --letters", "(b) Error", "Phase"},
    {"--figure plane --view detail=coarse --view measure=growth --no-headings", "Re", "rightmost"},
    {"--figure plane --view detail=coarse --xlim 0.01:0.1 --ylim 0:1", "at rest", "irregular"},
    /* On an upright page the exponent comes second, beneath its diagram. */
    {"--figure diagram --view detail=coarse --size 85x95mm --letters", "(b) Largest", "(b) Phase"},
};

START_TEST(options_change_the_words) {
    g_autofree char *words = words_of(wordings[_i].options);
    ck_assert_msg(strstr(words, wordings[_i].present) && !strstr(words, wordings[_i].absent), "%s",
                  words);
}
END_TEST

START_TEST(a_colour_bar_writes_a_vanishing_end_as_zero) {
    tl_test_write("a.dde",
                  "u[i]' = 1 for i in 1..20\ninitial u[i] = 1e-211 for i in 1..20\ntime 0 to 3\n");
    tl_test_expect_success(
        "thetalag-cli plot a.dde --view space=u --figure space-time --svg-text -o a.svg &&"
        "grep -q '>3</text>' a.svg && ! grep -q '−211' a.svg");
}
END_TEST

START_TEST(a_figure_keeps_its_choice_of_plots) {
    tl_test_expect_success("thetalag-cli plot logistic --figure waveform,error -o a.svg &&"
                           "thetalag-cli plot a.svg -o b.svg && cmp a.svg b.svg");
    tl_test_expect_failure("thetalag-cli plot logistic --figure waveform,roots -o c.svg", 2,
                           "different boards");
    tl_test_expect_failure("thetalag-cli plot logistic --figure bifurcation,points -o c.svg", 2,
                           "no place for “points”");
}
END_TEST

/* With k = 1.5 in its text, the slider would run to 5. */
START_TEST(a_diagram_keeps_its_range_after_its_slider_has_moved) {
    tl_test_write("a.dde", "x' = k - x; param k = 1; initial x = 0; method h = 0.1\n"
                           "view detail = coarse, against = start.x\n");
    tl_test_expect_success(
        "for f in bifurcation,exponent plane; do "
        "thetalag-cli plot a.dde --set k=1.5 --figure $f -o a.svg 2>/dev/null &&"
        "thetalag-cli plot a.svg -o b.svg 2>/dev/null && cmp a.svg b.svg || exit 1; done");
}
END_TEST

/* Journals set a least size of type, so the preset's 7 points must not shrink to fit. */
START_TEST(every_board_keeps_its_type_in_a_column) {
    tl_test_expect_success(
        "for board in explore convergence theorems regions equilibria diagram map; do "
        "thetalag-cli plot logistic --figure $board --view detail=coarse --preset column --letters "
        "--svg-text -o a.svg 2>/dev/null && grep '>(a)</text>' a.svg | grep -q 'font-size=\"7\"' "
        "|| { echo $board >&2; exit 1; }; done");
}
END_TEST

START_TEST(a_figure_keeps_its_options) {
    tl_test_expect_success(
        "thetalag-cli plot logistic --no-headings --letters --no-grid --monochrome --svg-text "
        "--line-width 1.5 --title 'a \"b\" # c\\' --ylabel 'phase=N, in 10³' --xlim 5:20 -o a.svg "
        "&&"
        "thetalag-cli plot a.svg -o b.svg && cmp a.svg b.svg &&"
        "thetalag-cli plot a.svg --grid -o c.svg && ! cmp -s a.svg c.svg");
    g_autofree char *svg = tl_test_read("a.svg");
    ck_assert(g_regex_match_simple("stroke-width(:|=\")1\\.5[;\"]", svg, 0, 0));
}
END_TEST

START_TEST(svg_text_is_text_and_looks_like_the_outlines) {
    tl_test_expect_success(
        "p() { thetalag-cli plot logistic --size 85x90mm --caption --title 'x<y & \001z' \"$@\"; };"
        "p -o a.svg && p --svg-text -o b.svg && xmllint --noout b.svg && grep -q glyph a.svg &&"
        "! grep -q glyph b.svg && grep -q '>x&lt;y &amp;  z</text>' b.svg &&"
        "grep -q '>absolute error</text>' b.svg && rsvg-convert -b white a.svg >a.png &&"
        "rsvg-convert -b white b.svg >b.png && grep -v '^<text' b.svg | rsvg-convert -b white "
        ">c.png");
    cairo_surface_t *pictures[] = {tl_test_picture("a.png"), tl_test_picture("b.png"),
                                   tl_test_picture("c.png")};
    const int size =
        cairo_image_surface_get_stride(pictures[0]) * cairo_image_surface_get_height(pictures[0]);
    double distances[3] = {0};
    for (int which = 2; which >= 0; which--) {
        for (int i = 0; i < size; i++)
            distances[which] += abs(cairo_image_surface_get_data(pictures[which])[i] -
                                    cairo_image_surface_get_data(pictures[0])[i]);
        cairo_surface_destroy(pictures[which]);
    }
    /* Text in the wrong place would be twice as far from the outlines as no text at all. */
    ck_assert_double_lt(distances[1], 0.8 * distances[2]);
}
END_TEST

static const char *const coloured[] = {"logistic", "logistic --figure regions",
                                       "logistic --figure map --view detail=coarse"};

START_TEST(black_and_white_has_no_colour) {
    g_auto(TlResult) result = tl_test_shell(
        "thetalag-cli plot %s --step 0.1 --monochrome --size 500x400 -o a.png", coloured[_i]);
    ck_assert_int_eq(result.status, 0);
    cairo_surface_t *picture = tl_test_picture("a.png");
    const uint32_t *pixels = (const uint32_t *)cairo_image_surface_get_data(picture);
    int tinted = 0, inked = 0;
    for (int i = 0; i < 500 * 400; i++) {
        tinted += (pixels[i] & 0xffffff) != (pixels[i] & 0xff) * 0x010101;
        inked += (pixels[i] & 0xff) < 128;
    }
    cairo_surface_destroy(picture);
    ck_assert_int_eq(tinted, 0);
    ck_assert_int_gt(inked, 1000);
}
END_TEST

static const struct {
    const char *options, *words;
} refusals[] = {
    {"--xlim 5:1", "two rising numbers"},
    {"--xlim 5", "two rising numbers"},
    {"--xlim 1000:", "leave nothing"},
    {"--ylim error=0:1", "logarithmic"},
    {"--figure phase --xlabel waveform=t", "no such plot"},
    {"--line-width 0", "between 0.1 and 20"},
    {"--font-size -1", "greater than 0"},
    {"--preset poster", "column, page or slide"},
};

START_TEST(a_wrong_option_is_named_and_leaves_no_file) {
    g_autofree char *line =
        g_strdup_printf("thetalag-cli plot logistic %s -o a.png", refusals[_i].options);
    tl_test_expect_failure(line, 2, refusals[_i].words);
    tl_test_expect_success("[ -z \"$(ls -A)\" ]");
}
END_TEST

START_TEST(a_wrong_key_in_the_view_is_a_warning) {
    tl_test_expect_failure("thetalag-cli plot logistic --view figure.grid=off -o a.svg", 0,
                           "yes or no");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, options_change_the_words, 0, G_N_ELEMENTS(wordings));
    tcase_add_test(cases, a_colour_bar_writes_a_vanishing_end_as_zero);
    tcase_add_test(cases, a_figure_keeps_its_options);
    tcase_add_test(cases, a_figure_keeps_its_choice_of_plots);
    tcase_add_test(cases, a_diagram_keeps_its_range_after_its_slider_has_moved);
    tcase_add_test(cases, every_board_keeps_its_type_in_a_column);
    tcase_add_test(cases, svg_text_is_text_and_looks_like_the_outlines);
    tcase_add_loop_test(cases, black_and_white_has_no_colour, 0, G_N_ELEMENTS(coloured));
    tcase_add_loop_test(cases, a_wrong_option_is_named_and_leaves_no_file, 0,
                        G_N_ELEMENTS(refusals));
    tcase_add_test(cases, a_wrong_key_in_the_view_is_a_warning);
}
