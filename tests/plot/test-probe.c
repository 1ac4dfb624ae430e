#include "plot/data/probe.h"
#include "plot/samples.h"
#include "support/support.h"

/* Ten pixels to a unit, with y = 0 at the bottom. */
static const TlFrame frame = {0, 0, 100, 100, {{0, 10}, {0, 10}}, false, false};

static TlLayer *add_run(TlPlot *plot, const double *pairs, size_t count) {
    TlLayer *layer = tl_sample_add_line(plot, pairs, count);
    layer->instants = g_array_ref(layer->x);
    return layer;
}

START_TEST(against_time_the_nearest_instant_of_the_nearest_curve_wins) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    const TlLayer *lower = add_run(plot, (double[]){0, 4, 1, 1, 2, 4, 10, 4}, 4);
    const TlLayer *upper = add_run(plot, (double[]){0, 9, 1, 9, 5, 9}, 3);
    TlReading reading;
    ck_assert(tl_plot_probe(plot, &frame, 12, 60, &reading));
    ck_assert(reading.layer == lower && reading.instant == 1 && reading.y == 1);
    ck_assert(tl_plot_probe(plot, &frame, 12, 30, &reading) && reading.layer == upper);
    ck_assert(tl_plot_probe(plot, &frame, 70, 10, &reading) && reading.layer == lower);
}
END_TEST

START_TEST(in_the_plane_the_nearest_visible_point_wins) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    TlReading reading;
    tl_sample_add_line(plot, (double[]){9, 5}, 1)->is_backdrop = true;
    tl_sample_add_line(plot, (double[]){9, 5}, 1)->is_pinned = true;
    ck_assert(!tl_plot_probe(plot, &frame, 90, 50, &reading));
    TlLayer *layer = tl_sample_add_line(plot, (double[]){9, 5, 9, 9, NAN, 5, 10.1, 5, 7, 4}, 5);
    layer->first = 1;
    layer->count = 4;
    ck_assert(tl_plot_probe(plot, &frame, 90, 50, &reading));
    ck_assert(reading.index == 4 && reading.x == 7 && isnan(reading.instant));
}
END_TEST

START_TEST(an_instant_is_found_only_within_the_layer) {
    g_autoptr(TlPlot) plot = tl_plot_new(NULL);
    TlLayer *layer = add_run(plot, (double[]){0, 5, 1, 6, 2, 7, 3, 8}, 4);
    layer->first = 1;
    layer->count = 3;
    TlReading reading;
    ck_assert(tl_layer_at_instant(layer, 2.4, &reading) && reading.index == 2 && reading.y == 7);
    ck_assert(tl_layer_at_instant(layer, 3, &reading) && reading.y == 8);
    ck_assert(!tl_layer_at_instant(layer, 0.9, &reading));
    ck_assert(!tl_layer_at_instant(layer, NAN, &reading));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, against_time_the_nearest_instant_of_the_nearest_curve_wins);
    tcase_add_test(cases, in_the_plane_the_nearest_visible_point_wins);
    tcase_add_test(cases, an_instant_is_found_only_within_the_layer);
}
