#include "plot/samples.h"
#include "support/support.h"

static TlPlot *subject_named(const char *quantity, double y) {
    TlPlot *plot = tl_plot_new("Title");
    plot->y.label = g_strdup(quantity);
    tl_sample_add_line(plot, (double[]){0, y, 0.5, NAN}, 2)->is_subject = true;
    tl_plot_add(plot, TL_LAYER_RULE_X, TL_INK_GUIDE, "rule");
    return plot;
}

START_TEST(a_pinned_run_lies_beneath_and_outlives_its_plot) {
    g_autoptr(TlPlot) plot = subject_named("x", 1);
    TlPlot *pinned = subject_named("x", -2);
    g_autoptr(TlPlot) both =
        tl_plot_with_pinned(plot, NULL, &(TlPinnedPlot){pinned, "c = 2,3", TL_INK_FOURTH}, 1);
    tl_plot_unref(pinned);
    ck_assert_uint_eq(both->layers->len, 3);
    const TlLayer *pinned_layer = both->layers->pdata[0];
    ck_assert(pinned_layer->is_pinned && !pinned_layer->is_subject);
    g_autofree char *csv = tl_plot_to_csv(both);
    ck_assert_str_eq(csv, "series,x,y\n\"c = 2,3\",0,-2\n\"c = 2,3\",0.5,\nx,0,1\nx,0.5,\n");
}
END_TEST

START_TEST(another_quantity_gets_no_pinned_run) {
    g_autoptr(TlPlot) plot = subject_named("x", 1);
    g_autoptr(TlPlot) pinned = subject_named("z", 2);
    g_autoptr(TlPlot) shown =
        tl_plot_with_pinned(plot, NULL, &(TlPinnedPlot){pinned, "before", TL_INK_FOURTH}, 1);
    ck_assert_uint_eq(shown->layers->len, plot->layers->len);
}
END_TEST

START_TEST(a_sheet_exports_numbers_as_numbers_and_text_as_text) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    plot->sheet = (TlSheet){.column_count = 2, .cells = g_ptr_array_new()};
    const char *const cells[] = {"=a", "1,2", "−1.5e−3", ""};
    for (size_t i = 0; i < G_N_ELEMENTS(cells); i++)
        g_ptr_array_add(plot->sheet.cells, (char *)cells[i]);
    g_autofree char *csv = tl_plot_to_csv(plot);
    ck_assert_str_eq(csv, "'=a,\"1,2\"\n-0.0015,\n");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, a_pinned_run_lies_beneath_and_outlives_its_plot);
    tcase_add_test(cases, another_quantity_gets_no_pinned_run);
    tcase_add_test(cases, a_sheet_exports_numbers_as_numbers_and_text_as_text);
}
