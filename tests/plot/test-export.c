#include "base/error.h"
#include "plot/files/export.h"
#include "plot/samples.h"
#include "support/support.h"

#include <png.h>
#include <zlib.h>

static const TlPaper small = {.width = 216, .height = 144, .dpi = 100};
static const char awkward[] = "x' = -x(t−τ) # ]]> & <svg> \"100%\" %41\r\n\t\x01\x7f \xef\xbf\xbe "
                              "id=\"surface77\" </thetalag:experiment>\n\n";

static GBytes *export_run(size_t step_count, const TlPaper *paper, TlFormat format,
                          const char *experiment) {
    g_auto(TlFigure) figure = {0};
    tl_sample_chaotic_figure(&figure, step_count);
    figure.caption = g_strdup("<i>x</i>′ = −<i>y</i> − <i>z</i>");
    GBytes *bytes = tl_figure_export(&figure, paper, format, experiment, NULL);
    ck_assert_ptr_nonnull(bytes);
    return bytes;
}

static const char *find(GBytes *bytes, const char *text) {
    return memmem(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), text, strlen(text));
}

static void assert_unreadable(GBytes *bytes, const char *reason) {
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(tl_figure_read_experiment(bytes, &error));
    ck_assert(g_error_matches(error, TL_ERROR, TL_ERROR_MODEL));
    ck_assert_msg(strstr(error->message, reason), "%s", error->message);
}

START_TEST(formats_go_by_extension) {
    TlFormat format;
    ck_assert(tl_format_of_path("a.b/Figure.PDF", &format) && format == TL_FORMAT_PDF);
    ck_assert(!tl_format_of_path("a.png/figure", &format) && !tl_format_of_path("svg", &format));
}
END_TEST

START_TEST(a_png_has_its_size_resolution_and_background) {
    TlPaper paper = small;
    paper.is_transparent = _i;
    g_autoptr(GBytes) bytes = export_run(100, &paper, TL_FORMAT_PNG, awkward);
    png_image png = {.version = PNG_IMAGE_VERSION};
    ck_assert(png_image_begin_read_from_memory(&png, g_bytes_get_data(bytes, NULL),
                                               g_bytes_get_size(bytes)));
    ck_assert(png.width == 300 && png.height == 200);
    png.format = PNG_FORMAT_RGBA;
    static uint8_t pixels[200][300][4];
    ck_assert(png_image_finish_read(&png, NULL, pixels, 0, NULL) && png.warning_or_error == 0);
    ck_assert_mem_eq(pixels[199][299], _i ? "\0\0\0\0" : "\xff\xff\xff\xff", 4);
    /* 100 dpi are 3937 = 0xf61 pixels to the metre. */
    ck_assert_mem_eq(find(bytes, "pHYs"), "pHYs\0\0\x0f\x61\0\0\x0f\x61\x01", 13);
}
END_TEST

START_TEST(vector_files_have_their_size_in_points) {
    g_autoptr(GBytes) svg = export_run(100, &small, TL_FORMAT_SVG, awkward);
    ck_assert_ptr_nonnull(find(svg, "width=\"216pt\" height=\"144pt\""));
    ck_assert_ptr_null(find(svg, "<image"));
    g_autoptr(GMarkupParseContext) xml =
        g_markup_parse_context_new(&(GMarkupParser){0}, 0, NULL, NULL);
    ck_assert(g_markup_parse_context_parse(xml, g_bytes_get_data(svg, NULL),
                                           (gssize)g_bytes_get_size(svg), NULL));
    ck_assert(g_markup_parse_context_end_parse(xml, NULL));
    g_autoptr(GBytes) pdf = export_run(100, &small, TL_FORMAT_PDF, NULL);
    ck_assert(find(pdf, "%PDF-1.5") && !find(pdf, "CreationDate"));
}
END_TEST

START_TEST(the_same_figure_is_the_same_file) {
    g_autoptr(GBytes) first = export_run(200000, &small, _i, awkward);
    g_autoptr(GBytes) second = export_run(200000, &small, _i, awkward);
    ck_assert(g_bytes_equal(first, second));
}
END_TEST

START_TEST(a_million_points_make_a_small_svg) {
    const TlPaper slide = {.width = 720, .height = 405, .dpi = 300};
    g_autoptr(GBytes) run = export_run(1000000, &slide, TL_FORMAT_SVG, NULL);
    ck_assert_uint_lt(g_bytes_get_size(run), 2000000);

    g_auto(TlFigure) figure = {.panels = {{.plot = tl_plot_new("Logistic map")}}, .panel_count = 1};
    TlLayer *layer = tl_plot_add(figure.panels[0].plot, TL_LAYER_POINTS, TL_INK_FIRST, NULL);
    layer->marker = TL_MARKER_SPECK;
    double x = 0.3;
    for (int i = 0; i < 1000000; i++) {
        const double rate = 3.6 + 0.399e-6 * i;
        x = rate * x * (1 - x);
        tl_layer_add_point(layer, rate, x);
    }
    g_autoptr(GBytes) diagram = tl_figure_export(&figure, &slide, TL_FORMAT_SVG, NULL, NULL);
    ck_assert_uint_lt(g_bytes_get_size(diagram), 2000000);
    ck_assert_ptr_nonnull(find(diagram, "<image"));
}
END_TEST

