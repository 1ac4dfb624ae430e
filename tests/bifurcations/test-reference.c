/* The equation's own diagram, map, section and spectrum, whatever h is. */
#include "base/error.h"
#include "bifurcations/runs.h"
#include "boards/board.h"
#include "support/support.h"

/* At rest for m < 0, else on a circle of radius √m with the period 2π/w. At this h no θ-method
 * follows it. */
static const char HOPF[] = "x' = m*x - w*y - x*(x^2 + y^2)\ny' = w*x + m*y - y*(x^2 + y^2)\n"
                           "param m = 0.5 in [0.4, 1]\nparam w = 6 in [5, 7]\n"
                           "initial x = 0.5, y = 0\ntime 0 to 40\n"
                           "method reference, tol = 1e-8, h = 0.5\nview detail = coarse\n";

static TlPlot *plot_of(const char *figure) {
    g_autoptr(TlExperiment) hopf = tl_test_experiment(HOPF);
    unsigned slots;
    const TlBoard *board = tl_board_find(figure, &slots, NULL);
    g_autoptr(TlScene) scene = tl_board_compute(board, hopf, slots, NULL);
    TlPlot *plot = tl_plot_ref(scene->plots[g_bit_nth_lsf(slots, -1)]);
    ck_assert_msg(plot->table && plot->table->row_count > 10, "%s", plot->message);
    return plot;
}

START_TEST(maxima_are_the_radius) {
    g_autoptr(TlPlot) plot = plot_of("bifurcation");
    for (size_t i = 0; i < plot->table->row_count; i++) {
        const double *row = tl_table_row(plot->table, i);
        ck_assert_double_eq_tol(row[1], sqrt(row[0]), 1e-6);
    }
}
END_TEST

START_TEST(the_map_has_period_one) {
    g_autoptr(TlPlot) plot = plot_of("plane");
    for (size_t i = 0; i < plot->table->row_count; i++)
        ck_assert_double_eq(tl_table_row(plot->table, i)[2], 1);
}
END_TEST

START_TEST(the_section_is_one_point) {
    g_autoptr(TlPlot) plot = plot_of("section");
    for (size_t i = 0; i < plot->table->row_count; i++)
        ck_assert_double_eq_tol(tl_table_row(plot->table, i)[0], -sqrt(0.5), 1e-5);
}
END_TEST

START_TEST(the_spectrum_peaks_at_the_frequency) {
    g_autoptr(TlPlot) plot = plot_of("spectrum");
    const double *top = tl_table_row(plot->table, 0), resolution = top[0];
    for (size_t i = 1; i < plot->table->row_count; i++)
        top = tl_table_row(plot->table, i)[1] > top[1] ? tl_table_row(plot->table, i) : top;
    ck_assert_double_eq_tol(top[0], 6 / (2 * G_PI), resolution);
}
END_TEST

/* Hutchinson's equation loses its rest at r = π/2. */
START_TEST(periods_change_at_the_hopf_point) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = r*x*(1 - x(t - 1))\nparam r = 1\nhistory x = 0.9\ntime 0 to 400\n"
                           "method reference, tol = 1e-8, h = 2");
    g_autoptr(GArray) runs =
        tl_test_run_sweep(tl_test_sweep(experiment, TL_MEASURE_PERIOD, "r", 1.55, 1.6, 2));
    ck_assert_double_eq(tl_test_run_at(runs, 0)->value, 0);
    ck_assert_double_eq(tl_test_run_at(runs, 1)->value, 1);
}
END_TEST

/* s is a train of spikes of height a, a thousandth wide. */
START_TEST(spikes_between_the_samples_have_their_height) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("x' = y\ny' = -x\noutput s = a/(1 + 1e6*x^2)\nparam a = 1\ninitial x = "
                           "0, y = 1\ntime 0 to 40\nmethod reference, h = 0.1");
    TlSweep sweep = tl_test_sweep(experiment, TL_MEASURE_MAXIMA, "a", 2, 2, 1);
    sweep.measure.quantity = 2;
    g_autoptr(GArray) runs = tl_test_run_sweep(sweep);
    const GArray *maxima = tl_test_run_at(runs, 0)->maxima;
    ck_assert_uint_eq(maxima->len, 6);
    for (guint i = 0; i < maxima->len; i++)
        ck_assert_double_eq_tol(g_array_index(maxima, double, i), 2, 1e-5);
}
END_TEST

START_TEST(settings_that_it_ignores_are_not_swept) {
    g_autoptr(TlExperiment) hopf = tl_test_experiment(HOPF);
    const TlSweep sweep = tl_test_sweep(hopf, TL_MEASURE_MAXIMA, "method.theta", 0, 1, 3);
    g_autoptr(GError) error = NULL;
    ck_assert(!tl_sweep_check(&sweep, &error));
    ck_assert_ptr_nonnull(strstr(error->message, "does not depend on method.theta"));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, maxima_are_the_radius);
    tcase_add_test(cases, the_map_has_period_one);
    tcase_add_test(cases, the_section_is_one_point);
    tcase_add_test(cases, the_spectrum_peaks_at_the_frequency);
    tcase_add_test(cases, periods_change_at_the_hopf_point);
    tcase_add_test(cases, spikes_between_the_samples_have_their_height);
    tcase_add_test(cases, settings_that_it_ignores_are_not_swept);
}