static const struct {
    TlPaper paper;
    TlFormat format;
    const char *reason;
} refusals[] = {
    {{.width = 32768, .height = 100, .dpi = 72}, TL_FORMAT_PNG, "32\u202f767"},
    {{.width = 20000, .height = 10001, .dpi = 72}, TL_FORMAT_PNG, "200 million"},
    {{.width = INFINITY, .height = 100, .dpi = 72}, TL_FORMAT_SVG, "too large"},
    {{.width = 10, .height = 100, .dpi = 72}, TL_FORMAT_PDF, "too small"},
    {{.width = NAN, .height = 100, .dpi = 72}, TL_FORMAT_PNG, "too small"},
    {{.width = 100, .height = 100}, TL_FORMAT_PNG, "resolution"},
    {{.width = 100, .height = 100, .dpi = 72, .font_size = -1}, TL_FORMAT_PNG, "font size"},
};

START_TEST(a_caption_may_be_cut_inside_a_superscript) {
    g_autoptr(GString) caption = g_string_new(NULL);
    for (int i = 0; i < 300; i++)
        g_string_append(caption, "e<sup>−4t + a<sub>1</sub> + b</sup> ");
    g_auto(TlFigure) figure = {.caption = g_strdup(caption->str)};
    for (TlPaper paper = small; paper.width < small.width + 60; paper.width += 7) {
        g_autoptr(GBytes) bytes = tl_figure_export(&figure, &paper, TL_FORMAT_PNG, awkward, NULL);
        ck_assert_ptr_nonnull(bytes);
    }
}
END_TEST

START_TEST(impossible_paper_is_refused_by_name) {
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(
        tl_figure_export(&(TlFigure){0}, &refusals[_i].paper, refusals[_i].format, NULL, &error));
    ck_assert(g_error_matches(error, TL_ERROR, TL_ERROR_OPTION));
    ck_assert_msg(strstr(error->message, refusals[_i].reason), "%s", error->message);
}
END_TEST

START_TEST(the_experiment_comes_back_exactly_or_not_at_all) {
    g_autoptr(GBytes) bytes = export_run(10, &small, _i, awkward);
    ck_assert(tl_bytes_are_figure(bytes));
    g_autofree char *whole = tl_figure_read_experiment(bytes, NULL);
    ck_assert_str_eq(whole, awkward);
    for (size_t size = 0; size < 700; size++) {
        g_autoptr(GBytes) start = g_bytes_new(g_bytes_get_data(bytes, NULL), size);
        g_autoptr(GError) error = NULL;
        g_autofree char *text = tl_figure_read_experiment(start, &error);
        ck_assert(text ? strcmp(text, awkward) == 0 : error != NULL);
    }
}
END_TEST

START_TEST(foreign_and_damaged_pictures_are_told_apart) {
    g_autoptr(GBytes) foreign = export_run(10, &small, _i, NULL);
    assert_unreadable(foreign, "carries no experiment");
    g_autoptr(GBytes) ours = export_run(10, &small, _i, "marker");
    g_autoptr(GBytes) damaged = g_bytes_new(g_bytes_get_data(ours, NULL), g_bytes_get_size(ours));
    *(char *)find(damaged, "marker") = '%';
    assert_unreadable(damaged, "damaged");
    g_autoptr(GBytes) model = g_bytes_new_static("# <svg>\nx' = 1\n", 15);
    ck_assert(!tl_bytes_are_figure(model));
}
END_TEST

START_TEST(text_that_another_program_compressed_is_read) {
    static const char head[] = "\x89PNG\r\n\x1a\n....iTXtThetalag experiment\0\1\0en\0";
    uint8_t file[400];
    memcpy(file, head, sizeof head);
    uLongf packed = sizeof file - sizeof head - 4;
    ck_assert_int_eq(compress(file + sizeof head, &packed, (const Bytef *)awkward, strlen(awkward)),
                     Z_OK);
    const size_t end = sizeof head + packed;
    png_save_uint_32(file + 8, end - 16);
    png_save_uint_32(file + end, crc32(0, file + 12, end - 12));
    g_autoptr(GBytes) bytes = g_bytes_new(file, end + 4);
    g_autofree char *text = tl_figure_read_experiment(bytes, NULL);
    ck_assert_pstr_eq(text, awkward);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_caption_may_be_cut_inside_a_superscript);
    tcase_add_test(cases, formats_go_by_extension);
    tcase_add_loop_test(cases, a_png_has_its_size_resolution_and_background, 0, 2);
    tcase_add_test(cases, vector_files_have_their_size_in_points);
    tcase_add_loop_test(cases, the_same_figure_is_the_same_file, TL_FORMAT_PNG, TL_FORMAT_PDF + 1);
    tcase_add_test(cases, a_million_points_make_a_small_svg);
    tcase_add_loop_test(cases, impossible_paper_is_refused_by_name, 0, G_N_ELEMENTS(refusals));
    tcase_add_loop_test(cases, the_experiment_comes_back_exactly_or_not_at_all, TL_FORMAT_PNG,
                        TL_FORMAT_SVG + 1);
    tcase_add_loop_test(cases, foreign_and_damaged_pictures_are_told_apart, TL_FORMAT_PNG,
                        TL_FORMAT_SVG + 1);
    tcase_add_test(cases, text_that_another_program_compressed_is_read);
}
